"""An event as a spot, a filler or a fixed item."""

import re
from contextlib import suppress
from typing import Any

from traffic_opt.api import (
    DAY,
    SECOND,
    Filler,
    Finding,
    FixedItem,
    Item,
    Spot,
    Ticks,
    Window,
    name_key,
    parse_clock,
)
from traffic_opt.tables import parse_priority
from traffic_opt_adapters.bxf.document import Element, child, text_of
from traffic_opt_adapters.bxf.events import Event
from traffic_opt_adapters.bxf.settings import Settings
from traffic_opt_adapters.bxf.timeline import parse_date

_ITEM_FIELDS = {"title": ("Content/Name", "EventTitle"), "house_number": ("HouseNumber",)}
_SPOT_FIELDS = {
    "advertiser": ("AdvertiserName",),
    "brand": ("BrandName", "Product/Name"),
    "category": ("ProductCode", "ProductCode/@productCategory", "ProductCode/@majorCategory"),
    "contract": ("ContractNumber",),
    "line": ("LineNumber",),
    "reference": ("BillingReferenceCode",),
}
_EXTRA_FIELDS = {
    "ad_type": ("AdType",),
    "spot_type": ("SpotType",),
    "agency": ("AgencyName",),
    "priority": ("SpotSalesClassification",),
    "spot_number": ("SpotNumber",),
}
_LIMITS = ("StartTimeLimit", "EndTimeLimit", "StartDateLimit", "EndDateLimit", "DaysOfWeekAllowed")


def read_item(event: Event, settings: Settings, day_start: Ticks, findings: list[Finding]) -> Item:
    paths = (
        _ITEM_FIELDS
        | _SPOT_FIELDS
        | _EXTRA_FIELDS
        | {name: (path,) for name, path in settings.fields.items()}
    )
    values = {name: event.value(*choices) for name, choices in paths.items()}
    fields: dict[str, Any] = {name: values.pop(name) for name in _ITEM_FIELDS}
    fields |= {"id": event.id, "length": event.length}
    fields["hard_start"] = text_of(child(event.data, "StartMode")) == "Fixed" or event.holds_others
    if event.kind != "commercial":
        extra = {name: value for name, value in values.items() if value}
        return (Filler if event.kind == "filler" else FixedItem)(**fields, extra=extra)
    fields |= {name: values.pop(name) for name in _SPOT_FIELDS}
    fields["copy_code"] = values.pop("copy_code", "") or _copy_code(event)
    if (sold_as := name_key(values["spot_type"])) in ("bookend", "piggyback"):
        fields["sold_as"] = sold_as
    with suppress(ValueError):  # the element may also hold a rate section's name, which ranks nothing
        fields["priority"] = parse_priority(values["priority"])
    try:
        fields["rate"] = _rate(values.pop("rate", "") or event.value("SalesContract/Cost"))
        windows = (_window(rule, day_start) for rule in event.all("Constraints", "Rules"))
        fields["windows"] = [window for window in windows if window]
    except ValueError as error:
        message = f"The terms of {fields['advertiser'] or event.id} cannot be read: {error}."
        remedy = "Correct the spot in the traffic system."
        findings.append(Finding(rule="unreadable terms", message=message, remedy=remedy, items=(event.id,)))
    return Spot(**fields, extra={name: value for name, value in values.items() if value})


def _copy_code(event: Event) -> str:
    codes = {
        re.sub(r"\W", "", one.get("idType", "")).lower(): text_of(one) for one in event.all("AlternateId")
    }
    return codes.get("adid") or codes.get("isci") or ""


def _rate(text: str) -> float:
    if text and not re.fullmatch(r"\+?(\d{1,9}(\.\d*)?|\.\d+)", text):
        raise ValueError(f"the cost {text!r:.40} is not an amount like 4200.00")
    return float(text or 0)


def _time_limit(text: str) -> Ticks:
    return parse_clock(re.sub(r"(Z|[+-]\d\d:\d\d)$", "", text)) % DAY


def _window(rule: Element, day_start: Ticks) -> Window | None:
    opens, closes, first, last, days = limits = [text_of(child(rule, name)) for name in _LIMITS]
    if not any(limits):
        return None
    if days and not re.fullmatch("[01]{7}", days):
        raise ValueError(f"DaysOfWeekAllowed {days!r:.40} is not seven digits like 1111100")
    start, end = (_time_limit(text) if text else day_start for text in (opens, closes))
    if start == end:
        start, end = 0, DAY
    elif closes:
        # BXF's limit is the last start allowed; a window's end is the first that is not.
        end += SECOND if end == DAY - SECOND else 1
    return Window(
        start=start,
        end=end,
        weekdays=frozenset(day for day, bit in enumerate(days or "1111111") if bit == "1"),
        first_date=parse_date(first) if first else None,
        last_date=parse_date(last) if last else None,
        excluded=rule.get("negation", "").strip() in ("true", "1"),
    )
