"""Reads a file of any kind, only to say what was understood of it."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from traffic_opt.base.clock import format_clock, format_length
from traffic_opt.base.errors import SEE_INSPECT, InputError, PluginError, SeveralLogsError
from traffic_opt.model import Frozen, Item, Log, Spot
from traffic_opt.model.source import Source
from traffic_opt.model.table_reading import TableReading
from traffic_opt.plugins.manager import Plugins
from traffic_opt.ratings.library import FOLDER

FIRST_ROWS = 5
_UNKNOWN = "It is in no format that is known."
_OF_A_SPOT = ("id", "advertiser", "contract", "house_number", "copy_code", "title")


class Reading(Frozen):
    """A file as one kind: a "log", an "as-run" or "ratings"."""

    kind: str
    refusal: str | None = None
    about: str = ""
    """Its channels and dates."""
    counts: dict[str, int] = {}  # noqa: RUF012
    first_rows: tuple[dict[str, str], ...] = ()
    warnings: tuple[str, ...] = ()
    table: TableReading | None = None


def inspect_file(source: Source, plugins: Plugins) -> list[Reading]:
    """Each way in which the file reads. If there is none, the ways that it comes nearest to."""
    plugins.require_all()
    if not source.data.strip():
        raise InputError(source.path, None, "it is empty")
    spots = [_attempt("log", _as_a_log, source, plugins), _attempt("as-run", _as_an_as_run, source, plugins)]
    among_ratings = FOLDER in source.path.resolve().parts[-3:-1]
    if not among_ratings and any(one.refusal is None for one in spots):
        return [one for one in spots if one.refusal is None or one.table]
    ratings = _attempt("ratings", _as_ratings, source, plugins)
    if among_ratings or ratings.refusal is None:
        return [ratings]
    if _columns_known(ratings) > max(map(_columns_known, spots)):
        # A map that is meant for other files leaves a log with few columns, and its refusal says so.
        return [*(one for one in spots if one.refusal != _UNKNOWN), ratings]
    return spots if any(map(_columns_known, spots)) or ratings.table is None else [*spots, ratings]


def _columns_known(reading: Reading) -> int:
    return sum(bool(taken_for) for *_, taken_for in reading.table.columns) if reading.table else 0


def _attempt(
    kind: str, read: Callable[[Source, Plugins], dict[str, Any] | None], source: Source, plugins: Plugins
) -> Reading:
    try:
        found = read(source, plugins) or {"refusal": _UNKNOWN}
    except InputError as error:
        found = {"refusal": str(error).removesuffix(SEE_INSPECT)}
    for plugin, table in plugins.each("describe_table", source=source, kind=kind):
        if not isinstance(table, TableReading):
            raise PluginError(plugin, f"describe_table gave {table!r:.60}, not a TableReading")
        # What no column gives may have come from an option or the file's name.
        return Reading(kind=kind, table=table if "refusal" in found else table.replace(missing=()), **found)
    return Reading(kind=kind, **found)


def _listed(names: Sequence[str]) -> str:
    names = list(dict.fromkeys(names))
    return ", ".join(names[:10]) + (f" and {len(names) - 10} more" if len(names) > 10 else "")


def _cells(item: Item) -> dict[str, str]:
    return {"length": format_length(item.length)} | {name: getattr(item, name, "") for name in _OF_A_SPOT}


def _as_a_log(source: Source, plugins: Plugins) -> dict[str, Any] | None:
    several = ""
    try:
        log: Log | None = plugins.first("read_log", source=source)
    except SeveralLogsError as error:
        channel, date = error.choices[0]
        log = plugins.first("read_log", source=replace(source, channel=channel, date=str(date)))
        several = f", the first of {len(error.choices)} logs. --channel and --date choose another"
    if log is None:
        return None
    placed = ((brk, log.item_by_id[name]) for brk in log.breaks for name in brk.items)
    counts = {"breaks": len(log.breaks), "spots": len(log.spots), "fillers": len(log.fillers)}
    return {
        "about": f"{log.channel} on {log.day.date}{several}",
        "counts": counts | {"fixed_items": len(log.item_by_id) - len(log.spots) - len(log.fillers)},
        "first_rows": [
            {"break": log.day.label(brk.start), "kind": _kind(item), **_cells(item)}
            for brk, item in islice(placed, FIRST_ROWS)
        ],
        "warnings": [f"{one.message} {one.remedy}".strip() for one in log.findings],
    }


def _kind(item: Item) -> str:
    return "spot" if isinstance(item, Spot) else type(item).__name__.lower().removesuffix("item")


def _as_an_as_run(source: Source, plugins: Plugins) -> dict[str, Any] | None:
    if not (days := plugins.first("read_as_run", source=source)):
        return None
    airings = [(day, airing) for day in days for airing in day.airings]
    aired, dates = Counter(airing.aired for _, airing in airings), sorted({day.day.date for day in days})
    span = f"from {dates[0]} to {dates[-1]}" if dates[1:] else f"on {dates[0]}"
    return {
        "about": f"{_listed([day.channel for day in days])} {span}",
        "counts": {"days": len(dates), "aired": aired[True], "missed": aired[False]},
        "first_rows": [
            {"channel": day.channel, "date": str(day.day.date), "start": day.day.label(airing.start)}
            | {"aired": "yes" if airing.aired else "no", **_cells(airing.spot), "id": ""}
            for day, airing in airings[:FIRST_ROWS]
        ],
        "warnings": [f"{message}. {remedy}" for day in days for message, remedy in day.warnings],
    }


def _figure(value: float) -> str:
    return "missing" if math.isnan(value) else f"{value:,.10g}"


def _as_ratings(source: Source, plugins: Plugins) -> dict[str, Any] | None:
    from traffic_opt.ratings.tidy import summary

    if (ratings := plugins.first("read_ratings", source=source)) is None:
        return None
    found = summary(ratings)
    whose = [_listed(found[label]) for label in ("stations", "demos") if found[label]]
    return {
        "about": "; ".join([*whose, " to ".join(dict.fromkeys(found["dates"]))]),
        "counts": {name: found[name] for name in ("observations", "missing", "averages")},
        "first_rows": [
            {"station": row["station"], "date": f"{row['date']:%Y-%m-%d}"}
            | {edge: format_clock(int(row[edge])) for edge in ("start", "end")}
            | {"demo": row["demo"], "program": row["program"], ratings.unit: _figure(row["value"])}
            for row in ratings.table.head(FIRST_ROWS).to_dict("records")
        ],
        "warnings": found["warnings"],
    }
