"""A BXF schedule as a log."""

from collections.abc import Iterator, Sequence

from pydantic import ValidationError

from traffic_opt.api import (
    Break,
    Finding,
    InputError,
    Item,
    Log,
    Site,
    Source,
    format_length,
)
from traffic_opt.tables import check_count
from traffic_opt_adapters.bxf.avails import Avails
from traffic_opt_adapters.bxf.events import Event
from traffic_opt_adapters.bxf.items import read_item, unreadable
from traffic_opt_adapters.bxf.schedule import Schedule, keep_for_writing, open_schedule
from traffic_opt_adapters.bxf.settings import FORMAT, Settings
from traffic_opt_adapters.bxf.stays import Edges, mark_stays
from traffic_opt_adapters.bxf.unfollowed import unfollowed_terms
from traffic_opt_adapters.bxf.usage import read_blackouts
from traffic_opt_adapters.bxf.windows import read_windows


def read(source: Source, site: Site, settings: Settings) -> Log:
    schedule = open_schedule(source, site, settings)
    check_count(source.path, "breaks", len(schedule.runs))
    day = schedule.timeline.day
    findings = [*schedule.timeline.findings, *_duplicates(schedule), *_overlaps(schedule)]
    findings += unfollowed_terms(schedule, settings)
    avails = Avails(schedule)
    try:
        events = [event for event in schedule.events if event.is_item]
        items = _items(schedule, events, settings, findings)
        blackouts = read_blackouts(events, items, day, findings)
        log = Log(
            channel=schedule.channel,
            day=day,
            format=FORMAT,
            timed=True,
            breaks=tuple(
                Break(
                    id=run.id,
                    start=run.start,
                    length=run.length,
                    program=run.program,
                    items=tuple(item.id for item in run.items),
                    extra=avails.columns(run),
                )
                for run in schedule.runs
            ),
            **Log.by_kind(items),
            blackouts=tuple(blackouts),
            findings=tuple(findings),
        )
    except ValidationError as error:
        raise InputError.from_validation(source.path, error) from None
    keep_for_writing(schedule, source, site, settings)
    return log


def _items(
    schedule: Schedule, events: Sequence[Event], settings: Settings, findings: list[Finding]
) -> list[Item]:
    mark_stays(schedule)
    run_of = {item: run for run in schedule.runs for item in run.items}
    edges, items = Edges(schedule), []
    for event in events:
        run, windows = run_of[event], []
        try:
            if event.kind != "fixed":
                windows = edges.windows_for(event, run, read_windows(event, schedule.timeline))
        except ValueError as error:
            findings.append(unreadable(event, error))
        items.append(read_item(event, settings, findings, windows, run.program))
    return items


def _duplicates(schedule: Schedule) -> Iterator[Finding]:
    by_id: dict[str, list[Event]] = {}
    for event in schedule.events:
        if event.airs and event.file_id:
            by_id.setdefault(event.file_id.lower(), []).append(event)
    for events in by_id.values():
        if len(events) > 1 and (items := tuple(event.id for event in events if event.is_item)):
            times = ", ".join(schedule.timeline.day.label(event.start) for event in events[:10])
            yield Finding(
                rule="duplicate id",
                message=f"The events at {times} share the id {events[0].file_id}.",
                remedy="Give each event an id of its own.",
                items=items,
            )


def _overlaps(schedule: Schedule) -> Iterator[Finding]:
    run_of = {item: run for run in schedule.runs for item in run.items}
    label = schedule.timeline.day.label
    latest = None
    for event in (event for event in schedule.events if event.airs):
        if latest and event.start < latest.end:
            runs = list(dict.fromkeys(run_of[one] for one in (latest, event) if one in run_of))
            yield Finding(
                kind="fault" if runs else "warning",
                rule="overlapping events",
                message=f"The event at {label(event.start)} starts {format_length(latest.end - event.start)} "
                f"before the one at {label(latest.start)} ends.",
                remedy="Correct the start or the length in the traffic system.",
                items=tuple(item.id for run in runs for item in run.items),
                break_id=runs[0].id if runs else None,
            )
        if latest is None or event.end > latest.end:
            latest = event
