"""Collects the rules' constraints, and refuses any that make no sense for the log."""

import dataclasses
import math
from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise
from typing import Any, get_args

from traffic_opt.base.errors import PluginError
from traffic_opt.flights.today import pace
from traffic_opt.model import BIN, Finding, LinkKind, Log
from traffic_opt.model.constraints import (
    Apart,
    AtMost,
    AudienceCurve,
    Constraint,
    Crowding,
    Linked,
    OnlyIn,
    Placed,
    Spread,
    Worth,
)
from traffic_opt.plugins.manager import Plugins

KINDS = (OnlyIn, AtMost, Apart, Linked, Placed, Worth, AudienceCurve, Crowding, Spread)
MAX_DOLLARS = 1e9  # the search counts millionths of a dollar in 64 bits
MAX_POSITION = 62
MAX_IMPRESSIONS = 1e13
SLOPE_ROUNDING = 1e-9  # dollars an impression


class _Tidier:
    """Gives collections a fixed order, so that runs repeat, and checks a shared collection only once."""

    def __init__(self, log: Log) -> None:
        self.log, self.known_places = log, frozenset({BIN, *log.break_by_id})
        self.seen: dict[tuple[str, int], tuple[object, Any]] = {}

    def _ids(self, given: Iterable[str], known: Collection[str], what: str) -> list[str]:
        if isinstance(given, str):
            raise ValueError(f"needs a list of {what} ids, not the text {given!r}")
        ids = list(given)
        for name in ids:
            if not isinstance(name, str) or name not in known:
                raise ValueError(f"names {name!r:.60}, which is not the id of any {what} in the log")
        return ids

    def items(self, given: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted(set(self._ids(given, self.log.item_by_id, "spot"))))

    def item_set(self, given: Iterable[str]) -> frozenset[str]:
        return frozenset(self.items(given))

    def places(self, given: Iterable[str]) -> frozenset[str]:
        if isinstance(given, frozenset) and given <= self.known_places:
            return given
        return frozenset(self._ids(given, self.known_places, "break"))

    def groups(self, given: Iterable[Iterable[str]]) -> tuple[frozenset[str], ...]:
        return tuple(self.places(group) for group in given)

    def pairs(self, given: Iterable[tuple[str, str]]) -> frozenset[tuple[str, ...]]:
        return frozenset(tuple(self._ids((one, two), self.log.item_by_id, "spot")) for one, two in given)

    def dollars(self, given: Any) -> Any:
        figures = dict(given) if isinstance(given, Mapping) else tuple(given)
        if isinstance(figures, dict):
            self.places(frozenset(figures))
        amounts = figures.values() if isinstance(figures, dict) else figures
        if not math.isfinite(sum(amounts)) or max(map(abs, amounts), default=0) > MAX_DOLLARS:
            raise ValueError(f"needs dollars that are numbers of at most {MAX_DOLLARS:,.0f}")
        return figures

    def points(self, given: Iterable[tuple[float, float]]) -> tuple[tuple[float, float], ...]:
        points = tuple((float(impressions), float(dollars)) for impressions, dollars in given)
        self.dollars([dollars for _, dollars in points])
        rising = all(0 <= one < two <= MAX_IMPRESSIONS for (one, _), (two, _) in pairwise(points))
        if len(points) < 2 or not rising:
            raise ValueError("needs two or more points, in rising order of impressions from 0 up")
        slopes = [(two[1] - one[1]) / (two[0] - one[0]) for one, two in pairwise(points)]
        if any(later > earlier + SLOPE_ROUNDING for earlier, later in pairwise(slopes)):
            raise ValueError("needs a curve on which no impression earns more than the one before")
        return points

    def tidy(self, constraint: Constraint, plugin: str) -> Constraint:
        changes: dict[str, Any] = {"rule": constraint.rule or plugin}
        for name, value in vars(constraint).items():
            everywhere = isinstance(constraint, Placed) and name == "breaks" and value is None
            if (method := _TIDY_FIELD.get(name)) and not everywhere:
                if (method, id(value)) not in self.seen:
                    self.seen[method, id(value)] = value, getattr(self, method)(value)
                changes[name] = self.seen[method, id(value)][1]
        tidied = dataclasses.replace(constraint, **changes)
        _check_figures(tidied, self.log)
        return tidied


_TIDY_FIELD = {
    "spots": "items",
    "others": "items",
    "not_next_to": "item_set",
    "breaks": "places",
    "groups": "groups",
    "exempt": "pairs",
    "count_once": "pairs",
    "dollars": "dollars",
    "points": "points",
}


def _check_figures(constraint: Constraint, log: Log) -> None:
    for name in ("penalty", "share", "target", "tolerance"):
        if not 0 <= (getattr(constraint, name, None) or 0) <= MAX_DOLLARS:
            raise ValueError(f"needs a {name} between 0 and {MAX_DOLLARS:,.0f}")
    for name in ("limit", "at_least", "gap", "breaks_between"):
        given: Any = getattr(constraint, name, 0)
        per_group = isinstance(constraint, AtMost) and isinstance(given, list | tuple)
        if not all(isinstance(figure, int) and figure >= 0 for figure in (given if per_group else [given])):
            raise ValueError(f"needs a {name} that is a whole number, 0 or more, not {given!r:.40}")
        if isinstance(constraint, AtMost) and per_group and len(given) != len(constraint.groups):
            raise ValueError(f"needs one {name}, or one for each group")
    match constraint:
        case AtMost() if constraint.counting not in ("spots", "time", "moves"):
            raise ValueError('counts "spots", "time" or "moves"')
        case Spread() if len(constraint.dollars) != len(constraint.groups):
            raise ValueError("needs dollars for each group")
        case Spread() if min(constraint.dollars, default=0) < 0:
            raise ValueError("needs dollars of 0 or more")
        case Placed() if not all(0 < abs(position) <= MAX_POSITION for position in constraint.positions):
            raise ValueError(f"needs positions from 1 to {MAX_POSITION}, or from -1 (last) backwards")
        case Linked() if constraint.kind not in get_args(LinkKind):
            raise ValueError(f"needs a kind among {', '.join(get_args(LinkKind))}")
        case Linked() if len({constraint.first, constraint.second} & log.spot_by_id.keys()) != 2:
            raise ValueError("needs the ids of two spots of the log")


def _of_the_day(log: Log, plugins: Plugins) -> list[Constraint]:
    tidier, gathered = _Tidier(log), []
    for plugin, constraints in plugins.each("constraints", log=log):
        for constraint in constraints if isinstance(constraints, Iterable) else [constraints]:
            if not isinstance(constraint, KINDS):
                raise PluginError(plugin, f"it gave {constraint!r:.60}, which is not a constraint")
            try:
                gathered.append(tidier.tidy(constraint, plugin))
            except (ValueError, TypeError) as error:
                raise PluginError(plugin, f"{type(constraint).__name__} {error}") from None
    return gathered


def gather_with_findings(log: Log, plugins: Plugins) -> tuple[list[Constraint], list[Finding]]:
    """The findings are those of the rules over a week or a flight."""
    of_the_day = _of_the_day(log, plugins)
    paced = pace(log, plugins, of_the_day)
    return [*of_the_day, *paced.constraints], paced.findings


def gather_constraints(log: Log, plugins: Plugins) -> list[Constraint]:
    return gather_with_findings(log, plugins)[0]
