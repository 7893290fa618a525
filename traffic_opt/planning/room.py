"""Whether a kept plan still fits beside what has been sold since it was made."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from traffic_opt.base.clock import monday_of
from traffic_opt.base.text import count
from traffic_opt.model import Deal, name_key
from traffic_opt.model.planning import Holding, Limit

UNIT_SECONDS = 30
Cell = tuple[dt.date, str]
"""A week's Monday, and the `name_key` of a show."""
_REMEDY = "Make the plan again, from what is left."
_WEEK = range(7)
_RUNS_OF_DAYS = sorted((range(a, b + 1) for a in _WEEK for b in _WEEK[a:]), key=len, reverse=True)


class Sale(NamedTuple):
    """Inventory that somebody else has."""

    name: str
    holdings: Sequence[Holding]
    is_new: bool
    """The plan was made without knowing of it."""


def in_flight(holdings: Iterable[Holding], deal: Deal) -> list[Holding]:
    """Each with only those days of its week on which the deal runs."""

    def narrowed(one: Holding) -> Holding:
        first = max(one.first_day, (deal.first_date - one.week).days if deal.first_date else 0)
        last = min(one.last_day, (deal.last_date - one.week).days if deal.last_date else 6)
        return replace(one, first_day=first, last_day=last) if first <= last else one

    return list(map(narrowed, holdings))


def _cell(one: Holding | Limit) -> Cell:
    return monday_of(one.week), name_key(one.show)


def _by_cell(holdings: Iterable[Holding]) -> dict[Cell, list[Holding]]:
    cells = defaultdict(list)
    for one in holdings:
        cells[_cell(one)].append(one)
    return cells


def _others(number: int) -> str:
    return count(number - 1, "other show-week")


def _shortage(limit: Limit, days: range, wanted: float, taken: float) -> str:
    size = UNIT_SECONDS if limit.is_of_time else 1
    needed, left, whole = (
        f"{round(amount / size, 2):,g}"
        for amount in (wanted, max(limit.allowed(days) - taken, 0), limit.allowed(days))
    )
    noun = ("unit" if limit.is_of_time else "break") + "s" * (needed != "1")
    free = (
        "" if limit.is_of_time else f" free of {' and '.join(filter(None, [limit.category, *limit.clients]))}"
    )
    first, last = (f"{limit.week + dt.timedelta(days=day):%A}" for day in (days[0], days[-1]))
    when = "" if days == _WEEK else f" on {first}" if first == last else f" from {first} to {last}"
    return (
        f"needs {needed} {noun}{free} in {limit.show}{when} in the week of {limit.week}, "
        f"which has {left} of {whole} left"
    )


def _passed(
    limits: Sequence[Limit], wanted: Sequence[Holding], held: Sequence[Holding], sales: Sequence[Sale]
) -> Iterator[tuple[Cell, str]]:
    wants, has = _by_cell(wanted), _by_cell(held)
    sold = _by_cell(one for sale in sales for one in sale.holdings)
    for limit in sorted(limits, key=_cell):
        cell = _cell(limit)
        for days in _RUNS_OF_DAYS if cell in wants else ():
            needed = limit.taken(wants[cell], days)
            if needed > limit.taken(has[cell], days):
                taken = limit.taken(sold[cell], days)
                if needed + taken > limit.allowed(days):
                    yield cell, _shortage(limit, days, needed, taken)
                    break


def _units(holdings: Iterable[Holding]) -> Counter[tuple[Cell, int, str]]:
    units: Counter[tuple[Cell, int, str]] = Counter()
    for one in holdings:
        units[_cell(one), one.seconds, name_key(one.category)] += one.units
    return units


def cells_beyond(wanted: Iterable[Holding], held: Iterable[Holding]) -> set[Cell]:
    """Where a plan wants more than its earlier booking holds."""
    return {cell for cell, _, _ in _units(wanted) - _units(held)}


def refusal(plan: int, shortages: Sequence[tuple[Cell, str]]) -> str:
    cells = len({cell for cell, _ in shortages})
    others = f" It lacks room in {_others(cells)}." if cells > 1 else ""
    return f"Plan {plan} {min(shortages, key=lambda one: one[0])[1]}.{others} {_REMEDY}"


def overtaken(
    plan: int,
    limits: Sequence[Limit],
    wanted: Sequence[Holding],
    held: Sequence[Holding],
    sales: Sequence[Sale],
) -> str | None:
    """Where a plan gave no limit, nobody knows how much room a later sale has left."""
    cells = cells_beyond(wanted, held) - {_cell(limit) for limit in limits if limit.is_of_time}
    for sale in sales:
        if shared := {
            (h.week, h.show) for h in sale.holdings if sale.is_new and h.units and _cell(h) in cells
        }:
            week, show = min(shared)
            others = f" and {_others(len(shared))}" if len(shared) > 1 else ""
            return (
                f"Since plan {plan} was made, {sale.name} has taken inventory in {show} in the week of "
                f"{week}{others}, and the plan does not say how much there was. {_REMEDY}"
            )
    return None


def limit_passed(
    plan: int,
    limits: Sequence[Limit],
    wanted: Sequence[Holding],
    held: Sequence[Holding],
    sales: Sequence[Sale],
) -> str | None:
    """Why the plan does not fit. Only what it wants beyond the units that it `held` is judged."""
    passed = list(_passed(limits, wanted, held, sales))
    return refusal(plan, passed) if passed else None
