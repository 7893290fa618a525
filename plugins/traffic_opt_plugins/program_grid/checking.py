"""Scores a grid and says what it breaks. It shares no code with the solver, whose every grid it checks."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from traffic_opt_plugins.program_grid.model import Case, Grid, Placement, Restriction, Scores, Slot, listed


def in_order(grid: Grid) -> Grid:
    return tuple(sorted(grid, key=lambda placed: (placed.start, placed.show)))


def score(case: Case, scores: Scores, grid: Grid) -> float:
    """A show that runs outside the week's hours has no value. `faults` names it."""
    return sum(scores.values.get(placed, 0.0) for placed in grid) + lead_in_total(case, scores, grid)


def lead_in_total(case: Case, scores: Scores, grid: Grid) -> float:
    ending = {case.end(placed): placed.show for placed in grid}
    return sum(scores.lead_in(ending[start], show, start) for show, start in grid if start in ending)


def slots_of(case: Case, placed: Placement) -> list[Slot]:
    return case.week.covered(placed.start, case.show[placed.show].minutes)


def empty_slots(case: Case, grid: Grid) -> list[Slot]:
    taken = {slot for placed in grid for slot in slots_of(case, placed)}
    return [slot for slot in case.week.slots if slot not in taken]


def faults(case: Case, grid: Grid) -> list[str]:
    grid = in_order(grid)
    broken = [f"{rule.name}: {how}" for rule in case.restrictions for how in _breaches(case, rule, grid)]
    return [*_impossibilities(case, grid), *broken]


def _impossibilities(case: Case, grid: Grid) -> Iterator[str]:
    on_air: dict[Slot, str] = {}
    for placed in grid:
        if not case.week.fits(placed.start, case.show[placed.show].minutes):
            yield f"{placed.show} at {placed.start} runs outside the week's hours"
        slots = slots_of(case, placed)
        if clash := next((slot for slot in slots if slot in on_air), None):
            yield f"{on_air[clash]} and {placed.show} are both on at {clash}"
        on_air.update(dict.fromkeys(slots, placed.show))
    for show, count in Counter(placed.show for placed in grid).items():
        if count > case.most_airings(show):
            yield f"{show} airs {count} times, and its limit is {case.most_airings(show)}"


def _breaches(case: Case, rule: Restriction, grid: Grid) -> Iterator[str]:
    named = [placed for placed in grid if placed.show in rule.shows]
    match rule.kind:
        case "airs":
            aired = {placed.show for placed in named}
            yield from (f"{show} does not air" for show in rule.shows if show not in aired)
        case "fixed":
            there = {placed.show for placed in named if placed.start in rule.slots}
            yield from (f"{show} does not start there" for show in rule.shows if show not in there)
        case "limited":
            yield from (f"{show} starts at {start}" for show, start in named if start not in rule.slots)
        case "barred":
            yield from _intrusions(case, rule, named)
        case "reserved":
            yield from _intrusions(case, rule, [placed for placed in grid if placed.show not in rule.shows])
        case "together" | "order":
            yield from _broken_blocks(case, rule, named)
        case "strip":
            yield from _broken_strips(rule, named)
        case "stripped":
            for show in rule.shows:
                if len(loose := loose_starts(named, show, rule.days)) > rule.count:
                    yield f"{show} is out of its strip at {listed(list(map(str, loose)))}"
        case "strips":
            if (slots := stripped_slots(case, named, rule.days)) < rule.count:
                yield f"strips fill {slots} slots a day, and {rule.count} today"
        case "steady":
            if (moved := len(set(case.today) - set(grid))) > rule.count:
                yield f"{moved} airings move"


def stripped_slots(case: Case, grid: Sequence[Placement], days: Sequence[int]) -> int:
    """The slots of one day that are in strips across all these days."""
    aired = set(grid)
    return sum(
        len(slots_of(case, placed))
        for placed in aired
        if placed.start.day == days[0]
        and all(Placement(placed.show, Slot(day, placed.start.minute)) in aired for day in days)
    )


def loose_starts(grid: Sequence[Placement], show: str, days: Sequence[int]) -> list[Slot]:
    """The show's airings that are in no strip across all these days."""
    starts = {start for name, start in grid if name == show}
    return sorted(
        start
        for start in starts
        if start.day not in days or not starts.issuperset(Slot(day, start.minute) for day in days)
    )


def _intrusions(case: Case, rule: Restriction, unwanted: list[Placement]) -> Iterator[str]:
    for placed in unwanted:
        if inside := rule.slots.intersection(slots_of(case, placed)):
            yield f"{placed.show} is on at {min(inside)}"


def _broken_blocks(case: Case, rule: Restriction, named: list[Placement]) -> Iterator[str]:
    size = len(rule.shows)
    for first in range(0, len(named), size):
        block = named[first : first + size]
        shows = tuple(placed.show for placed in block)
        if sorted(shows) != sorted(rule.shows):
            yield f"the block at {block[0].start} is incomplete"
        elif any(case.end(earlier) != later.start for earlier, later in pairwise(block)):
            yield f"the block at {block[0].start} is not back to back"
        elif rule.kind == "order" and shows != rule.shows:
            yield f"the block at {block[0].start} is out of order"


def _broken_strips(rule: Restriction, named: list[Placement]) -> Iterator[str]:
    for show in rule.shows:
        starts = [placed.start for placed in named if placed.show == show]
        if starts and starts != sorted(Slot(day, starts[0].minute) for day in rule.days):
            yield f"{show} airs at {', '.join(map(str, starts))}"
