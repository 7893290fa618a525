"""A sales plan's figures as a flowchart of shows by weeks, alone or against another version."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

Figures = Mapping[str, Any]
Place = tuple[str | None, str | None, int | None]
"""A show, a week and a length. In a bar, None stands for any."""


class FlowCell(NamedTuple):
    units: int
    change: int
    """Against the other version."""
    mark: str
    """`pinned`, `barred`, `sold-out` or nothing."""
    unsold: float


class FlowLine(NamedTuple):
    show: str
    seconds: int
    cells: Sequence[FlowCell]
    dollars: float


class Flowchart(NamedTuple):
    weeks: Sequence[dt.date]
    lines: Sequence[FlowLine]


def units_by_place(cells: Iterable[Figures]) -> dict[Place, int]:
    return {(cell["show"], cell["week"], cell["seconds"]): cell["units"] for cell in cells}


def covers(bar: Place, place: Place) -> bool:
    return all(part in (None, own) for part, own in zip(bar, place, strict=True))


def in_words(place: Place, units: int | None) -> str:
    """A pin, a bar if `units` is 0, or the end of either if it is None."""
    show, week, seconds = place
    what = ", ".join(filter(None, (show, week and f"week of {week}", f":{seconds}s" if seconds else "")))
    return f"{what} {'freed' if units is None else f'pinned at {units}' if units else 'barred'}"


def flowchart(figures: Figures, before: Figures | None = None) -> Flowchart:
    """It has a line for each show and length that is bought, or that has a pin or a bar of its own."""
    sheet, units = figures["sheet"], Counter(units_by_place(figures["plan"]))
    earlier = Counter(units_by_place(before["plan"])) if before else units
    pins = units_by_place(sheet["pins"])
    bars = [place for place, count in pins.items() if not count]
    unsold = {show: dict(zip(sheet["weeks"], left, strict=True)) for show, left in sheet["unsold"].items()}
    weeks = sorted({*sheet["weeks"], *(str(week) for _, week, _ in earlier)})
    lines = {(show, seconds or sheet["lengths"][0]) for show, _, seconds in (*units, *earlier, *pins) if show}
    dollars: Counter[tuple[str, int]] = Counter()
    for held in figures["plan"]:
        dollars[held["show"], held["seconds"]] += held["dollars"]

    def cell(show: str, week: str, seconds: int) -> FlowCell:
        place, left = (show, week, seconds), unsold.get(show, {}).get(week)
        barred = any(covers(bar, place) for bar in bars)
        mark = "pinned" if pins.get(place) else "barred" if barred else "sold-out" if left == 0 else ""
        return FlowCell(units[place], units[place] - earlier[place], mark, left or 0)

    return Flowchart(
        list(map(dt.date.fromisoformat, weeks)),
        [
            FlowLine(show, seconds, [cell(show, week, seconds) for week in weeks], dollars[show, seconds])
            for show, seconds in sorted(lines, key=lambda line: (line[0], -line[1]))
        ],
    )
