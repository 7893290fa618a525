"""A finished plan as the host takes it: sentences, figures, tables, proposals and offers."""

from dataclasses import asdict
from typing import Any

from traffic_opt.api import Limit, PlanningResult
from traffic_opt_plugins.sales_plans.single.outcomes import Outcome
from traffic_opt_plugins.sales_plans.single.proposal_xml import proposal_gaps, proposal_xml
from traffic_opt_plugins.sales_plans.single.request import Bar
from traffic_opt_plugins.sales_plans.single.result_tables import tables
from traffic_opt_plugins.sales_plans.single.schedule import Schedule
from traffic_opt_plugins.sales_plans.single.sentences import sentences


def _file_name(option: str) -> str:
    return f"proposal-{'-'.join(option.lower().split()[:-1])}.xml"


def result_of(outcome: Outcome) -> PlanningResult:
    schedule = outcome.schedule
    options = {
        option.name: option.schedule
        for option in outcome.options
        if option.schedule.holdings and outcome.changes(option)
    }
    files = {"proposal.xml": proposal_xml(schedule)} if schedule.holdings else {}
    for name, other in options.items():
        files[_file_name(name)] = proposal_xml(other, name)
    return PlanningResult(
        title=f"Sales plan for {schedule.request.client}",
        lines=list(sentences(outcome)),
        figures=_figures(outcome),
        tables=[table for table in tables(outcome) if table.rows],
        files=files,
        offers=[schedule.offer()] if schedule.holdings else [],
        options={name: [other.offer()] for name, other in options.items()},
        limits=_limits(schedule, *options.values()),
        sells_avails=schedule.market.is_from_logs,
    )


def _limits(plan: Schedule, *options: Schedule) -> list[Limit]:
    cells = sorted({(held.show, held.week) for one in (plan, *options) for held in one.holdings})
    return [limit for cell in cells for limit in plan.market.stock[cell].limits(plan.request.category)]


def _cell(place: Bar, units: int) -> dict[str, Any]:
    show, week, seconds = place
    return {"show": show, "week": week and str(week), "seconds": seconds, "units": units}


def _sheet(outcome: Outcome) -> dict[str, Any]:
    """The frame of the plan's flowchart, and what the planner has fixed in it."""
    request, market = outcome.schedule.request, outcome.schedule.market
    shows = sorted({*request.shows.shares, *(slot[0] for slot in request.pins)})
    asked = {week for quarter in request.quarters for week in quarter.weeks.shares}
    weeks = sorted(asked | {slot[1] for slot in request.pins})

    def unsold(show: str) -> list[float]:
        stocks = (market.stock.get((show, week)) for week in weeks)
        return [
            round(s.available, 2) if s and request.can_air(s) and s.open_breaks(request.category) != 0 else 0
            for s in stocks
        ]

    return {
        "weeks": list(map(str, weeks)),
        "lengths": sorted({*request.lengths.shares, *(slot[2] for slot in request.pins)}, reverse=True),
        "unsold": {show: unsold(show) for show in shows},
        "pins": [
            *(_cell(slot, units) for slot, units in request.pins.items()),
            *(_cell(bar, 0) for bar in sorted(request.bars, key=str)),
        ],
    }


def _figures(outcome: Outcome) -> dict[str, Any]:
    schedule, solution = outcome.schedule, outcome.solution
    request = schedule.request
    return {
        "client": request.client,
        "demo": request.demo,
        **schedule.totals(),
        "pricing": request.pricing,
        "card_dollars": round(schedule.card_dollars, 2),
        "percent_to_card": schedule.premium_pct,
        "gap_pct": outcome.gap_pct,
        "objective": round(solution.cost, 4),
        "bound": None if solution.bound is None else round(solution.bound, 4),
        "premium": round(float(outcome.program.premium @ solution.x), 4),
        "goals_missed": sum(not goal.met for goal in outcome.goals),
        "inconsistencies": list(request.inconsistencies),
        "warnings": list(request.warnings),
        "goals": [asdict(goal) for goal in outcome.goals],
        "shortages": [asdict(short) | {"week": str(short.week)} for short in outcome.shortages],
        "plan": [
            _cell((held.show, held.week, held.seconds), held.units) | {"dollars": held.dollars}
            for held in schedule.holdings
        ],
        "options": [
            {"name": option.name, **option.schedule.totals(), "goals_missed": option.goals_missed}
            | {"changes": outcome.changes(option), "proposal": _file_name(option.name)}
            for option in outcome.options
        ],
        "parties": dict(schedule.request.parties),
        "proposal_lacks": proposal_gaps(schedule),
        "sheet": _sheet(outcome),
    }
