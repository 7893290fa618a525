"""A schedule as an AAAA SpotTVCableProposal, version 0.3.0.5A, which agencies' buying systems import."""

import datetime as dt
import re
import uuid
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from lxml import etree

from traffic_opt.api import DAY, HOUR, MINUTE, Holding
from traffic_opt_plugins.sales_plans.inputs.air_times import EVERY_DAY, AirTime
from traffic_opt_plugins.sales_plans.single.schedule import Schedule

_SPACES: dict[Any, str] = {
    None: "http://www.AAAA.org/schemas/spotTVCableProposal",
    "tvb": "http://www.AAAA.org/schemas/spotTV",
    "tvb-tp": "http://www.AAAA.org/schemas/TVBGeneralTypes",
}
_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_ANY_TIME = 6 * HOUR, 6 * HOUR
_EARLIEST, _LATEST = 5 * HOUR, 30 * HOUR
_YOUNGEST = (2, 6, 12, 18, 21, 25, 35, 45, 50, 55, 65)
_OLDEST = (5, 11, 17, 20, 24, 34, 44, 49, 54, 64, 99)
_REQUIRED = ("agency", "seller", "salesperson", "outlet")
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
NOT_GIVEN = "Not given"


def _add(parent: Any, tag: str, text: object = None, **attributes: object) -> Any:
    def plain(value: object) -> str:
        return _NOT_IN_XML.sub(" ", str(value))[:255]

    prefix, _, name = tag.rpartition(":")
    values = {key: plain(value) for key, value in attributes.items()}
    element = etree.SubElement(parent, f"{{{_SPACES[prefix or None]}}}{name}", values)
    element.text = None if text is None else plain(text)
    return element


def _demo(demo: str) -> tuple[str, int, int] | None:
    """The format knows only these groups and ages."""
    if demo == "HH":
        return "Homes", 0, 99
    found = re.fullmatch(r"([PFM])(\d+)(?:-(\d+)|\+)", demo)
    if (
        not found
        or (youngest := int(found[2])) not in _YOUNGEST
        or (oldest := int(found[3] or 99)) not in _OLDEST
    ):
        return None
    children = "Children" if oldest <= 11 else "Teens" if (youngest, oldest) == (12, 17) else "Persons"
    group = {"F": "Women", "M": "Men", "P": "Adults" if youngest >= 18 else children}[found[1]]
    return group, youngest, oldest


def _air_time(schedule: Schedule, held: Holding) -> AirTime:
    return schedule.market.stock[held.show, held.week].air_time


def proposal_gaps(schedule: Schedule) -> list[str]:
    """What the proposal has to do without."""
    request = schedule.request
    untimed = {held.show for held in schedule.holdings if not all(_air_time(schedule, held))}
    return [
        *(f"the {name}" for name in _REQUIRED if name not in request.parties),
        *([f"the days and time of {len(untimed)} of its shows"] if untimed else []),
        *([] if _demo(request.demo) else [f"audiences, as the format has no demo {request.demo}"]),
    ]


def _spans(when: AirTime) -> Iterator[tuple[int, int]]:
    """The format's day runs from 05:00 to 30:00, so a span over its end is two."""
    begins, ends = when.hours or _ANY_TIME
    start = (begins - _EARLIEST) % DAY + _EARLIEST
    end = start + ((ends - begins) % DAY or DAY)
    yield start, min(end, _LATEST)
    if end > _LATEST:
        yield _LATEST - DAY, end - DAY


def _add_times(line: Any, show: str, when: AirTime) -> None:
    day_times = _add(line, "DayTimes")
    for span in _spans(when):
        day_time = _add(day_times, "DayTime")
        for tag, ticks in zip(("StartTime", "EndTime"), span, strict=True):
            _add(day_time, tag, f"{ticks // HOUR:02}:{ticks % HOUR // MINUTE:02}")
        days = _add(day_time, "Days")
        for number, day in enumerate(_DAYS):
            _add(days, f"tvb-tp:{day}", "Y" if number in (when.days or EVERY_DAY) else "N")
        _add(day_time, "ProgramName", show)


def _add_line(avails: Any, schedule: Schedule, weeks: Sequence[Holding]) -> None:
    show, seconds = weeks[0].show, weeks[0].seconds
    line = _add(avails, "AvailLineWithDetailedPeriods")
    _add(line, "OutletReference", outletFromListRef="OUL0")
    _add_times(line, show, _air_time(schedule, weeks[0]))
    _add(line, "AvailName", show)
    _add(line, "SpotLength", f"00:{seconds // 60:02}:{seconds % 60:02}")
    periods = _add(line, "Periods")
    for held in weeks:
        first, last = schedule.dates(held.week, held.week)
        period = _add(periods, "DetailedPeriod", startDate=first, endDate=last)
        _add(period, "Rate", f"{held.dollars / held.units:.2f}")
        _add(period, "SpotsPerWeek", held.units)
        if _demo(schedule.request.demo):
            # The show's whole audience, whatever the length: a buying system weighs lengths by itself.
            seen = schedule.market.stock[show, held.week].audience_in(schedule.request.demo) or 0
            _add(_add(period, "DemoValues"), "DemoValue", f"{seen / 1000:.2f}", demoRef="DM0")


def _add_avails(proposal: Any, schedule: Schedule, name: str) -> None:
    (first, last), totals, demo = schedule.flight, schedule.totals(), schedule.request.demo
    avails = _add(proposal, "AvailList", identifier="AL001", startDate=first, endDate=last, isPackage="Y")
    _add(avails, "Name", name)
    _add(
        _add(avails, "OutletReferences"),
        "OutletReference",
        outletFromProposalRef="OUT0",
        outletForListId="OUL0",
    )
    if known := _demo(demo):
        category = _add(_add(avails, "DemoCategories"), "DemoCategory", DemoId="DM0")
        for tag, value in zip(("DemoType", "Group", "AgeFrom", "AgeTo"), ("Impression", *known), strict=True):
            _add(category, f"tvb:{tag}", value)
        _add(avails, "TargetDemo", demoRef="DM0")
    comment = _add(avails, "Comment")
    _add(comment, "tvb-tp:CommentLine", f"{totals['commercials']} spots for ${totals['dollars']:,.2f}.")
    promise = f"{totals['impressions']:,} impressions in {demo} are guaranteed, in 30-second equivalents."
    _add(comment, "tvb-tp:CommentLine", f"{promise} Demo values are in thousands.")
    lines: dict[tuple[str, int, AirTime], list[Holding]] = defaultdict(list)
    for held in sorted(schedule.holdings, key=lambda held: (held.show, -held.seconds, held.week)):
        lines[held.show, held.seconds, _air_time(schedule, held)].append(held)
    for weeks in lines.values():
        _add_line(avails, schedule, weeks)


def proposal_xml(schedule: Schedule, option: str = "") -> bytes:
    """An option is a proposal of its own, so that importing it does not revise the plan."""
    request, (first, last) = schedule.request, schedule.flight
    names, version = dict.fromkeys(_REQUIRED, NOT_GIVEN) | dict(request.parties), request.revision or 1
    name = f"{request.deal[:200]}, {option}" if option else request.deal
    message = etree.Element(f"{{{_SPACES[None]}}}AAAA-Message", nsmap=_SPACES)
    message.append(etree.Comment(" traffic-opt proposal "))  # by this a later run knows what it may replace
    header = _add(message, "AAAA-Values")
    _add(header, "SchemaName", "SpotTVCableProposal")
    _add(header, "SchemaVersion", "0.3.0.5A")
    _add(header, "Media", "SpotCable" if "syscode" in names else "SpotTV")
    _add(header, "BusinessObject", "Proposal")
    _add(header, "Action", "Revised" if version > 1 else "New")
    _add(header, "UniqueMessageID", uuid.uuid4())
    sent = dt.datetime.now(dt.UTC).isoformat(timespec="seconds")
    identity = {"uniqueIdentifier": name, "version": version, "sendDateTime": sent}
    proposal = _add(message, "Proposal", None, **identity, weekStartDay="Mo", startDate=first, endDate=last)
    _add(_add(proposal, "Seller", companyName=names["seller"]), "Salesperson", name=names["salesperson"])
    buyer = _add(proposal, "Buyer", buyingCompanyName=names["agency"])
    if "buyer" in names:
        _add(buyer, "BuyerName", names["buyer"])
    advertiser = _add(proposal, "Advertiser", name=request.client)
    if "brand" in names:
        _add(advertiser, "Product", name=names["brand"])
    _add(proposal, "Name", name)
    _add(proposal, "SellerReference", request.deal)
    outlets = _add(proposal, "Outlets")
    if "syscode" in names:
        _add(outlets, "CableStation", syscode=names["syscode"], network=names["outlet"], outletId="OUT0")
    else:
        _add(outlets, "TelevisionStation", callLetters=names["outlet"], parentPlus="N", outletId="OUT0")
    _add_avails(proposal, schedule, name)
    return bytes(etree.tostring(message, encoding="UTF-8", xml_declaration=True, pretty_print=True))
