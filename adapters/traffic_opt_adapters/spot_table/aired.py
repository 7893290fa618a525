"""A spot table as as-run days."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

from traffic_opt.api import MINUTE, Airing, AsRun, InputError, Site, Source, Spot, Ticks, name_key
from traffic_opt.tables import Row, Table, cell_text
from traffic_opt_adapters.spot_table.aired_days import find_aired_days, has_no_time
from traffic_opt_adapters.spot_table.breaks import find_breaks, gives_break_starts
from traffic_opt_adapters.spot_table.cells import length_in
from traffic_opt_adapters.spot_table.columns import Warn
from traffic_opt_adapters.spot_table.counts import rows_counted_as_none
from traffic_opt_adapters.spot_table.days import Day
from traffic_opt_adapters.spot_table.events import Event, kind_of, matches, read_events
from traffic_opt_adapters.spot_table.headings import heading_key
from traffic_opt_adapters.spot_table.left_out import listed_rows
from traffic_opt_adapters.spot_table.opening import open_table
from traffic_opt_adapters.spot_table.settings import Settings
from traffic_opt_adapters.spot_table.statuses import listed_counts, rows_flagged_as_missed, says_missed

_LONGEST_SPOT = 3 * MINUTE
_SIGNS_OF_A_SALE = ("contract", "rate", "advertiser", "copy_code")
_TO_THE_MINUTE = re.compile(r"(?:\S+ )?\d\d?[:.h]?\d\d ?(?:[apx]m?)?|\d\d? ?[apx]m?", re.IGNORECASE)


def read_aired(source: Source, site: Site, settings: Settings) -> list[AsRun] | None:
    if (opened := open_table(source, site, settings, as_run=True)) is None:
        return None
    table, warn = opened.table, opened.warn
    if unread := opened.unread_sheets():
        warn(unread, "Save each sheet of spots as a file of its own.")
    from_playout = keep_media_events(table, settings, warn)
    days = find_aired_days(table, source, site, settings, warn)
    rows = [one.row for day in days for one in day.rows]
    kinds = _kinds(rows, table, settings, warn)
    flagged = rows_flagged_as_missed(table, settings)
    spots = [row for row in rows if kind_of(row, settings) == "commercial" and row.line not in flagged]
    ran = [row for row in spots if not (has_no_time(row) or says_missed(row.text("status"), settings))]
    flagged |= rows_counted_as_none(ran, table, warn)
    if "status" in table.columns or any(map(has_no_time, rows)):
        _warn_of_statuses([row for row in spots if row.line not in flagged], settings, warn)
    _check_rates(rows, table, warn)
    whole = from_playout or bool(kinds - {"commercial"})
    reader = _AiringReader(rows, settings, flagged, _LONGEST_SPOT if from_playout and not kinds else None)
    found = [
        AsRun(channel=day.channel, day=day.day, airings=tuple(reader.airings(day)), partial=not whole)
        for day in days
    ]
    found = [day for day in found if day.airings] or found
    return [found[0].replace(warnings=(*opened.encoding_warnings, *warn.said)), *found[1:]]


def keep_media_events(table: Table, settings: Settings, warn: Warn) -> bool:
    """Playout reports an item once for each device. The switcher's and the graphics' rows are not airings."""
    headed = (at for at, heading in enumerate(table.header) if heading_key(heading) in ("event", "eventtype"))
    for index in headed:
        if media := [row for row in table if name_key(cell_text(row.cell(index))) == "media event"]:
            table.rows = media
            if "kind" not in settings.columns:
                table.columns.pop("kind", None)  # its type is primary or secondary
                warn(
                    "nothing says which clips are commercials, so each of three minutes or less is posted",
                    'Map `kind` to the column of ids, and set `commercial` to their pattern, such as "COM*".',
                )
            return True
    return False


def _kinds(rows: Sequence[Row], table: Table, settings: Settings, warn: Warn) -> set[str]:
    """What the rows are. A post log's `Type` may only say how a spot was sold, such as cash or bonus."""
    if "kind" not in table.columns:
        return set()
    examples = {row.cell("kind"): row for row in rows}.values()
    kinds = {row.text("kind"): kind_of(row, settings) for row in examples}
    unknown = {text for text, kind in kinds.items() if kind == "fixed" and not matches(text, settings.fixed)}
    sold = [row for row in rows if row.text("kind") in unknown and any(map(row.text, _SIGNS_OF_A_SALE))]
    if sold and "commercial" not in settings.model_fields_set:
        listed = ", ".join(sorted({repr(row.text("kind")) for row in sold})[:10])
        remedy = "Set `commercial` under [plugins.spot_table] to the kinds that are paid spots."
        if len(unknown) == len(kinds):
            del table.columns["kind"]
            warn(f"every row is posted as a spot, though its kinds are {listed}", remedy)
            return set()
        warn(f"the kinds {listed} are not known as spots, so {listed_rows(sold)} did not count", remedy)
        return {kind for text, kind in kinds.items() if text not in unknown}
    # A bonus spot is no sign of the whole station's log, as a promo is.
    of_sales = {row.text("kind") for row in sold}
    return {kind for text, kind in kinds.items() if text not in of_sales}


def _check_rates(rows: Sequence[Row], table: Table, warn: Warn) -> None:
    """Post logs write N/C for a bonus spot, and a credit as a negative rate. Neither stops a posting."""
    unread = set()
    for cell, row in {row.cell("rate"): row for row in rows}.items():
        with suppress(InputError):
            if 0 <= (row.number("rate") or 0) <= 1e10:
                continue
        unread.add(cell)
    if odd := [row for row in rows if row.cell("rate") in unread] if unread else []:
        warn(
            f"the rate is not a price in {listed_rows(odd)}, and was taken as 0", "Delivery is not affected."
        )
        index = table.columns["rate"]
        for row in odd:
            row.cells = [*row.cells[:index], "", *row.cells[index + 1 :]]


def _warn_of_statuses(rows: Sequence[Row], settings: Settings, warn: Warn) -> None:
    counts = Counter(row.text("status") for row in rows if not has_no_time(row))
    unknown = {
        status: count
        for status, count in counts.items()
        if status and not (matches(status, settings.aired) or says_missed(status, settings))
    }
    if counts[""] and any(matches(status, settings.aired) for status in counts if status):
        unknown[""] = counts[""]
    if unknown:
        listed = listed_counts(unknown)
        remedy = "List each under `aired` or `not_aired` in [plugins.spot_table], and post again."
        warn(f"spots with a status that is not known were counted as aired: {listed}", remedy)
    if silent := [row for row in rows if has_no_time(row) and not row.text("status")]:
        warn(f"no air time is given in {listed_rows(silent)}, which counts as missed", "Check that it is so.")


class _AiringReader:
    def __init__(
        self, rows: Sequence[Row], settings: Settings, flagged: set[int], longest: Ticks | None
    ) -> None:
        self.rows, self.settings, self.flagged, self.longest = rows, settings, flagged, longest
        self._missed: dict[str, bool] = {}

    def _aired(self, row: Row) -> bool:
        if (status := row.text("status")) not in self._missed:
            self._missed[status] = says_missed(status, self.settings)
        return not (self._missed[status] or has_no_time(row) or row.line in self.flagged)

    def _length(self, row: Row) -> Ticks:
        """A missed spot may have none. It is then as long as the others of its order, if they agree."""
        for column in ("length", "aired_length"):
            if (length := length_in(row, column, exact=False)) is not None:
                return length
        if self._aired(row):
            return row.need(row.length, "length")
        alike = (one for one in self.rows if one.cell("contract") == row.cell("contract"))
        examples = {one.cell("length"): one for one in alike}.values()
        lengths = {length_in(one, "length", exact=False) for one in examples} - {None}
        return (lengths.pop() or 0) if len(lengths) == 1 else 0

    def airings(self, day: Day) -> Iterator[Airing]:
        events = read_events(day, self.settings, self._length)
        last: dict[tuple[Ticks, str, str], Ticks] = {}
        for event, start in _starts(day, events):
            if event.kind != "commercial" or (self.longest and event.length > self.longest):
                continue
            row, spot = event.row, event.item()
            assert isinstance(spot, Spot)
            key = start, event.name, row.text("zone")
            # Twins in one minute are two spots, unless the file has the seconds to show a repeated record.
            if key in last and (has_no_time(row) or _TO_THE_MINUTE.fullmatch(row.text("start"))):
                start = start if row.id("id") else last[key]
            last[key] = start + max(event.length, 1)
            aired = self._aired(row)
            ran = length_in(row, "aired_length", exact=False) if aired else None
            yield Airing(
                spot=spot,
                start=start,
                aired=aired,
                aired_length=None if ran == spot.length else ran,
                status=row.text("status"),
                zone=row.text("zone"),
                program=event.program,
            )


def _starts(day: Day, events: Sequence[Event]) -> Iterator[tuple[Event, Ticks]]:
    """Where each row gives its break's start, the lengths give the spots' own."""
    shared = gives_break_starts(events)
    if not shared:
        yield from ((event, event.start) for event in events)
        return
    for run in (run for one in find_breaks(day, events) for run in one.runs):
        time = run[0].start
        for event in run:
            yield event, time
            time += event.length
