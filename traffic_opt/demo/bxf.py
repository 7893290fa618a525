"""An invented log as its traffic system exports it: flat BXF 8.1, with no break markers."""

import datetime as dt
import uuid
from collections import Counter
from collections.abc import Iterator
from xml.etree import ElementTree as ET

from traffic_opt.base.clock import DAY, HOUR, SECOND, Ticks, format_clock
from traffic_opt.base.invented import NOTICE
from traffic_opt.model import Filler, Item, Log, Spot

NAMESPACE = "http://smpte-ra.org/schemas/2021/2023/BXF"
FRAME_RATE = "30"


class _Segment(Item):
    """The part of a program between two breaks."""

    number: int


def bxf_bytes(log: Log) -> bytes:
    """Programs fill the time between the log's breaks, and start hard on the hour."""
    day = log.day
    exported = day.instant(day.starts_at) - dt.timedelta(hours=15)
    root = ET.Element("BxfMessage", xmlns=NAMESPACE, id=_urn(log, "message"), dateTime=exported.isoformat())
    root.attrib |= {"messageType": "Information", "origin": "traffic-opt demo"}
    root.attrib |= {"originType": "Traffic System", "userName": "demo"}
    schedule = _add(root, "BxfData/Schedule", type="Primary", scheduleId=_urn(log, "schedule"))
    schedule.set("scheduleStart", day.instant(day.starts_at).isoformat())
    schedule.set("scheduleEnd", day.instant(log.breaks[-1].end).isoformat())
    _add(schedule, "Channel", shortName=log.channel, channelNumber="41")
    _add(schedule, "ScheduleName", f"{log.channel} {day.date} (invented)")
    previous = None
    for start, item in _timeline(log):
        _add_event(schedule, log, start, item, previous)
        previous = item.id
    ET.indent(root)
    body = ET.tostring(root, encoding="unicode")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- {NOTICE} -->\n{body}\n'.encode()


def _urn(log: Log, name: str) -> str:
    return uuid.uuid5(uuid.NAMESPACE_OID, f"{log.channel}/{log.day.date}/{name}").urn


def _timeline(log: Log) -> Iterator[tuple[Ticks, Item]]:
    now, segments = log.day.starts_at, Counter[int]()
    for brk in log.breaks:
        hour = now // HOUR
        segments[hour] += 1
        segment = _Segment(
            id=_urn(log, brk.id),
            length=brk.start - now,
            title=brk.program,
            house_number=f"S{log.day.date:%m%d}{hour:02}-{segments[hour]}",
            hard_start=now % HOUR == 0,
            number=segments[hour],
        )
        for item in (segment, *(log.item_by_id[item] for item in brk.items)):
            yield now, item
            now += item.length


def _add(parent: ET.Element, path: str, text: str | None = None, **attributes: str) -> ET.Element:
    """A new chain of elements. The last takes the text and the attributes."""
    for name in path.split("/"):
        parent = ET.SubElement(parent, name)
    parent.text, parent.attrib = text, attributes
    return parent


def _add_event(schedule: ET.Element, log: Log, start: Ticks, item: Item, previous: str | None) -> None:
    event = _add(schedule, "ScheduledEvent")
    data = _add(event, "EventData", eventType="Primary")
    ids = _add(data, "EventId")
    _add(ids, "EventId", item.id)
    if isinstance(item, Spot):
        _add(ids, "BillingReferenceCode", item.reference)
    _add(data, "EventTitle", item.title)
    if previous:
        _add(data, "InsertAfterEventId", previous)
    _add_kind(_add(data, "PrimaryEvent"), log, item)
    when = _add(
        data, "StartDateTime/SmpteDateTime", broadcastDate=str(log.day.date_at(start)), frameRate=FRAME_RATE
    )
    _add(when, "SmpteTimeCode", f"{format_clock(log.day.clock(start) % DAY)}:00")
    length = _add(data, "LengthOption/Duration/SmpteDuration", frameRate=FRAME_RATE)
    _add(length, "SmpteTimeCode", f"{format_clock(item.length)}:00")
    _add(data, "StartMode", "Fixed" if item.hard_start else "Follow")
    _add(data, "EndMode", "Duration")
    content = _add(event, "Content/ContentId")
    _add(content, "HouseNumber", item.house_number)
    if isinstance(item, Spot):
        _add(content, "AlternateId", item.copy_code, idType="Ad-ID")


def _add_kind(primary: ET.Element, log: Log, item: Item) -> None:
    if isinstance(item, _Segment):
        program = _add(primary, "ProgramEvent")
        _add(program, "SegmentNumber", str(item.number))
        _add(program, "ProgramName", item.title)
    elif isinstance(item, Spot):
        _add_spot(_add(primary, "NonProgramEvent"), log, item)
    else:
        details = _add(primary, "NonProgramEvent/Details")
        _add(details, "AdType", "Promo" if isinstance(item, Filler) else "Other")
        _add(details, "SpotType", "Standard" if isinstance(item, Filler) else "Other")


def _add_spot(event: ET.Element, log: Log, spot: Spot) -> None:
    deal = log.deal_by_id.get(spot.deal or "")
    pair = next((link.kind for link in log.links if spot.id in (link.first, link.second)), "")
    details = _add(event, "Details")
    _add(details, "AdType", "Direct Response" if deal and not deal.guaranteed else "Commercial")
    _add(details, "SpotType", pair.capitalize() if pair in ("piggyback", "bookend") else "Standard")
    _add(details, "Advertiser/AdvertiserName", spot.advertiser)
    product = _add(details, "Product")
    _add(product, "Name", spot.brand)
    _add(product, "ProductCode", spot.category)
    _add(product, "BrandName", spot.brand)
    contract = _add(event, "SalesContract")
    _add(contract, "ContractNumber", spot.contract)
    _add(contract, "LineNumber", spot.line)
    _add(contract, "Cost", f"{spot.rate:.2f}")
    constraints = _add(event, "Constraints")
    for number, window in enumerate(spot.windows, 1):
        rule = _add(constraints, "Rules", ruleId=_urn(log, f"{spot.contract}/{spot.line}/{number}"))
        _add(rule, "RuleName", "Daypart")
        _add(rule, "StartTimeLimit", format_clock(window.start))
        _add(rule, "EndTimeLimit", format_clock((window.end - SECOND) % DAY))  # the last start allowed
