"""Choosing one schedule of a message, and laying out its events in time."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from traffic_opt.api import InputError, SeveralLogsError, Site, Source, name_key
from traffic_opt.tables import check_count
from traffic_opt_adapters.bxf.attachments import attach, backed_up_id
from traffic_opt_adapters.bxf.breaks import Run, find_breaks
from traffic_opt_adapters.bxf.document import Document, Element, attribute, child, name_of, parent_of, text_of
from traffic_opt_adapters.bxf.events import BREAK_HEADER, Event, kind_of, name_items
from traffic_opt_adapters.bxf.settings import Settings
from traffic_opt_adapters.bxf.timeline import Timeline

_OTHER_TYPE = {
    "Primary": "its schedule is an Alternate, which does not replace the day's log. "
    'To read it, set schedule_type = "Alternate" under [plugins.bxf].',
    "Alternate": "it holds no Alternate schedule, which schedule_type under [plugins.bxf] asks for",
}


@dataclass
class Schedule:
    document: Document
    element: Element
    channel: str
    events: list[Event]
    """In airing order; one that takes no air time stays behind the event that it follows in the file."""
    timeline: Timeline
    runs: list[Run]


_just_read: list[tuple[tuple[Source, Site, Settings], Schedule]] = []


def keep_for_writing(schedule: Schedule, source: Source, site: Site, settings: Settings) -> None:
    """A log that is read is usually written next, and laying it out again would take as long."""
    _just_read[:] = [((source, site, settings), schedule)]


def schedule_to_write(source: Source, site: Site, settings: Settings) -> Schedule:
    with suppress(IndexError):
        given, schedule = _just_read.pop()  # for one writer only, whichever thread it is on
        if given == (source, site, settings):
            return schedule
    return open_schedule(source, site, settings)


def open_schedule(source: Source, site: Site, settings: Settings) -> Schedule:
    document = Document(source.path, source.data)
    found = [one for one in document.root.iter("{*}Schedule") if name_of(parent_of(one)) == "BxfData"]
    if not (found := [one for one in found if child(one, "ScheduledEvent") is not None]):
        raise InputError(source.path, None, "the BXF message holds no schedule with events to air")
    if not (found := [one for one in found if _type_of(one) == settings.schedule_type]):
        raise InputError(source.path, None, _OTHER_TYPE[settings.schedule_type])
    on_channel = [
        one
        for one in found
        if source.channel is None or name_key(source.channel) in map(name_key, channel_names(one))
    ]
    schedules = [_lay_out(document, one, site, settings) for one in on_channel]
    chosen = [one for one in schedules if source.date in (None, str(one.timeline.day.date))]
    if len(chosen) == 1:
        return chosen[0]
    if len(on_channel) < len(found):
        schedules = [_lay_out(document, one, site, settings) for one in found]
    listed = ", ".join(f"{one.channel} on {one.timeline.day.date}" for one in schedules)
    advice = f"Choose a channel and a date from: {listed}"
    if chosen:
        choices = [(one.channel, one.timeline.day.date) for one in chosen]
        raise SeveralLogsError(source.path, f"several schedules fit. {advice}", choices)
    raise InputError(source.path, None, f"no schedule has that channel and date. {advice}")


def _type_of(schedule: Element) -> str:
    return "Alternate" if attribute(schedule, "type").lower() == "alternate" else "Primary"


def channel_names(schedule: Element) -> list[str]:
    channel = child(schedule, "Channel")
    names = [attribute(channel, "shortName"), attribute(channel, "channelNumber")]
    return [name for name in names if name] or [text_of(child(schedule, "ScheduleName")) or "unnamed"]


def _refuse_changes(document: Document, schedule: Element) -> None:
    parts = schedule.iter("{*}ScheduledEvent", "{*}ScheduleElements", "{*}EventData")
    if next(schedule.iter("{*}EventData"), None) is None:
        parts = schedule.iter("{*}*")  # a change to content alone has no events
    for element in (parent_of(schedule), schedule, *parts):
        if (action := attribute(element, "action")) not in ("", "add", "read", "information", "unchanged"):
            cause = f"action={action!r:.20} makes this a change to an earlier log. Export the whole log."
            raise document.fault(element, cause)


def _lay_out(document: Document, schedule: Element, site: Site, settings: Settings) -> Schedule:
    check_count(document.path, "items", sum(1 for _ in schedule.iter("{*}EventData")))
    _refuse_changes(document, schedule)
    events = [
        Event(data)
        for data in schedule.iter("{*}EventData")
        if name_of(node := parent_of(data)) in ("ScheduledEvent", "ScheduleElements")
        and schedule in (parent_of(node), parent_of(parent_of(node)))
    ]
    for event in events:
        event.kind = kind_of(event, settings) if backed_up_id(event) is None else "standby"
    if not any(event.airs for event in events):
        raise document.fault(schedule, "the schedule holds no primary event")
    timeline = Timeline(document, schedule, events, site, settings)
    _find_headers(events)
    attach(events)
    events = _in_airing_order(events)
    name_items([event for event in events if event.is_item])
    runs = find_breaks(document, events, timeline)
    return Schedule(document, schedule, channel_names(schedule)[0], events, timeline, runs)


def _find_headers(events: list[Event]) -> None:
    """A header that spans the events after it takes no air time of its own."""
    airing = [event for event in events if event.airs]
    for event, following in pairwise(airing):
        if event.type == BREAK_HEADER:
            if following.start == event.start < event.end and not event.is_sold:
                event.kind = "marker"
        elif event.kind == "program" and following.start < event.end:
            whole_show = event.type == "Primary-ProgramHeader" and following.start == event.start
            if whole_show or event.holds_others:
                event.end = event.start


def _in_airing_order(events: list[Event]) -> list[Event]:
    time, times = min(event.start for event in events), {}
    for event in events:
        time = times[event] = event.start if event.airs or event.kind == "marker" else time
    return sorted(events, key=times.__getitem__)
