"""What aired, from BasicAsRun and CompleteAsRun records."""

from collections.abc import Iterator

from lxml import etree

from traffic_opt.api import MINUTE, Airing, AsRun, InputError, Site, Source, Spot, name_key
from traffic_opt_adapters.bxf.attachments import backed_up_id
from traffic_opt_adapters.bxf.document import Document, Element, child, children, name_of, parent_of, text_of
from traffic_opt_adapters.bxf.events import UNPAID, Event, Kind, kind_of, name_items
from traffic_opt_adapters.bxf.items import read_item
from traffic_opt_adapters.bxf.schedule import channel_names
from traffic_opt_adapters.bxf.settings import Settings
from traffic_opt_adapters.bxf.timeline import Timeline

_AIRED = {"aired without discrepancy", "aired with duration discrepancy", "aired with content discrepancy"}
_AIRED |= {"joined in progress", "inserted by operator"}
_MISSED = {"did not air", "preempted", "missing content"}
_UNCERTAIN = {"technical difficulty", "unknown"}
_NO_AIR_TIME = {"nonprimary", "auxiliary", "data", "comment", "macro"}
_LONGEST_SPOT = 3 * MINUTE


def read_aired(source: Source, site: Site, settings: Settings) -> list[AsRun]:
    document = Document(source.path, source.data)
    schedules = [one for one in document.root.iter("{*}Schedule") if child(one, "AsRun") is not None]
    if not schedules:
        raise InputError(source.path, None, "the BXF message holds no as-run records")
    days = [(channel_names(one), _day(document, one, site, settings)) for one in schedules]
    chosen = [
        day
        for names, day in days
        if (source.channel is None or name_key(source.channel) in map(name_key, names))
        and source.date in (None, str(day.day.date))
    ]
    if not chosen:
        listed = ", ".join(f"{day.channel} on {day.day.date}" for _, day in days)
        raise InputError(source.path, None, f"no as-run log has that channel and date. Choose from: {listed}")
    return chosen


def _type_of(detail: Element) -> str:
    """Some systems write the eventType, Primary-ProgramHeader, for the as-run type ProgramHeader."""
    return name_key(text_of(child(detail, "Type"))).removeprefix("primary-")


def _details(document: Document, schedule: Element) -> Iterator[Event]:
    """Each AsRunDetail, shaped like a scheduled event so that a timeline can read it."""
    for holder in children(schedule, "AsRun"):
        for record in (one for one in holder if name_of(one) in ("BasicAsRun", "CompleteAsRun")):
            if (detail := child(record, "AsRunDetail")) is None:
                raise document.fault(record, "the record has no AsRunDetail")
            if _type_of(detail) not in _NO_AIR_TIME:
                etree.SubElement(detail, "LengthOption").extend(list(children(detail, "Duration")))
                yield Event(detail, "fixed")


def _day(document: Document, schedule: Element, site: Site, settings: Settings) -> AsRun:
    if not (details := list(_details(document, schedule))):
        raise document.fault(schedule, "the as-run log holds no primary event")
    timeline = Timeline(document, schedule, details, site, settings)
    planned = {event.file_id.lower(): event.data for event in map(Event, document.root.iter("{*}EventData"))}
    planned.pop("", None)
    events = [_event(detail, planned, timeline, settings) for detail in details]
    for event, detail, following in zip(events, details, details[1:], strict=False):
        if (
            _type_of(detail.data) == "breakheader"
            and following.start == detail.start
            and not _names_a_sale(event)
        ):
            event.kind = "marker"  # it spans the spots after it
    name_items(events)
    airings = []
    for event, detail in zip(events, details, strict=True):
        spot = read_item(event, settings, []) if event.kind == "commercial" else None
        if isinstance(spot, Spot):
            statuses = [text_of(one) for one in children(detail.data, "Status")]
            aired = _aired(document, detail.data, statuses)
            if not aired and backed_up_id(event) is not None:
                continue  # a standby that was not needed is not a missed spot
            length = detail.length if aired and detail.length != spot.length else None
            status = "; ".join(statuses)
            airings.append(
                Airing(spot=spot, start=detail.start, aired=aired, aired_length=length, status=status)
            )
    return AsRun(channel=channel_names(schedule)[0], day=timeline.day, airings=tuple(airings))


def _event(detail: Event, planned: dict[str, Element], timeline: Timeline, settings: Settings) -> Event:
    """The event as it was scheduled, as far as the message says."""
    record = parent_of(detail.data)
    name = text_of(child(record, "AsRunEventId", "EventId"))
    data = child(record, "EventData")
    if (data := planned.get(name.lower()) if data is None else data) is not None:
        booked = timeline.duration(child(data, "LengthOption", "Duration"))
        return Event(data, kind_of(Event(data), settings), length=booked or detail.length)
    event = Event(detail.data, length=detail.length)
    event.file_id, event.kind = name, _bare_kind(event, settings)
    return event


def _bare_kind(event: Event, settings: Settings) -> Kind:
    """A BasicAsRun does not say what was sold, so whatever may be a spot is kept for its log to settle."""
    if any(map(event.matches, (settings.fixed, settings.filler, settings.program))):
        return "fixed"
    if event.matches(settings.commercial):
        return "commercial"
    if (kind := _type_of(event.data)) == "breakheader" and not (event.has_content or _names_a_sale(event)):
        return "marker"
    if kind in UNPAID:
        return "filler"
    return "program" if kind == "programheader" or event.length > _LONGEST_SPOT else "commercial"


def _names_a_sale(event: Event) -> bool:
    return event.is_sold or bool(event.value("BillingReferenceCode"))


def _aired(document: Document, detail: Element, statuses: list[str]) -> bool:
    words = set(map(name_key, statuses))
    if not words or words - _AIRED - _MISSED - _UNCERTAIN:
        raise document.fault(detail, f"{'; '.join(statuses)!r:.80} is not an as-run Status")
    return bool(words & _AIRED) and not words & _MISSED
