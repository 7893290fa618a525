"""What was understood of a file, on the screen."""

from collections.abc import Sequence
from typing import Any

from traffic_opt.cli.render.terminal import Screen, print_json
from traffic_opt.model.table_reading import TableReading
from traffic_opt.pipeline.inspection import Reading

_KINDS = {"log": "As a log", "as-run": "As an as-run log", "ratings": "As ratings"}
_COLUMN_KEYS = ("number", "heading", "example", "taken_for")
_MOST_WARNINGS = 10
_WIDEST_CELL = 40


def _as_json(reading: Reading) -> dict[str, Any]:
    table = reading.table or TableReading(columns=())
    columns = [dict(zip(_COLUMN_KEYS, column, strict=True)) for column in table.columns]
    return reading.model_dump(exclude={"table"}) | table.model_dump() | {"columns": columns}


def show_inspection(readings: Sequence[Reading], as_json: bool) -> None:
    if as_json:
        print_json({"readings": list(map(_as_json, readings))})
        return
    screen = Screen()
    for reading in readings:
        _show_outcome(screen, reading)
    # A log and an as-run log share one map, so that of the reading that fared best is enough.
    spots = [one for one in readings if one.table and one.kind != "ratings"]
    best = sorted(spots, key=lambda one: one.refusal is None)[-1:]
    for reading in (*best, *(one for one in readings if one.kind == "ratings")):
        if reading.table:
            _show_table(screen, reading.table, _KINDS[reading.kind].lower())


def _show_outcome(screen: Screen, reading: Reading) -> None:
    if reading.refusal is not None:
        screen.heading(f"{_KINDS[reading.kind]}: refused")
        screen.line(reading.refusal)
        return
    screen.heading(f"{_KINDS[reading.kind]}: {reading.about}")
    counts = (f"{name.replace('_', ' ')} {count:,}" for name, count in reading.counts.items())
    screen.line(f"{', '.join(counts).capitalize()}.")
    for warning in reading.warnings[:_MOST_WARNINGS]:
        screen.line(f"Warning: {warning}")
    if more := reading.warnings[_MOST_WARNINGS:]:
        screen.line(f"There are {len(more)} more warnings, which --json lists.")
    rows = reading.first_rows
    names = [name for name in (rows[0] if rows else ()) if any(row[name] for row in rows)]
    header = [name.replace("_", " ").capitalize() for name in names]
    screen.table("The first rows, as read", header, [[row[name] for name in names] for row in rows])


def _show_table(screen: Screen, table: TableReading, as_kind: str) -> None:
    rows = [
        (str(number), heading[:_WIDEST_CELL], example[:_WIDEST_CELL], taken_for or "-")
        for number, heading, example, taken_for in table.columns
    ]
    header = f"the header is in {table.place}" if table.place else "there is no header"
    screen.table(f"Columns {as_kind} ({header})", ("No.", "Heading", "Example", "Taken for"), rows, right=[0])
    if table.missing:
        screen.heading(f"No column gives: {', '.join(table.missing)}.")
    if table.settings:
        screen.heading("To read such files your own way, correct this and put it in traffic-opt.toml:")
        for line in table.settings.splitlines():
            screen.line(line)
