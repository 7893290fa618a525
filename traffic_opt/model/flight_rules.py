"""What a rule can say of a week or of a flight. The host adds the days up, and paces today's log."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True, eq=False)
class FlightRule:
    """Its plugin states it for each day's log, with that log's ids and the same `says`.

    A week runs from Monday to Sunday. Over a flight, each deal among the spots is counted by itself.
    """

    says: str
    spots: Collection[str]
    per: Literal["week", "flight"]
    remedy: str = ""
    rule: str = ""
    penalty: float | None = None
    """Dollars for each spot, or second, by which a day misses its part. Without it the rule is hard."""
    quiet: bool = False
    """It gives no warnings."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Quota(FlightRule):
    """So many of these spots air in these breaks, or in any if `breaks` is None.

    `counting` is "spots", "time" (ticks) or "share" (of the spots on air, from 0 to 1).
    """

    breaks: Collection[str] | None = None
    at_least: float = 0
    at_most: float | None = None
    counting: Literal["spots", "time", "share"] = "spots"


@dataclass(frozen=True, kw_only=True, eq=False)
class FairRotation(FlightRule):
    """Each daypart, or day of the week, has its fair share of these spots, give or take `tolerance`.

    `among` names the dayparts or the days ("Mon"), and may give each a weight. By default they are those that
    the spots' orders allow.
    """

    across: Literal["dayparts", "days"]
    among: Collection[str] | Mapping[str, float] = ()
    tolerance: float = 0.1
