"""Charts that fit any width. Places are percentages of the plot, so the words keep their size on a phone."""

import datetime as dt
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from traffic_opt.stewardship.deal_report import DealDay
from traffic_opt.stewardship.standing import Standing

MOST_LABELS = 8
"""A phone shows every other one."""
SPREAD = 1.2816
"""Standard deviations either side of the projection, within which the finish falls four times in five."""


class Tick(NamedTuple):
    at: float
    value: float


class Label(NamedTuple):
    at: float
    text: str


class Bar(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    kind: str
    day: str
    dollars: float


class Scale:
    """From zero and the values, out to round figures. The highest is at `top`, and the lowest at `floor`."""

    def __init__(self, values: Collection[float], steps: int, floor: int = 100, top: int = 0) -> None:
        low, high = min([0, *values]), max([1, *values])
        rough = (high - low) / steps
        power = math.pow(10, math.floor(math.log10(rough)))
        step = next(power * times for times in (1, 2, 5, 10) if power * times >= rough)
        self.levels = [step * n for n in range(math.floor(low / step), math.ceil(high / step) + 1)]
        self.floor, self.top = floor, top

    def y(self, value: float) -> float:
        share = (value - self.levels[0]) / (self.levels[-1] - self.levels[0])
        return round(self.floor - share * (self.floor - self.top), 2)

    def ticks(self) -> list[Tick]:
        return [Tick(self.y(level), level) for level in self.levels]


@dataclass(frozen=True)
class Bars:
    bars: list[Bar]
    levels: list[Tick]
    days: list[Label]


@dataclass(frozen=True)
class Lines:
    lines: dict[str, str]
    """The points of each, by what it shows."""
    spread: str
    """The points of the area in which the projection may run."""
    levels: list[Tick]
    days: list[Label]


def paired_bars(days: Sequence[tuple[str, float | None, float | None]]) -> Bars:
    """For each day its name, its forecast dollars and its realised dollars."""
    scale = Scale([one for _, *pair in days for one in pair if one is not None], 4)
    slot = 100 / max(len(days), 7)
    width, bars, labels = round(slot * 0.36, 2), [], []
    for number, (day, forecast, realised) in enumerate(days):
        middle = round(slot * (number + 0.5), 2)
        for kind, x, dollars in (("forecast", middle - width, forecast), ("realised", middle, realised)):
            if dollars is not None:
                top, bottom = sorted((scale.y(0), scale.y(dollars)))
                bars.append(
                    Bar(round(x, 2), top, width, round(max(bottom - top, 0.5), 2), kind, day, dollars)
                )
        if number % math.ceil(len(days) / MOST_LABELS) == 0:
            labels.append(Label(middle, day))
    return Bars(bars, scale.ticks(), labels)


def _so_far(start: int, opening: float, days: Sequence[DealDay]) -> list[tuple[int, float]]:
    """A day runs from its ordinal to the next. The line is level over days with no spots."""
    points = [(start, opening)]
    for day in days:
        points += [(day.date.toordinal(), points[-1][1]), (day.date.toordinal() + 1, day.so_far)]
    return points


def delivery_plot(standing: Standing, days: Sequence[DealDay]) -> Lines | None:
    """Impressions so far, against the guarantee spread evenly over the flight. None with nothing to draw."""
    deal = standing.deal
    if not any(day.so_far for day in days):
        return None
    first, end = (
        (deal.first_date or days[0].date).toordinal(),
        (deal.last_date or days[-1].date).toordinal() + 1,
    )
    opened = days[0].date.toordinal() if deal.delivered else first
    rated = next((at for at, day in enumerate(days) if day.forecast), len(days))
    lines = {"delivered": _so_far(opened, deal.delivered, days[:rated])}
    lines["forecast"] = _so_far(*lines["delivered"][-1], days[rated:])
    last, spread = lines["forecast"][-1], []
    if standing.projected is not None and deal.last_date and last[0] < end:
        lines["projected"], error = [last, (end, standing.projected)], SPREAD * (standing.error or 0)
        spread = [last, (end, standing.projected + error), (end, max(standing.projected - error, last[1]))]
    if deal.guaranteed and deal.guarantee is not None:
        lines["guarantee"] = [(first, deal.guarantee), (end, deal.guarantee)]
        if deal.first_date and deal.last_date:
            due = [(day.date.toordinal() + 1, day.due or 0) for day in days]
            lines["due"] = [(first, 0), *due, (end, deal.guarantee)]
    scale = Scale([value for points in (*lines.values(), spread) for _, value in points], 6)

    def x(ordinal: float) -> float:
        return round(100 * (ordinal - first) / (end - first), 2)

    def drawn(points: Sequence[tuple[int, float]]) -> str:
        return " ".join(f"{x(ordinal)},{scale.y(value)}" for ordinal, value in points)

    dates = map(dt.date.fromordinal, range(first, end, math.ceil((end - first) / MOST_LABELS)))
    return Lines(
        lines={name: drawn(points) for name, points in reversed(lines.items()) if len(points) > 1},
        spread=drawn(spread),
        levels=scale.ticks(),
        days=[Label(x(date.toordinal() + 0.5), f"{date.day} {date:%b}") for date in dates],
    )
