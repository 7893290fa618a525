"""What the director did on the page: the job's options `edited` and `fixed`, lists of show, day and start."""

from dataclasses import replace
from typing import Any

from traffic_opt.api import PlanningJob
from traffic_opt_plugins.program_grid.checking import empty_slots, faults, in_order
from traffic_opt_plugins.program_grid.model import DAYS, Case, Grid, Placement, Restriction, clock, listed

PINNED = "fixed on the page"


def _airings(entries: Any, case: Case, stale: list[str]) -> Grid:
    """A new version may have new tables, so what no longer fits them goes to `stale` and is no error."""
    slots = {(DAYS[slot.day], clock(slot.minute)): slot for slot in case.week.slots}
    grid = set()
    for entry in entries if isinstance(entries, list) else [entries]:
        fields = entry if isinstance(entry, dict) else {}
        show, day, start = (str(fields.get(key))[:200] for key in ("show", "day", "start"))
        if (
            show in case.show
            and (day, start) in slots
            and case.week.fits(slots[day, start], case.show[show].minutes)
        ):
            grid.add(Placement(show, slots[day, start]))
        else:
            stale.append(f"{show} at {day} {start}")
    return in_order(tuple(grid))


def with_edits(case: Case, job: PlanningJob) -> Case:
    stale: list[str] = []
    edited, fixed = (_airings(job.options.get(name) or [], case, stale) for name in ("edited", "fixed"))
    note = f"These edits fit no show or slot of the tables, and were dropped: {listed(sorted(set(stale)))}."
    pins = [Restriction(f"{PINNED}: {show} at {at}", "fixed", (show,), frozenset([at])) for show, at in fixed]
    rules = case.restrictions
    if not empty_slots(case, fixed):  # the grid is settled, so no search need find which habits give way
        rules = tuple(
            rule
            for rule in rules
            if not (rule.is_inferred and faults(replace(case, restrictions=(rule,)), fixed))
        )
    return replace(
        case,
        edited=edited or case.edited,
        restrictions=(*rules, *pins),
        notes=(*case.notes, *[note] * bool(stale)),
    )
