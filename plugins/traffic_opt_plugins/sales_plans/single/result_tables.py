"""A finished plan as tables."""

from collections.abc import Iterator, Sequence
from typing import Any

from traffic_opt.api import Holding, PlanningTable
from traffic_opt_plugins.sales_plans.single.outcomes import Outcome
from traffic_opt_plugins.sales_plans.single.schedule import Schedule

_TOTALS = ("Commercials", "30-second units", "Dollars", "Impressions", "CPM")


def _shows_by_weeks(schedule: Schedule) -> PlanningTable:
    units, weeks = schedule.by_slot, sorted({held.week for held in schedule.holdings})
    lines = sorted({(h.show, h.seconds) for h in schedule.holdings}, key=lambda line: (line[0], -line[1]))
    counts = [(show, length, [units[show, week, length] for week in weeks]) for show, length in lines]
    for length in sorted({length for _, length in lines}, reverse=True):
        shows = [show for show, own in lines if own == length]
        counts.append(("All shows", length, [sum(units[show, w, length] for show in shows) for w in weeks]))
    rows: list[list[Any]] = [
        [show, length, *(n or None for n in row), sum(row)] for show, length, row in counts
    ]
    return PlanningTable("Shows by weeks", ["Show", "Length", *map(str, weeks), "Total"], rows)


def _parts(schedule: Schedule) -> Iterator[tuple[str, Sequence[Holding]]]:
    holdings, quarters = schedule.holdings, schedule.request.quarters
    yield "Whole plan", holdings
    for quarter in quarters if len(quarters) > 1 else ():
        yield quarter.name, [held for held in holdings if held.week in quarter.span]
    for show in dict.fromkeys(held.show for held in holdings):
        yield show, [held for held in holdings if held.show == show]


def _rates(schedule: Schedule) -> PlanningTable:
    rows: list[list[Any]] = [
        [
            h.show,
            str(h.week),
            h.seconds,
            h.units,
            h.dollars / h.units,
            round(schedule.impressions_each(h)),
            h.dollars,
        ]
        for h in schedule.holdings
    ]
    header = ["Show", "Week", "Length", "Commercials", "Rate", "Impressions each", "Dollars"]
    return PlanningTable("Rates", header, rows)


def tables(outcome: Outcome) -> Iterator[PlanningTable]:
    schedule, options = outcome.schedule, outcome.options
    yield _shows_by_weeks(schedule)
    yield PlanningTable(
        "Totals", ["", *_TOTALS], [[name, *schedule.totals(part).values()] for name, part in _parts(schedule)]
    )
    yield PlanningTable(
        "Goals against results",
        ["Goal", "Measure", "Wanted", "From", "To", "Result", "Outcome"],
        [[g.goal, g.measure, g.wanted, g.low, g.high, g.result, g.remark] for g in outcome.goals],
    )
    yield PlanningTable(
        "Inventory short",
        ["Show", "Week", "30-second units", "Breaks free of competitors"],
        [[short.show, str(short.week), short.units, short.breaks] for short in outcome.shortages],
        note="The least that would bring the goals within reach. Other weeks or shows may do as well.",
    )
    yield PlanningTable(
        "Options",
        ["Option", *_TOTALS, "Goals missed"],
        [[one.name, *one.schedule.totals().values(), one.goals_missed] for one in options],
    )
    yield PlanningTable(
        "Changes for each option",
        ["Option", "Show", "Week", "Length", "Commercials"],
        [[one.name, *change.values()] for one in options for change in outcome.changes(one)],
    )
    yield _rates(schedule)
