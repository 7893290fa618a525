"""The least and the most that each part of a rule may have over a period."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from traffic_opt.base.clock import format_length
from traffic_opt.flights.counting import INSIDE, is_timed
from traffic_opt.flights.stating import WEEKDAYS
from traffic_opt.model.flight_rules import FairRotation, FlightRule, Quota

_DIGITS = 9  # 0.3 x 10 must not round up to 4


class Target(NamedTuple):
    low: int
    high: int | None

    def missed_by(self, count: int) -> int:
        return max(self.low - count, 0 if self.high is None else count - self.high, 0)


def _up(figure: float) -> int:
    return math.ceil(round(figure, _DIGITS))


def _down(figure: float) -> int:
    return math.floor(round(figure, _DIGITS))


def _fair_shares(rule: FairRotation, parts: Collection[str], dates: Iterable[dt.date]) -> dict[str, float]:
    """A day of the week weighs as often as it occurs, so a flight of ten days is not held to sevenths."""
    given = rule.among if isinstance(rule.among, Mapping) else dict.fromkeys(rule.among, 1.0)
    weights = dict(given or dict.fromkeys(parts, 1.0))
    if rule.across == "days":
        times = Counter(WEEKDAYS[date.weekday()] for date in dates)
        weights = {day: weight * times[day] for day, weight in weights.items() if times[day]}
    return {part: weight / sum(weights.values()) for part, weight in weights.items()}


def targets(
    rule: Quota | FairRotation, total: int, parts: Collection[str], dates: Iterable[dt.date]
) -> dict[str, Target]:
    """For so many spots in all, on these dates.

    A quota's share is a promise, and rounds against the station. A rotation's rounds outward, so that it can
    be met however few the spots are.
    """
    if isinstance(rule, FairRotation):
        return {
            part: Target(
                max(_down((fair - rule.tolerance) * total), 0),
                min(_up((fair + rule.tolerance) * total), total),
            )
            for part, fair in _fair_shares(rule, parts, dates).items()
        }
    scale = total if rule.counting == "share" else 1
    return {
        INSIDE: Target(
            _up(rule.at_least * scale), None if rule.at_most is None else _down(rule.at_most * scale)
        )
    }


def is_share(rule: FlightRule) -> bool:
    """Its targets move with the number of spots."""
    return not isinstance(rule, Quota) or rule.counting == "share"


def amount(rule: FlightRule, size: int) -> str:
    return format_length(size) if is_timed(rule) else f"{size:,}"
