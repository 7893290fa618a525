"""The five things that a score depends on, whether data or judgment weighs them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from traffic_opt.api import name_key
from traffic_opt.tables import Row, word_key
from traffic_opt_plugins.program_grid.inputs import cells
from traffic_opt_plugins.program_grid.inputs.cells import DAY_MINUTES
from traffic_opt_plugins.program_grid.model import DAYS, Case, Placement, Show, Slot, clock

ATTRACTIVENESS = "attractiveness"
FACTORS = ("duration", "type", "day", "time")
"""Those that have levels. Attractiveness is a number."""
Level = str | int
_ALIASES = {
    "length": "duration",
    "minutes": "duration",
    "showtype": "type",
    "slot": "time",
    "timeofday": "time",
}


@dataclass(frozen=True, order=True)
class Term:
    factor: str
    level: Level = ""
    spelling: str = field(default="", compare=False)
    """A type as the user wrote it."""

    @property
    def label(self) -> str:
        if isinstance(self.level, str):
            return self.spelling or self.level or ("(none)" if self.factor == "type" else "")
        if self.factor == "duration":
            return f"{self.level} min"
        return DAYS[self.level] if self.factor == "day" else clock(self.level)

    def __str__(self) -> str:
        return f"{self.factor} {self.label}".strip()


def _show_terms(show: Show) -> tuple[Term, Term]:
    return Term("duration", show.minutes), Term("type", name_key(show.kind), show.kind)


def _slot_terms(start: Slot) -> tuple[Term, Term]:
    return Term("day", start.day), Term("time", start.minute % DAY_MINUTES)


def shares_of(show: Show, start: Slot, step: int) -> dict[Term, float]:
    """The levels of an airing. Each time that it covers has its share."""
    first = round(start.minute / step) * step
    times = [Term("time", minute % DAY_MINUTES) for minute in range(first, first + show.minutes, step)]
    return dict.fromkeys([*_show_terms(show), Term("day", start.day)], 1.0) | dict.fromkeys(
        times, 1 / len(times)
    )


def terms_in(case: Case) -> list[Term]:
    """Every level that a placement may have."""
    pairs = [*map(_show_terms, case.shows), *map(_slot_terms, case.week.slots)]
    return sorted({term for pair in pairs for term in pair})


def read_factor(row: Row, column: str, *others: str) -> str:
    word, known = word_key(row.need(row.text, column)), (ATTRACTIVENESS, *FACTORS, *others)
    if (factor := _ALIASES.get(word, word)) not in known:
        raise row.error(column, f"is not one of {', '.join(known)}")
    return factor


def read_terms(row: Row, column: str, factor: str) -> tuple[Term, ...]:
    """One cell may name several levels, such as Mon-Fri or 8-9p."""
    levels: list[Level] = [name_key(row.need(row.text, column))]
    if factor == "duration":
        levels = [cells.length(row, column)]
    elif factor == "day":
        levels = [*sorted(row.need(row.weekdays, column))]
    elif factor == "time":
        entries = cells.time_entries(row, column)
        levels = [*sorted({minute for entry in entries for minute in cells.minutes_of_day(entry, column)})]
    return tuple(Term(factor, level) for level in levels)


def by_placement(
    case: Case, of_show: Callable[[Show], float], effects: Mapping[Term, float], *, hourly: bool = False
) -> dict[Placement, float]:
    """A show scores in every slot that it covers, with that slot's effects. Scores are for a half hour.

    Reddy's time effects are those of a show's start, and none of the paper's shows runs into a second clock
    hour. So with `hourly`, the slot at which a show enters each clock hour stands for the rest of that hour.
    """

    def effect(terms: tuple[Term, Term]) -> float:
        return sum(effects.get(term, 0.0) for term in terms)

    def standing_for(slot: Slot, start: Slot) -> Slot:
        return max(start, slot.after(-(slot.minute % 60))) if hourly else slot

    week = case.week
    of_slot = {slot: effect(_slot_terms(slot)) for slot in week.slots}
    covered = {
        minutes: {
            start: [of_slot[standing_for(slot, start)] for slot in week.covered(start, minutes)]
            for start in week.starts(minutes)
        }
        for minutes in {show.minutes for show in case.shows}
    }
    values = {}
    for show in case.shows:
        own = of_show(show) + effect(_show_terms(show))
        for start, slots in covered[show.minutes].items():
            ratings = sum(max(own + of_time, 0.0) for of_time in slots)
            values[Placement(show.name, start)] = ratings * week.slot_minutes / 30
    return values
