"""A grid and its what-ifs as tables and sentences, for a programming director."""

from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from typing import Any

from traffic_opt.api import PlanningTable
from traffic_opt_plugins.program_grid.checking import empty_slots, in_order, slots_of
from traffic_opt_plugins.program_grid.model import DAYS, Case, Grid, Placement, Scores, Slot, clock, listed
from traffic_opt_plugins.program_grid.solving import Solution

Lines = Sequence[Mapping[str, Any]]


def rounded(value: float, scores: Scores) -> float:
    return round(value) if scores.unit == "dollars" else round(value, 3) + 0.0  # never -0.0


def amount(value: float, scores: Scores) -> str:
    return (
        f"{'-' if round(value) < 0 else ''}${abs(value):,.0f}"
        if scores.unit == "dollars"
        else (f"{rounded(value, scores):,.3f} {scores.unit}")
    )


def span(low: float, high: float, scores: Scores) -> str:
    return f"{amount(low, scores).removesuffix(' ' + scores.unit)} to {amount(high, scores)}"


def against(value: float, other: float, name: str, scores: Scores) -> str:
    change = value - other
    if not rounded(change, scores):
        return f"the same as {name}"
    share = f" ({abs(change / other):.2%})" if other > 0 else ""
    return f"{amount(abs(change), scores)}{share} {'more' if change > 0 else 'less'} than {name}"


def summary(case: Case, scores: Scores, best: Solution, base: float) -> list[str]:
    versus = ", " + against(best.score, base, "today's", scores) if case.today else ""
    lines = [f"The best grid scores {amount(best.score, scores)}{versus}."]
    if best.optimal:
        lines.append("No grid that keeps the restrictions scores more.")
    else:
        limit = "" if best.bound is None else f" No grid as full scores over {amount(best.bound, scores)}."
        lines.append(f"The time limit came before it was proved best.{limit}")
    if case.today:
        lines.append(
            f"{len(set(case.today) & set(best.grid))} of today's {len(case.today)} airings stay in place."
        )
    if left_out := sorted(set(case.show) - {placed.show for placed in best.grid}):
        lines.append(f"Left off the air: {listed(left_out)}.")
    if empty := empty_slots(case, best.grid):
        lines.append(
            f"The shows and restrictions leave these slots empty: {listed([str(s) for s in empty])}."
        )
    return lines


def week_table(title: str, case: Case, scores: Scores, grid: Grid) -> PlanningTable:
    """Each slot is shaded by its share of its show's value."""
    names: dict[Slot, str] = {}
    worth: dict[Slot, float] = {}
    for placed in grid:
        slots = slots_of(case, placed)
        names |= dict.fromkeys(slots, f"({placed.show})") | {placed.start: placed.show}
        worth |= dict.fromkeys(slots, scores.values.get(placed, 0.0) / len(slots))
    low, high = min(worth.values(), default=0), max(worth.values(), default=0)
    shade = {slot: (value - low) / (high - low or 1) for slot, value in worth.items()}
    days = list(dict.fromkeys(slot.day for slot in case.week.slots))
    times = sorted({slot.minute for slot in case.week.slots})
    return PlanningTable(
        title,
        ["Time", *(DAYS[day] for day in days)],
        [[clock(minute), *(names.get(Slot(day, minute), "") for day in days)] for minute in times],
        [[None, *(shade.get(Slot(day, minute)) for day in days)] for minute in times],
        note="A name in brackets is a show that continues.",
    )


def airing(placed: Placement, minutes: int) -> dict[str, Any]:
    show, start = placed
    return {"show": show, "day": DAYS[start.day], "start": clock(start.minute), "minutes": minutes}


def airings(case: Case, grid: Grid) -> list[dict[str, Any]]:
    return [airing(placed, case.show[placed.show].minutes) for placed in in_order(grid)]


def _starts(starts: Sequence[Slot]) -> str:
    """A run of days at one time is written as Mon-Fri 19:00."""
    parts = []
    ordered = sorted(starts, key=lambda start: (start.minute, start.day))
    for (minute, _), run in groupby(enumerate(ordered), lambda pair: (pair[1].minute, pair[1].day - pair[0])):
        first, *rest = (DAYS[start.day] for _, start in run)
        parts.append(f"{first}{'-' + rest[-1] if rest else ''} {clock(minute)}")
    return ", ".join(parts)


def moves_table(case: Case, grid: Grid, aired: Callable[[Placement], int] | None = None) -> PlanningTable:
    """`aired` says how often the history has a placement."""
    rows = []
    for show in sorted({placed.show for placed in set(grid).symmetric_difference(case.today)}):
        before, after = ([start for name, start in one if name == show] for one in (case.today, grid))
        rows.append([show, _starts(before) or "off the air", _starts(after) or "off the air"])
        if aired:
            rows[-1].append(_starts([s for s in after if s not in before and not aired(Placement(show, s))]))
    return PlanningTable("Moves", ["Show", "Today", "Best grid", *["Never aired at"] * bool(aired)], rows)


def _proved(line: Mapping[str, Any]) -> str:
    return {True: "yes", False: "no", None: ""}[line["optimal"]]


def comparison_table(lines: Lines, objectives: Mapping[str, Scores]) -> PlanningTable:
    def cells(line: Mapping[str, Any], less: Mapping[str, float]) -> list[float]:
        return [rounded(line["scores"][name] - less.get(name, 0), objectives[name]) for name in objectives]

    first = lines[0]
    rows = [[line["grid"].capitalize(), *cells(line, {}), _proved(line)] for line in lines]
    rows += [[f"Change: {line['grid']}", *cells(line, first["scores"]), ""] for line in lines[1:]]
    header = ["Grid", *map(str.capitalize, objectives), "Proved"]
    note = "Each grid is scored by every objective. Changes are from the first row."
    return PlanningTable("Objectives compared", header, rows, note=note)


def prices_table(lines: Lines, scores: Scores) -> PlanningTable:
    header = ["Restriction", "Best without it", "Price", "More slots filled", "Proved"]
    rows = [
        [
            line["restriction"],
            *(rounded(line[key], scores) for key in ("best_without", "price")),
            line["more_slots_filled"],
            _proved(line),
        ]
        for line in lines
    ]
    note = f"What lifting one restriction alone would gain, in {scores.unit}. Prices need not add up."
    return PlanningTable("Price of each restriction", header, rows, note=note)


def noise_table(lines: Lines, scores: Scores) -> PlanningTable:
    header = [
        "Grid",
        "Noise %",
        "Mean gain",
        "Bad week",
        "Good week",
        "Planning loss",
        "Beats today %",
        "Proved",
    ]
    rows = [
        [
            line["grid"].capitalize(),
            line["noise_pct"],
            *(rounded(line[key], scores) for key in ("mean_gain", "low_gain", "high_gain", "planning_loss")),
            line["beats_today_pct"],
            _proved(line),
        ]
        for line in lines
    ]
    note = (
        f"Gains are over today's grid, in {scores.unit}. One week in 20 is worse than the bad week, and "
        "one is better than the good week. Planning loss is the cost of planning on ratings so far off."
    )
    return PlanningTable("Under ratings noise", header, rows, note=note)
