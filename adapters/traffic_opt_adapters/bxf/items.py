"""An event as a spot, a filler or a fixed item."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from traffic_opt.api import Filler, Finding, FixedItem, Item, Spot, Window, name_key
from traffic_opt.tables import parse_priority
from traffic_opt_adapters.bxf.document import text_of
from traffic_opt_adapters.bxf.events import Event
from traffic_opt_adapters.bxf.settings import ENDS_ON_CUE, MUST_AIR, STAYS, Settings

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
_BARTER = {"trade/barter", "double barter", "optional barter"}
CUES = ("Manual", "External")


def read_item(
    event: Event,
    settings: Settings,
    findings: list[Finding],
    windows: Sequence[Window] = (),
    program: str = "",
) -> Item:
    paths = (
        _ITEM_FIELDS
        | _SPOT_FIELDS
        | _EXTRA_FIELDS
        | {name: (path,) for name, path in settings.fields.items()}
    )
    values = {name: event.value(*choices) for name, choices in paths.items()}
    fields: dict[str, Any] = {name: values.pop(name) for name in _ITEM_FIELDS}
    fields |= {"id": event.id, "length": event.length}
    fields["hard_start"] = (
        event.value("StartMode").capitalize() == "Fixed" or event.holds_others or bool(event.stays)
    )
    values |= {STAYS: event.stays, MUST_AIR: _protection(event)}
    values[ENDS_ON_CUE] = "yes" if event.value("EndMode").capitalize() in CUES else ""
    if event.kind != "commercial":
        extra = {name: value for name, value in values.items() if value}
        return (Filler if event.kind == "filler" else FixedItem)(**fields, extra=extra)
    fields |= {name: values.pop(name) for name in _SPOT_FIELDS}
    fields["copy_code"] = values.pop("copy_code", "") or _copy_code(event)
    if (sold_as := name_key(values["spot_type"])) in ("bookend", "piggyback"):
        fields["sold_as"] = sold_as
    with suppress(ValueError):  # the element may also hold a rate section's name, which ranks nothing
        fields["priority"] = parse_priority(values["priority"])
    fields |= {"windows": windows, "locked": event.flag("TrafficCautionFlag")}
    if program and name_key(values["ad_type"]) in _BARTER:  # the price of that program's license
        fields["programs"] = (program,)
    try:
        fields["rate"] = _rate(values.pop("rate", "") or event.value("SalesContract/Cost"))
    except ValueError as error:
        findings.append(unreadable(event, error))
    return Spot(**fields, extra={name: value for name, value in values.items() if value})


def unreadable(event: Event, error: ValueError) -> Finding:
    return Finding(
        rule="unreadable terms",
        message=f"The terms of {event.value('AdvertiserName') or event.id} cannot be read: {error}.",
        remedy="Correct the spot in the traffic system.",
        items=(event.id,),
    )


def _protection(event: Event) -> str:
    """The element that forbids preempting it, if one does."""
    if event.value("Expendable") and not event.flag("Expendable"):
        return "not Expendable"
    return next(filter(event.flag, ("PreemptionWarning", "MakeGoodFlag")), "")


def _copy_code(event: Event) -> str:
    codes = {
        re.sub(r"\W", "", one.get("idType", "")).lower(): text_of(one) for one in event.all("AlternateId")
    }
    return codes.get("adid") or codes.get("isci") or ""


def _rate(text: str) -> float:
    if text and not re.fullmatch(r"\+?(\d{1,9}(\.\d*)?|\.\d+)", text):
        raise ValueError(f"the cost {text!r:.40} is not an amount like 4200.00")
    return float(text or 0)
