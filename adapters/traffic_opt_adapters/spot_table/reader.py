"""A spot table as a log, or as as-run days."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from traffic_opt.api import (
    SECOND,
    Airing,
    AsRun,
    Break,
    Finding,
    Log,
    SeveralLogsError,
    Site,
    Source,
    Spot,
    format_length,
)
from traffic_opt.tables import Book, Table, check_count, log_warning
from traffic_opt_adapters.spot_table.breaks import find_breaks, gives_break_starts
from traffic_opt_adapters.spot_table.columns import file_warnings, open_table, spot_headings
from traffic_opt_adapters.spot_table.days import Day, find_days, listed
from traffic_opt_adapters.spot_table.events import Event, matches, read_events
from traffic_opt_adapters.spot_table.settings import FORMAT, Settings


def one_day(table: Table, source: Source, site: Site, settings: Settings) -> Day:
    days = find_days(table, source, site, settings)
    if len(days) > 1:
        cause = f"holds several logs. Choose a channel and a date from: {listed(days)}"
        raise SeveralLogsError(source.path, cause, [(day.channel, day.day.date) for day in days])
    return days[0]


def read(source: Source, site: Site, settings: Settings) -> Log | None:
    if (opened := open_table(source, site, settings)) is None:
        return None
    book, table = opened
    day = one_day(table, source, site, settings)
    check_count(source.path, "items", len(day.rows))
    events = read_events(day, settings)
    found = find_breaks(day, events)
    items = [*(event.item() for event in events), *(gap for one in found for gap in one.gaps())]
    breaks = [one.as_break() for one in found]
    check_count(source.path, "breaks", len(breaks))
    assumed = [
        Finding(kind="warning", rule="encoding", message=message, remedy=remedy)
        for message, remedy in file_warnings(source, site)
    ]
    return Log(
        channel=day.channel,
        day=day.day,
        format=FORMAT,
        timed=True,
        breaks=tuple(breaks),
        **Log.by_kind(items),
        own_columns={"spot": headings} if (headings := spot_headings(table, settings)) else {},
        findings=(*assumed, *_unread_sheets(book, table), *_overlaps(day, breaks), *_doubts(events)),
    )


def _unread_sheets(book: Book, table: Table) -> Iterator[Finding]:
    others = (sheet for sheet in book.sheets if sheet is not table.sheet and not sheet.hidden)
    if names := [repr(sheet.name) for sheet in others if sum(len(row) > 1 for row in sheet.rows[:200]) > 1]:
        yield Finding(
            kind="warning",
            rule="unread input",
            message=f"{book.file.name}: only sheet {table.sheet.name!r} was read, not {', '.join(names)}.",
            remedy="Move order tables to orders.xlsx. Hide or delete any other sheet.",
        )


def _overlaps(day: Day, breaks: Sequence[Break]) -> Iterator[Finding]:
    for one, two in pairwise(breaks):
        if one.end - two.start > SECOND:  # a second is only rounding
            overlap = format_length(one.end - two.start)
            yield Finding(
                rule="overlap",
                message=f"Items overlap by {overlap} at {day.day.label(two.start)}.",
                remedy="Correct their starts or lengths.",
                items=(*one.items, *two.items),
                break_id=two.id,
            )


def _doubts(events: Sequence[Event]) -> Iterator[Finding]:
    if not any(event.kind == "commercial" for event in events):
        kinds = ", ".join(sorted({repr(event.row.text("kind")) for event in events})[:10])
        yield Finding(
            kind="warning",
            rule="no spots",
            message=f"No row is a commercial. The kinds are {kinds}.",
            remedy="Set `commercial` under [plugins.spot_table].",
        )
    for event in events:
        if event.id != event.name and event.name == event.row.id("id"):
            yield Finding(
                rule="duplicate id",
                message=f"{event.row.place}: the id {event.name} occurs twice.",
                remedy='Correct it. If the column names copy, map it to house_number, and set id = "".',
                items=(event.name, event.id),
            )


def read_aired(source: Source, site: Site, settings: Settings) -> list[AsRun] | None:
    if (opened := open_table(source, site, settings)) is None:
        return None
    for message, remedy in file_warnings(source, site):
        log_warning(message, remedy)
    return [
        AsRun(channel=day.channel, day=day.day, airings=tuple(_airings(day, settings)))
        for day in find_days(opened[1], source, site, settings)
    ]


def _airings(day: Day, settings: Settings) -> Iterator[Airing]:
    events = read_events(day, settings)
    shared = gives_break_starts(events)
    for run in (run for one in find_breaks(day, events) for run in one.runs):
        time = run[0].start
        for event in run:
            if event.kind == "commercial" and isinstance(spot := event.item(), Spot):
                status = event.row.text("status")
                aired = not matches(status, settings.not_aired)
                yield Airing(spot=spot, start=time if shared else event.start, aired=aired, status=status)
            time += event.length
