"""The closed set of things that a rule can say. Items and breaks are named by id.

The checker, the search and the explanations understand these kinds, and know no rule by name.
"""

from bisect import bisect_right
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Literal

from traffic_opt.base.clock import Ticks
from traffic_opt.model import Demo, LinkKind

Pair = tuple[str, str]


@dataclass(frozen=True, kw_only=True, eq=False)
class Constraint:
    """`says` and `remedy` are for traffic staff. `rule` defaults to the plugin's name."""

    says: str
    remedy: str = ""
    rule: str = ""


@dataclass(frozen=True, kw_only=True, eq=False)
class Restriction(Constraint):
    """Hard, or with a `penalty` in dollars for each time that it is broken."""

    penalty: float | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class OnlyIn(Restriction):
    """These spots air only in these breaks. They may also wait in the bin, unless `must_air`."""

    spots: Collection[str]
    breaks: Collection[str]
    must_air: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class AtMost(Restriction):
    """At most `limit` of these spots in each group of breaks; a group may name `BIN`.

    `counting` is "spots", "time" (ticks) or "moves" (spots that are not in their original break).
    `limit` and `at_least` are one figure, or one for each group. A `count_once` pair in one break counts
    as its first spot alone. A penalty is for each spot, or second, beyond. Unless it `freezes`, a log that
    breaks it may still move these spots, as long as the count gets no worse.
    """

    spots: Collection[str]
    groups: Sequence[Collection[str]]
    limit: int | Sequence[int]
    counting: Literal["spots", "time", "moves"] = "spots"
    at_least: int | Sequence[int] = 0
    count_once: Collection[Pair] = ()
    freezes: bool = True

    def range_of(self, group: int) -> tuple[int, int]:
        """The least and the most that a group may hold."""
        low, high = self.at_least, self.limit
        return low if isinstance(low, int) else low[group], high if isinstance(high, int) else high[group]


@dataclass(frozen=True, kw_only=True, eq=False)
class Apart(Restriction):
    """These spots never share a break with those `others`, and keep their distance.

    `gap` runs from the end of the earlier break to the start of the later. `breaks_between` is the number
    of whole breaks between the two.
    """

    spots: Collection[str]
    others: Collection[str]
    gap: Ticks = 0
    breaks_between: int = 0
    exempt: Collection[Pair] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Linked(Restriction):
    """Two spots keep a relation, or wait in the bin together.

    piggyback: in order, with nothing between. sandwich: in order in one break, with a spot between.
    bookend: the first and the last spot of one break. consecutive: one break and the next.
    """

    kind: LinkKind
    first: str
    second: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Placed(Restriction):
    """Where these spots stand inside whichever break holds them.

    `positions` count paid spots only: 1 is first, -1 is last. No item of `not_next_to` touches them; a promo
    in between is enough. `time_before` or `time_after` is the exact length of what airs before or after.
    With `breaks`, all this holds only in those, so a spot's positions may differ from break to break.
    """

    spots: Collection[str]
    positions: Collection[int] = ()
    not_next_to: Collection[str] = ()
    exempt: Collection[Pair] = ()
    time_before: Ticks | None = None
    time_after: Ticks | None = None
    breaks: Collection[str] | None = None

    def holds_in(self, place: str) -> bool:
        """Whether the constraint applies in the break with this id."""
        return self.breaks is None or place in self.breaks


@dataclass(frozen=True, kw_only=True, eq=False)
class Worth(Constraint):
    """Each of these spots adds so many dollars in a break (or `BIN`); nothing in a place not listed.

    With `per_30_seconds` the dollars scale with the spot's length, and with a `demo` they follow that
    audience inside the break. `revenue` counts as the spot's value; anything else is a bonus or a penalty.
    """

    spots: Collection[str]
    dollars: Mapping[str, float]
    per_30_seconds: bool = False
    demo: Demo | None = None
    revenue: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class AudienceCurve(Constraint):
    """These spots together earn dollars for their total impressions, each further one no more than the last.

    `points` are two or more pairs of (impressions, dollars), in rising order of impressions. Straight lines
    join them, and go on past both ends. Impressions are in 30-second units of the `demo`, at each spot's
    place in its break. The dollars count as the spots' value.
    """

    spots: Collection[str]
    demo: Demo
    points: Sequence[tuple[float, float]]

    def _segment(self, impressions: float) -> tuple[float, float, float]:
        after = bisect_right(self.points, impressions, 1, len(self.points) - 1, key=itemgetter(0))
        (start, dollars), (end, end_dollars) = self.points[after - 1], self.points[after]
        return start, dollars, (end_dollars - dollars) / (end - start)

    def dollars_at(self, impressions: float) -> float:
        """What so many impressions of these spots are worth together."""
        start, dollars, slope = self._segment(impressions)
        return dollars + slope * (impressions - start)

    def slope_at(self, impressions: float) -> float:
        """What one more impression earns."""
        return self._segment(impressions)[2]


@dataclass(frozen=True, kw_only=True, eq=False)
class Crowding(Constraint):
    """Each of these spots loses a share of its value while another is in the break before or after."""

    spots: Collection[str]
    share: float


@dataclass(frozen=True, kw_only=True, eq=False)
class Spread(Constraint):
    """In each group of breaks, every spot more or fewer than `target`, beyond `tolerance`, costs dollars."""

    spots: Collection[str]
    groups: Sequence[Collection[str]]
    target: float
    tolerance: float
    dollars: Sequence[float]
