"""A spot table as a log."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from traffic_opt.api import SECOND, Break, Finding, Log, SeveralLogsError, Site, Source, format_length
from traffic_opt.tables import Table, cell_text, check_count
from traffic_opt_adapters.spot_table.breaks import find_breaks
from traffic_opt_adapters.spot_table.columns import spot_headings
from traffic_opt_adapters.spot_table.days import Day, find_days, listed
from traffic_opt_adapters.spot_table.events import Event, read_events
from traffic_opt_adapters.spot_table.left_out import is_an_event, is_labeled_total, warn_of
from traffic_opt_adapters.spot_table.opening import SpotTable, open_table
from traffic_opt_adapters.spot_table.settings import FORMAT, Settings
from traffic_opt_adapters.spot_table.statuses import unused_statuses


def one_day(table: Table, source: Source, site: Site, settings: Settings) -> Day:
    days = find_days(table, source, site, settings)
    if len(days) > 1:
        cause = f"it holds several logs. Choose a channel and a date from: {listed(days)}"
        raise SeveralLogsError(source.path, cause, [(day.channel, day.day.date) for day in days])
    return days[0]


def read(source: Source, site: Site, settings: Settings) -> Log | None:
    if (opened := open_table(source, site, settings)) is None:
        return None
    table = opened.table
    day = one_day(table, source, site, settings)
    check_count(source.path, "items", len(day.rows))
    events = read_events(day, settings)
    found = find_breaks(day, events)
    items = [*(event.item() for event in events), *(gap for one in found for gap in one.gaps())]
    breaks = [one.as_break() for one in found]
    check_count(source.path, "breaks", len(breaks))
    return Log(
        channel=day.channel,
        day=day.day,
        format=FORMAT,
        timed=True,
        breaks=tuple(breaks),
        **Log.by_kind(items),
        own_columns={"spot": headings} if (headings := spot_headings(table, settings)) else {},
        findings=(
            *_warnings(opened),
            *_overlaps(day, breaks),
            *_doubts(events),
            *unused_statuses(events, settings),
        ),
    )


def _warnings(opened: SpotTable) -> Iterator[Finding]:
    for message, remedy in opened.encoding_warnings:
        yield Finding(kind="warning", rule="encoding", message=message, remedy=remedy)
    if unread := opened.unread_sheets():
        opened.warn(unread, "Move order tables to orders.xlsx. Hide or delete any other sheet.")
    # Without a header, a line that is out of its columns has neither a time nor a length.
    unsure = (row for row in opened.table if not opened.has_header or cell_text(row.cell("length")))
    warn_of([row for row in unsure if not is_an_event(row) and not is_labeled_total(row)], opened.warn)
    for message, remedy in opened.warn.said:
        yield Finding(kind="warning", rule="unread input", message=f"{message}.", remedy=remedy)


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
