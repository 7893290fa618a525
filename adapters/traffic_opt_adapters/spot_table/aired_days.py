"""Sorting an as-run table's rows into channels and broadcast days, missed spots and all."""

import re
from collections.abc import Sequence
from itertools import pairwise

from traffic_opt.api import DAY, HOUR, InputError, Site, Source, format_clock, name_key
from traffic_opt.tables import Row, Table, cell_text
from traffic_opt_adapters.spot_table.cells import has_its_date, starts_with_a_figure, time_in
from traffic_opt_adapters.spot_table.columns import Warn
from traffic_opt_adapters.spot_table.dating import Dates, Timed, read_clocks, settle_date_order
from traffic_opt_adapters.spot_table.days import Day, by_channel, in_days, on_the_date, small_hours
from traffic_opt_adapters.spot_table.events import matches
from traffic_opt_adapters.spot_table.headings import heading_key
from traffic_opt_adapters.spot_table.left_out import is_labeled_total, names_an_item, warn_of
from traffic_opt_adapters.spot_table.settings import Settings

# Many US stations start their day at 5:00, and none ends it much later.
_EARLIEST_MORNING = 5 * HOUR
_CAPTION = re.compile(r"(?:property|station|network|channel) ?: *(\S.*)", re.IGNORECASE)
_NO_TIME = ("", "-", "--", "---", "n/a", "na", "tbd", "null", "none")


def has_no_time(row: Row) -> bool:
    cell = row.cell("start")
    return not starts_with_a_figure(cell) and name_key(cell_text(cell)) not in ("noon", "midnight")


def find_aired_days(table: Table, source: Source, site: Site, settings: Settings, warn: Warn) -> list[Day]:
    _channels_from_captions(table)
    spots: list[Row] = []
    others: list[Row] = []
    for row in table:
        is_a_spot = not has_no_time(row) or (names_an_item(row) and not is_labeled_total(row))
        (spots if is_a_spot else others).append(row)
    warn_of(others, warn)
    settle_date_order(table, warn)
    days, dates, early = [], Dates(table, source, settings), []
    for channel, rows in by_channel(table, spots, source, settings).items():
        clocked = [row for row in rows if not has_no_time(row)]
        clocks = read_clocks(clocked, site, exact=False) if clocked else []
        timed = [Timed(row, dates.of(row), clock) for row, clock in zip(clocked, clocks, strict=True)]
        meaning = settings.dates or (_small_hours(timed, table, site) if timed else "calendar")
        if not settings.dates and meaning == "calendar" and "date" in table.columns:
            early += [one for one in timed if one.clock < site.day_start]
        timed += [_when_due(row, dates, timed, site, settings) for row in rows if has_no_time(row)]
        days += in_days(channel, timed, site, meaning)
    if early:
        warn(
            f"spots before {format_clock(site.day_start)[:5]} count for the broadcast day before their date, "
            f"such as row {early[0].row.line} ({len(early)} in all)",
            "If that is wrong, set `day_start`, or `dates` under [plugins.spot_table].",
        )
    return on_the_date(days, source)


def _channels_from_captions(table: Table) -> None:
    """A report of several stations may name each once, in a line above its rows."""
    if "channel" in table.columns:
        return
    captions = {
        line: match[1]
        for line, cells in zip(table.sheet.lines, table.sheet.rows, strict=True)
        if cells.count("") >= len(cells) - 2
        if (match := _CAPTION.fullmatch(" ".join(filter(None, map(cell_text, cells)))))
    }
    if len(set(captions.values())) < 2:
        return
    width = table.columns["channel"] = max(map(len, table.sheet.rows))
    table.header += [""] * (width - len(table.header)) + ["channel"]
    lines, name = sorted(captions, reverse=True), ""
    table.rows = [row for row in table if row.line not in captions]
    for row in table:
        while lines and lines[-1] < row.line:
            name = captions[lines.pop()]
        row.cells = [*row.cells, *[""] * (width - len(row.cells)), name]


def _small_hours(rows: list[Timed], table: Table, site: Site) -> str:
    """Post logs are often in no order, so their headings and cells are asked too."""
    early = [one for one in rows if one.clock < site.day_start]
    if not early:
        return "opening"
    stamped = all(has_its_date(one.row.cell("start")) for one in early)
    heading = heading_key(table.header[table.columns["date"]]) if "date" in table.columns else ""
    if stamped and heading and all((one.row.date("start") or one.date) > one.date for one in early):
        return "broadcast"
    mornings = min(one.clock for one in early) >= _EARLIEST_MORNING
    try:
        shown = small_hours(rows, site)
    except InputError:
        if mornings or stamped or heading == "calendardate":
            return "calendar"
        if heading == "broadcastdate":
            return "broadcast"
        raise
    if shown == "broadcast":
        # Rows that are sorted by line may step back by chance. Nothing then follows them on their date.
        return "calendar" if mornings and not _end_their_dates(rows, early) else shown
    if heading == "broadcastdate" and not mornings and not _open_their_dates(rows, early):
        return "broadcast"
    return shown


def _end_their_dates(rows: Sequence[Timed], early: Sequence[Timed]) -> bool:
    last = {one.date: one for one in rows}
    in_order = all(one.date <= two.date for one, two in pairwise(rows))
    return in_order and all(last[one.date] in early for one in early)


def _open_their_dates(rows: Sequence[Timed], early: Sequence[Timed]) -> bool:
    """Whether a later time follows one in the small hours on its date."""
    last = {one.date: one for one in rows}
    return any(last[one.date] not in early for one in early)


def _when_due(row: Row, dates: Dates, timed: Sequence[Timed], site: Site, settings: Settings) -> Timed:
    """A missed spot with no scheduled time is put at the start of its day."""
    text, status = name_key(row.text("start")), row.text("status")
    said_missed = matches(status, settings.not_aired) or matches(text, settings.not_aired)
    if not said_missed and (text not in _NO_TIME or matches(status, settings.aired)):
        row.need(row.time, "start")
    due = time_in(row, "scheduled_start", exact=False)
    undated = not dates.in_parts and row.cell(dates.column) == row.cell("scheduled_date") == ""
    if undated and timed:  # it counts in the file's flight all the same
        nearest = min(timed, key=lambda one: (one.row.line > row.line, abs(one.row.line - row.line)))
        return Timed(row, nearest.date, max(nearest.clock, site.day_start))
    return Timed(row, dates.of(row), site.day_start if due is None or due >= 2 * DAY else due)
