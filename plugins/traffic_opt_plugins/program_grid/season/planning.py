"""Plans a season a week at a time. A show keeps its slot, and the search fills what comes free."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from traffic_opt_plugins.program_grid.checking import empty_slots, in_order, score, slots_of
from traffic_opt_plugins.program_grid.model import Case, Grid, Placement, Restriction, Scores, Week
from traffic_opt_plugins.program_grid.season.tables import Season, Special
from traffic_opt_plugins.program_grid.season.weeks import Progress

Solve = Callable[[Case, Scores, int], Grid]
"""The best grid of a case, in the week of this number."""


@dataclass(frozen=True)
class PlannedWeek:
    regular: Grid
    """As it would be with no specials."""
    aired: Grid
    """Around the specials."""
    specials: Sequence[Special]
    repeats: Grid
    score: float
    lost_to_specials: float
    empty: int


def _held(placed: Placement) -> Restriction:
    name = f"the season: {placed.show} keeps {placed.start}"
    return Restriction(name, "fixed", (placed.show,), frozenset([placed.start]))


def _unmoved(name: str, grid: Grid) -> Restriction:
    starts = frozenset(start for show, start in grid if show == name)
    return Restriction(f"the season: {name} does not move", "limited", (name,), starts)


def _staying(progress: Progress, last: Grid) -> Grid:
    """Last week's airings that can air again. A show that is running out keeps its earliest."""
    kept: list[Placement] = []
    for placed in in_order(last):
        room = sum(one.show == placed.show for one in kept) < progress.airings(placed.show)
        if room and placed.start.day in progress.days(placed.show):
            kept.append(placed)
    return tuple(kept)


def _heirs(progress: Progress, staying: Grid) -> Iterator[Placement]:
    """Each named replacement, in the slots that it inherits, as far as it fits them."""
    case = progress.case
    taken = {slot for placed in staying for slot in slots_of(case, placed)}
    for name, run in progress.season.runs.items():
        room = progress.airings(name) - sum(placed.show == name for placed in staying)
        for start in sorted(progress.homes.get(run.replaces, ())):
            slots = slots_of(case, placed := Placement(name, start))
            fits = case.week.fits(start, case.show[name].minutes) and taken.isdisjoint(slots)
            if room > 0 and fits and start.day in progress.days(name):
                taken.update(slots)
                room -= 1
                yield placed


def _next_case(progress: Progress, last: Grid, *, may_cancel: bool) -> Case:
    """With `may_cancel`, a better show may take the place of one that could go on. None ever moves."""
    case, staying = progress.open_case(), _staying(progress, last)
    heirs = tuple(_heirs(progress, staying))
    last_monday, runs = progress.season.date(progress.week - 1), progress.season.run
    # A show that began in the middle of last week has yet to take all its slots.
    settled = {name for name, _ in last if runs(name).first <= last_monday}
    cancellable = {
        name for name in settled if may_cancel and progress.is_whole(name) and not runs(name).replaces
    }
    rules = [_held(placed) for placed in (*staying, *heirs) if placed.show not in cancellable]
    rules += [_unmoved(name, (*staying, *heirs)) for name in sorted(settled | {name for name, _ in heirs})]
    standing = case.restrictions if may_cancel else tuple(_for_newcomers(case, {p.show for p in staying}))
    return replace(case, today=(*staying, *heirs), restrictions=(*standing, *rules))


def _for_newcomers(case: Case, placed_already: set[str]) -> Iterator[Restriction]:
    """The rules on shows that fill a gap. Those in place are excused, as today's grid may break a rule."""
    for rule in case.restrictions:
        if rule.kind == "reserved":
            others = tuple(name for name in case.show if name not in (*rule.shows, *placed_already))
            yield replace(rule, kind="barred", shows=others)
        elif rule.kind in ("together", "order"):
            if placed_already.isdisjoint(rule.shows):
                yield rule
        elif rule.kind not in ("airs", "fixed", "strips", "steady"):
            yield replace(rule, shows=tuple(name for name in rule.shows if name not in placed_already))


def _around(progress: Progress, regular: Grid, specials: Sequence[Special]) -> Case:
    """A show that a special touches is off for the night. Shows that are off the air fill what is left."""
    case, taken = progress.open_case(), {slot for one in specials for slot in one.slots}
    kept = tuple(placed for placed in regular if taken.isdisjoint(slots_of(case, placed)))
    on_air = {placed.show for placed in regular}
    rules = [*_for_newcomers(case, on_air), *(_held(placed) for placed in kept)]
    rules += [_unmoved(name, kept) for name in sorted(on_air)]
    week = Week(tuple(slot for slot in case.week.slots if slot not in taken), case.week.slot_minutes)
    return replace(case, week=week, today=kept, restrictions=tuple(rules))


def _repeats(progress: Progress, aired: Grid) -> Iterator[Placement]:
    for name in progress.repeat_shares():
        yield from [placed for placed in in_order(aired) if placed.show == name][progress.left(name) :]


def plan(
    case: Case, season: Season, scores: Scores, opening: Grid, solve: Solve, *, may_cancel: bool
) -> Iterator[PlannedWeek]:
    progress, regular = Progress(case, season), opening
    for name in {placed.show for placed in case.today}:
        progress.homes[name] = frozenset(start for show, start in case.today if show == name)
    solved: tuple[Case, dict[str, float]] | None = None
    for week in range(season.weeks):
        this_week = progress.scores(scores)
        asked = _next_case(progress, regular, may_cancel=may_cancel), progress.repeat_shares()
        if asked != solved and (week or not may_cancel):
            regular = solve(asked[0], this_week, week)
        solved, aired, hours = asked, regular, case
        if specials := [one for one in season.specials if one.week == week]:
            hours = _around(progress, regular, specials)
            aired = solve(hours, this_week, week) if hours.week.slots else ()
        total = score(case, this_week, aired)
        lost, repeats = score(case, this_week, regular) - total, tuple(_repeats(progress, aired))
        yield PlannedWeek(regular, aired, specials, repeats, total, lost, len(empty_slots(hours, aired)))
        progress.advance(regular, aired)
