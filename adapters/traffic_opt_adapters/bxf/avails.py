"""Whose time a break is: national or local, open to affiliates, or withheld from some viewers."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from traffic_opt.api import DAY, Ticks, format_clock, format_length, name_key
from traffic_opt_adapters.bxf.breaks import Run
from traffic_opt_adapters.bxf.document import Element, attribute, child, children, is_true, parent_of, text_of
from traffic_opt_adapters.bxf.events import Event
from traffic_opt_adapters.bxf.schedule import Schedule
from traffic_opt_adapters.bxf.settings import AVAIL, MIXED
from traffic_opt_adapters.bxf.windows import local_time

Part = tuple[str, Ticks]
"""A kind of avail, and its length."""

_SELLERS = {"network", "national", "local", "regional", "syndicated"}


class Avails:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.terms: dict[str, list[str]] = {}
        self.parts: dict[str, list[Part]] = {}
        self.kind_of_part: dict[str, str] = {}
        for element in schedule.document.root.iter("{*}FormatElements"):
            self._read_format_element(element)
        self.periods = list(self._restricted_periods())

    def _read_format_element(self, element: Element) -> None:
        name, terms = text_of(child(element, "PrimaryElementId")), list(_terms(element))
        self.terms[name], self.parts[name] = terms, []
        subelements = children(element, "FormatSubElements")
        for part in sorted(subelements, key=lambda one: text_of(child(one, "SubElementSequence")).zfill(9)):
            part_id, kind = text_of(child(part, "SubElementID")), text_of(child(part, "SubElementType"))
            length = self.schedule.timeline.duration(child(part, "SubElementDuration")) or 0
            self.parts[name].append((kind, length))
            self.terms[part_id], self.kind_of_part[part_id] = terms, kind
        for table in (self.terms, self.parts, self.kind_of_part):
            table.pop("", None)

    def _restricted_periods(self) -> Iterator[tuple[Ticks, Ticks]]:
        """The times of the schedule's own PlayoutRestrictions. Their days are ignored, which only narrows."""
        day = self.schedule.timeline.day
        for restriction in children(self.schedule.element, "PlayoutRestrictions"):
            for detail in restriction.iter("{*}DaypartDetail"):
                zone = text_of(child(parent_of(detail), "StartDate"))[10:]
                zone = "" if is_true(attribute(detail, "localTimeZoneFlag")) else zone
                codes = [text_of(child(detail, name, "SmpteTimeCode")) for name in ("StartTime", "EndTime")]
                with self.schedule.document.reading(detail):
                    start, end = (
                        local_time(code[:8] + zone, day) if code else day.starts_at for code in codes
                    )
                yield start, end

    def columns(self, run: Run) -> dict[str, str]:
        """Breaks with the same columns sell the same kinds of time, in the same places."""
        parts = self.parts.get(run.element_id) or self._parts_by_item(run.items)
        merged = [list(alike) for _, alike in groupby(parts, key=lambda part: name_key(part[0]))]
        words = [merged[0][0][0]] if merged else []
        if mixed := len(merged) > 1:
            lengths = [(alike[0][0], sum(length for _, length in alike)) for alike in merged]
            words = [" + ".join(f"{kind or 'other'} {format_length(length)}" for kind, length in lengths)]
            if run.since_program:
                words.append(f"{format_length(run.since_program)} after the program")
        ids = [run.element_id, *(item.element_id for item in run.items if self.terms)]
        words += [term for name in ids for term in self.terms.get(name, ())]
        words += self._restrictions(run)
        avail = ", ".join(filter(None, dict.fromkeys(words)))
        return ({AVAIL: avail} if avail else {}) | ({MIXED: "yes"} if mixed else {})

    def _parts_by_item(self, items: Sequence[Event]) -> list[Part]:
        """Where the format does not divide the break, its items may say whose they are."""
        kinds = {item: self._kind(item) for item in items}
        sold = {kind for item, kind in kinds.items() if kind or item.kind == "commercial"}
        if len(sold) == 1:  # an unpaid item that says nothing is part of the avail around it
            return [(sold.pop(), 0)]
        return [(kind, item.length) for item, kind in kinds.items()]

    def _kind(self, item: Event) -> str:
        if self.kind_of_part and item.element_id in self.kind_of_part:
            return self.kind_of_part[item.element_id]
        said = item.value("ContentType") if item.kind == "commercial" else ""
        return next((word for word in re.findall("[a-z]+", said.lower()) if word in _SELLERS), "")

    def _restrictions(self, run: Run) -> Iterator[str]:
        if (show := parent_of(run.anchor.node)) is not self.schedule.element:
            for restriction in children(show, "PlayoutRestrictions"):
                yield " ".join(["playout", *map(str, restriction.attrib.values())])
        for start, end in self.periods:
            clocks = map(self.schedule.timeline.day.clock, (run.start, run.start + max(run.length - 1, 0)))
            inside = [(clock - start) % DAY < ((end - start) % DAY or DAY) for clock in clocks]
            if any(inside):
                period = f"{format_clock(start)}-{format_clock(end)}"
                yield f"{'' if all(inside) else 'partly '}restricted {period}"


def _terms(element: Element) -> Iterator[str]:
    if text_of(child(element, "FormatElementType")) == "Non-commercial Break":
        yield "non-commercial"
    if names := sorted(map(text_of, element.iter("{*}AuthorizedName"))):
        yield f"for {' and '.join(names)}"
    if is_true(text_of(child(element, "IgnoreAvail"))):
        yield "may be ignored"
    usage = child(parent_of(parent_of(element)), "FormatUsage")
    if usage is not None and (excluded := sorted(map(text_of, usage.iter("{*}ItemValue")))):
        yield f"excluding {' and '.join(excluded)}"
