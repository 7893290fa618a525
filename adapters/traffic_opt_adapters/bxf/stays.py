"""Why an item must keep its exact start, though its StartMode is not Fixed."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from functools import cache

from traffic_opt.api import Ticks, Window
from traffic_opt_adapters.bxf.breaks import Run
from traffic_opt_adapters.bxf.document import attribute, child, children, is_true, name_of, text_of
from traffic_opt_adapters.bxf.events import Event
from traffic_opt_adapters.bxf.items import CUES
from traffic_opt_adapters.bxf.schedule import Schedule
from traffic_opt_adapters.bxf.usage import is_limited
from traffic_opt_adapters.bxf.windows import allows, length_of


def mark_stays(schedule: Schedule) -> None:
    items = [event for event in schedule.events if event.is_item]
    mixed_nesting = len({name_of(event.node) for event in items}) > 1
    for event in items:
        event.stay(_cue(event) or _own_terms(event, mixed_nesting))
        if schedule.timeline.is_lead_in(event.start):
            event.stay("It airs on the evening before the log's day")
        if event.kind == "filler" and is_limited(event, schedule.timeline):
            event.stay("It is unpaid, and its UsagePolicy bars part of the log")
    _around_macros(schedule)
    _first_and_last_plays(items)
    details = children(schedule.element, "RealTimeDetail")
    on_air = {text_of(child(detail, "EventId", "EventId")).lower() for detail in details} - {""}
    for event in items if on_air else ():
        if event.file_id.lower() in on_air:
            event.stay("Playout has already reported it in a RealTimeDetail")


def _cue(event: Event) -> str:
    for name, verb in (("StartMode", "starts"), ("EndMode", "ends")):
        if (mode := event.value(name).capitalize()) in CUES:
            return f"It {verb} on a cue ({name} {mode})"
    return ""


def _own_terms(event: Event, mixed_nesting: bool) -> str:
    if event.flag("JipFlag"):
        return "It is joined in progress"
    spans = [span for option in event.all("LengthOption") for span in option.iterchildren("{*}*")]
    if event.value("EstimatedDurationOffset").strip("0") or any(
        is_true(attribute(span, "nominalFlag")) for span in spans
    ):
        return "Its length is only an estimate"
    # Among nested events the restrictions would become private data, and lose their force.
    timed = event.all("PartialDaypart") or event.all("ReplacementScheduledEvent")
    if event.all("PlayoutRestrictions") and (timed or mixed_nesting):
        return "Its PlayoutRestrictions cannot follow it"
    if any(one.all("Constraints", "Rules") for one in (*event.secondaries, *event.alternates)):
        return "An event that goes with it has Constraints of its own"
    return ""


def _around_macros(schedule: Schedule) -> None:
    """A macro fires where it stands in the list, so a break must not change up to the item after it."""
    attached = {one for event in schedule.events for one in event.secondaries}
    run_of = {item: run for run in schedule.runs for item in run.items}
    after_macro = False
    for event in schedule.events:
        if event.kind == "note" and event not in attached:
            after_macro |= event.type == "Macro" or child(event.data, "MacroEvent") is not None
        elif event.airs:
            if after_macro and event in run_of and (index := run_of[event].items.index(event)):
                for item in run_of[event].items[: index + 1]:
                    item.stay("A macro fires inside its break")
            after_macro = False


def _first_and_last_plays(items: Sequence[Event]) -> None:
    """Playout may purge copy after its last play, so no other airing may pass the flagged one."""
    flagged = {
        event.value("HouseNumber")
        for event in items
        if event.flag("PremiereFlag") or event.flag("LastPlayFlag")
    }
    counts = Counter(event.value("HouseNumber") for event in items) if flagged else Counter()
    for event in items if flagged else ():
        if (copy := event.value("HouseNumber")) and copy in flagged and counts[copy] > 1:
            event.stay("One airing of its copy is flagged as the first or the last play")


class Edges:
    """BXF limits an event's own start. A window is compared with the start of a break, and only for spots."""

    def __init__(self, schedule: Schedule) -> None:
        self.runs, self.day = schedule.runs, schedule.timeline.day
        self.longest = max((run.length for run in self.runs), default=0)
        self._moment = cache(self._clock_and_date)

    def _clock_and_date(self, elapsed: Ticks) -> tuple[Ticks, dt.date]:
        return self.day.clock(elapsed), self.day.date_at(elapsed)

    def _allow(self, windows: Sequence[Window], *times: Ticks) -> bool:
        return all(allows(windows, *self._moment(time)) for time in times)

    def windows_for(self, event: Event, run: Run, windows: list[Window]) -> list[Window]:
        """The windows that the rules should hold it to. If they cannot say enough, the event stays."""
        if not windows:
            return windows
        if event.kind != "commercial":
            if not all(self._allow(windows, one.start, one.end) for one in self.runs):
                event.stay("It is unpaid, and its Constraints or dates bar part of the log")
            return []
        inside = self._allow(windows, run.start, run.start + run.length - event.length)
        # A barred time that is shorter than a break could fall between a break's start and its end.
        brief = any(window.excluded and length_of(window) < self.longest for window in windows)
        if (brief or not inside) and self._allow(windows, event.start):
            event.stay("Another place in a break could be outside its time limits")
            return windows if self._allow(windows, run.start) else []
        return windows
