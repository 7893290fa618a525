"""A finished plan in a few sentences: first what the client would hear, then what the planner should know."""

from collections.abc import Iterator

from traffic_opt_plugins.sales_plans.inputs import UNIT_SECONDS, some
from traffic_opt_plugins.sales_plans.single.advice import Shortage
from traffic_opt_plugins.sales_plans.single.outcomes import Outcome
from traffic_opt_plugins.sales_plans.single.schedule import Schedule


def _lack(short: Shortage) -> str:
    units = f"{short.units:g} unit{'s' * (short.units != 1)}"
    breaks = f"{short.breaks} break{'s' * (short.breaks != 1)} free of competitors"
    lacks = [text for text, number in ((units, short.units), (breaks, short.breaks)) if number]
    return f"{short.show}, week of {short.week}, {' and '.join(lacks)}"


def _pricing(schedule: Schedule) -> Iterator[str]:
    request, percent, card = schedule.request, schedule.premium_pct, schedule.card_dollars
    if not (request.cpm and (cpm := schedule.totals()["cpm"])):
        return
    if request.negotiated_cpm:
        yield (
            f"The CPM of ${request.cpm.amount:,.2f} is a {'premium' if percent > 0 else 'discount'} of "
            f"{abs(percent):.1f}% on the rate card, where the plan costs ${card:,.0f}."
        )
    elif cpm < 0.99 * request.cpm.amount:
        yield (
            f"The plan is priced at the rate card, below the CPM of ${request.cpm.amount:,.2f} that the "
            "client allows. Negotiated pricing would charge that CPM."
        )


def _causes(outcome: Outcome) -> Iterator[str]:
    request, program = outcome.schedule.request, outcome.program
    missed = {goal.kind for goal in outcome.goals if not goal.met}
    time = program.by_cell(outcome.solution.x * program.seconds) + program.seconds.min()
    caps = zip(program.cells, time, strict=True)
    capped = sorted({show for (show, _), more in caps if more > UNIT_SECONDS * request.caps.get(show, more)})
    if "cpm" in missed:
        yield "The rate card does not give this CPM with the other goals. Negotiated pricing would."
    if outcome.shortages:
        yield f"Inventory is short: {some([_lack(short) for short in outcome.shortages])}."
    elif capped:
        yield f"The inventory would do, but these shows have reached their weekly cap: {some(capped)}."
    elif missed != {"cpm"}:
        suspects = {
            "the pins and bars": request.pins or request.bars,
            "the request's own tolerances": not all(g.is_usual or g.kind == "cpm" for g in program.goals),
            "goals that pull against each other": True,
        }
        where = ", and at ".join(text for text, applies in suspects.items() if applies)
        yield f"Were units divisible, the inventory would do. Look at {where}."


def sentences(outcome: Outcome) -> Iterator[str]:
    schedule, missed = outcome.schedule, [goal for goal in outcome.goals if not goal.met]
    totals = schedule.totals()
    cpm = f", at a CPM of ${totals['cpm']:,.2f}" if totals["cpm"] else ""
    yield (
        f"{totals['commercials']:,} commercials for ${totals['dollars']:,.0f} deliver "
        f"{totals['impressions']:,} impressions in {schedule.request.demo}{cpm}."
    )
    yield from _pricing(schedule)
    if missed:
        listed = some([f"{goal.goal}, {goal.remark}" for goal in missed])
        yield f"Goals missed, {len(missed)} of {len(outcome.goals)}, beyond their tolerance: {listed}."
        yield from _causes(outcome)
    else:
        yield f"Every goal is met ({len(outcome.goals)} in all)."
    yield from (f"Inconsistent: {note}" for note in schedule.request.inconsistencies)
    yield from schedule.request.warnings
    if outcome.gap_pct is None:
        yield "Time ran out before a plan met the total. Allow more time, or a wider tolerance."
    else:
        yield f"Proven within {outcome.gap_pct:.2f}% of the least premium inventory and penalties possible."
