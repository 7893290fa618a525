"""The event for a spot that comes from the bin, in the terms of the file's BXF version."""

import re
from dataclasses import dataclass
from xml.sax.saxutils import escape, quoteattr

from traffic_opt.api import DAY, SECOND, Filler, Item, Spot, Ticks, Window, format_clock
from traffic_opt_adapters.bxf.document import Element, child, name_of
from traffic_opt_adapters.bxf.editor import markup
from traffic_opt_adapters.bxf.events import Event, made_up_id
from traffic_opt_adapters.bxf.timeline import Timeline

_UUID = re.compile(r"urn:uuid:[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_AD_TYPE_SINCE, _COMMERCIAL_SINCE = 2013, 2018  # the namespaces of 3.0 and 6.0


def event_id(item_id: str) -> str:
    return item_id if _UUID.fullmatch(item_id) else made_up_id(item_id)


@dataclass(eq=False)
class NewEvent:
    item: Item
    start: Ticks
    neighbor: Event
    """An event of the same break, whose spelling is followed."""
    timeline: Timeline

    def render(self, slot: Element, event_type: str, after: str, element_id: str) -> str:
        item = self.item
        spot = item if isinstance(item, Spot) else Spot(id=item.id, length=item.length)
        reference = spot.reference if event_id(item.id) == item.id else item.id
        ids = self._leaf("EventId", event_id(item.id)) + self._leaf("BillingReferenceCode", reference)
        sale = self._details(spot) + self._contract(spot) + self._constraints(spot)
        priority = item.extra.get("priority") or (f"P{spot.priority}" if spot.priority else "")
        sale += self._leaf("SpotSalesClassification", priority)
        primary = self._tag("NonProgramEvent", sale) + self._leaf("PrimaryElementId", element_id)
        data = self._tag("EventId", ids) + self._leaf("InsertAfterEventId", after)
        data += self._tag("PrimaryEvent", primary) + self._times()
        data += self._leaf("StartMode", "Fixed" if item.hard_start else "Follow") + self._leaf(
            "EndMode", "Duration"
        )
        action = ' action="add"' if self.neighbor.data.get("action") == "add" else ""
        inner = self._tag("EventData", data, f' eventType="{event_type}"{action}') + self._content(spot)
        prefix, namespace = self.neighbor.data.prefix, self.neighbor.data.nsmap.get(self.neighbor.data.prefix)
        outer = slot.getparent()
        known = not namespace or (outer is not None and outer.nsmap.get(prefix) == namespace)
        declaration = "" if known else f" xmlns{':' + prefix if prefix else ''}={quoteattr(namespace or '')}"
        return self._tag(name_of(slot), inner, declaration)

    @property
    def _year(self) -> int:
        match = re.search(r"/2021/(\d{4})/", self.neighbor.data.tag)
        return int(match[1]) if match else _COMMERCIAL_SINCE

    def _tag(self, name: str, inner: str, attributes: str = "") -> str:
        return markup(self.neighbor.data, name, inner, attributes)

    def _leaf(self, name: str, text: str, attributes: str = "") -> str:
        return self._tag(name, escape(_NOT_XML.sub(" ", text)), attributes) if text else ""

    def _group(self, name: str, inner: str) -> str:
        return self._tag(name, inner) if inner else ""

    def _details(self, spot: Spot) -> str:
        spot_type = spot.sold_as.title() if spot.sold_as in ("bookend", "piggyback") else "Standard"
        unpaid = "" if isinstance(self.item, Spot) else "Promo" if isinstance(self.item, Filler) else "Other"
        advertiser = self._leaf("AdvertiserName", spot.advertiser)
        product = self._leaf("Name", spot.brand) or (self._tag("Name", "") if spot.category else "")
        product += self._leaf("ProductCode", spot.category)
        if self._year < _AD_TYPE_SINCE:
            inner = self._leaf("SpotType", unpaid or spot_type) + advertiser
        else:
            inner = self._leaf(
                "AdType", unpaid or ("General" if self._year < _COMMERCIAL_SINCE else "Commercial")
            )
            inner += self._leaf("SpotType", spot_type) + self._group("Advertiser", advertiser)
            product += self._leaf("BrandName", spot.brand)
        inner += self._group("Agency", self._leaf("AgencyName", spot.extra.get("agency", "")))
        return self._tag("Details", inner + self._group("Product", product))

    def _contract(self, spot: Spot) -> str:
        inner = self._leaf("ContractNumber", spot.contract)
        for name, number in (("LineNumber", spot.line), ("SpotNumber", spot.extra.get("spot_number", ""))):
            inner += self._leaf(name, number if re.fullmatch("0*[1-9][0-9]*", number) else "")
        if spot.rate and self._year >= _AD_TYPE_SINCE:
            inner += self._leaf("Cost", f"{spot.rate:.2f}")
        return self._tag("SalesContract", inner)

    def _constraints(self, spot: Spot) -> str:
        if not all(window.daily for window in spot.windows):
            return ""  # BXF has no such window, and the others alone would say too little
        return self._group("Constraints", "".join(map(self._rule, spot.windows)))

    def _rule(self, window: Window) -> str:
        inner = self._leaf("RuleName", "Window")
        if window.end - window.start < DAY and window.end != window.start:
            inner += self._leaf("StartTimeLimit", format_clock(window.start % DAY))
            inner += self._leaf("EndTimeLimit", format_clock((window.end - 1) % DAY))
        inner += self._leaf("StartDateLimit", str(window.first_date or ""))
        inner += self._leaf("EndDateLimit", str(window.last_date or ""))
        inner += self._leaf(
            "DaysOfWeekAllowed", "".join(str(int(day in window.weekdays)) for day in range(7))
        )
        negation = ' negation="true"' if window.excluded else ""
        return self._tag("Rules", inner, f' ruleId="{made_up_id(self.item.id + inner + negation)}"{negation}')

    def _times(self) -> str:
        like, length = self.neighbor.start_element, self.item.length
        duration = self._leaf("UtcDuration", f"PT{length / SECOND:.4f}".rstrip("0").rstrip(".") + "S")
        if (smpte := child(like, "SmpteDateTime")) is not None:
            date, code = self.timeline.smpte(self.start, smpte)
            stated = self.neighbor.value("SmpteDateTime/@frameRate", "SmpteDuration/@frameRate")
            rate = f" frameRate={quoteattr(stated)}" if stated else ""
            start = self._tag(
                "SmpteDateTime", self._leaf("SmpteTimeCode", code), f' broadcastDate="{date}"{rate}'
            )
            if length % self.timeline.base.frame == 0:
                frames = self.timeline.base.format_length(length, code[-3])
                duration = self._tag("SmpteDuration", self._leaf("SmpteTimeCode", frames), rate)
        else:
            utc = self.neighbor.all("StartDateTime", "UtcDateTime")[0]
            start = self._leaf("UtcDateTime", self.timeline.utc(self.start, utc))
        return self._tag("StartDateTime", start) + self._tag("LengthOption", self._tag("Duration", duration))

    def _content(self, spot: Spot) -> str:
        kind = "ISCI" if len(spot.copy_code) == 8 else "Ad-ID"
        ids = self._leaf("HouseNumber", self.item.house_number)
        ids += self._leaf("AlternateId", spot.copy_code, f' idType="{kind}"')
        return (
            self._tag("Content", self._tag("ContentId", ids) + self._leaf("Name", self.item.title))
            if ids
            else ""
        )
