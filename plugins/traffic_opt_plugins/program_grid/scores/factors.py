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


def terms_of(show: Show, start: Slot) -> tuple[Term, ...]:
    """In the order of `FACTORS`."""
    return (*_show_terms(show), *_slot_terms(start))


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
    case: Case, of_show: Callable[[Show], float], effects: Mapping[Term, float]
) -> dict[Placement, float]:
    """A show's score counts once for each half hour, with the effects of the slot that it starts in."""

    def effect(terms: tuple[Term, Term]) -> float:
        return sum(effects.get(term, 0.0) for term in terms)

    of_slot = {slot: effect(_slot_terms(slot)) for slot in case.week.slots}
    starts = {minutes: case.week.starts(minutes) for minutes in {show.minutes for show in case.shows}}
    values = {}
    for show in case.shows:
        own = of_show(show) + effect(_show_terms(show))
        for start in starts[show.minutes]:
            values[Placement(show.name, start)] = max(own + of_slot[start], 0.0) * show.minutes / 30
    return values


def listed(names: list[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")
