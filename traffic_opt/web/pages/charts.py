"""The geometry of the charts, in SVG units. The templates draw them."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from traffic_opt.base.clock import HOUR
from traffic_opt.model import Log

LEFT, RIGHT, TOP = 64, 1176, 10
TIMELINE_FLOOR, BARS_FLOOR = 110, 220
MOST_LABELS = 12


class Tick(NamedTuple):
    at: float
    value: float


class Label(NamedTuple):
    at: float
    text: str


class Mark(NamedTuple):
    """A break on the timeline."""

    x: float
    number: int
    name: str
    changed: bool


class Bar(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    kind: str
    day: str
    dollars: float


@dataclass(frozen=True)
class Timeline:
    demo: str
    curve: list[tuple[float, float]]
    levels: list[Tick]
    hours: list[Label]
    marks: list[Mark]

    @property
    def points(self) -> str:
        return " ".join(f"{x},{y}" for x, y in self.curve)


@dataclass(frozen=True)
class Bars:
    bars: list[Bar]
    levels: list[Tick]
    days: list[Label]


class _Scale:
    """From zero and the values, out to round figures."""

    def __init__(self, values: Collection[float], floor: int, steps: int) -> None:
        low, high = min([0, *values]), max([1, *values])
        rough = (high - low) / steps
        power = math.pow(10, math.floor(math.log10(rough)))
        step = next(power * times for times in (1, 2, 5, 10) if power * times >= rough)
        self.levels = [step * n for n in range(math.floor(low / step), math.ceil(high / step) + 1)]
        self.floor = floor

    def y(self, value: float) -> float:
        share = (value - self.levels[0]) / (self.levels[-1] - self.levels[0])
        return round(self.floor - share * (self.floor - TOP), 1)

    def ticks(self) -> list[Tick]:
        return [Tick(self.y(level), level) for level in self.levels]


def main_demo(log: Log, spots: Collection[str]) -> str:
    """The demo that most of these spots are sold on, among those with a known audience."""
    known = sorted({demo for brk in log.breaks for demo in brk.audience})
    deals = (log.deal_by_id.get(spot.deal or "") for spot in log.spots if spot.id in spots)
    sold = Counter(deal.demo for deal in deals if deal and deal.by_audience)
    return max(known, key=sold.__getitem__, default="")


def timeline(log: Log, demo: str, changed: Collection[str]) -> Timeline:
    if not log.breaks:
        return Timeline(demo, [], [], [], [])
    first, last = log.breaks[0].start // HOUR, log.breaks[-1].start // HOUR + 1

    def x(elapsed: int) -> float:
        return round(LEFT + (elapsed / HOUR - first) / (last - first) * (RIGHT - LEFT), 1)

    rated = [(brk.start, brk.audience[demo]) for brk in log.breaks if demo in brk.audience]
    scale = _Scale([viewers for _, viewers in rated], TIMELINE_FLOOR, 3)
    hours = range(first, last + 1, math.ceil((last - first) / MOST_LABELS))
    return Timeline(
        demo,
        curve=[(x(start), scale.y(viewers)) for start, viewers in rated],
        levels=scale.ticks() if rated else [],
        hours=[Label(x(hour * HOUR), f"{log.day.clock(hour * HOUR) // HOUR:02}:00") for hour in hours],
        marks=[
            Mark(x(brk.start), number, f"{log.day.label(brk.start)} {brk.program}", brk.id in changed)
            for number, brk in enumerate(log.breaks)
        ],
    )


def paired_bars(days: Sequence[tuple[str, float | None, float | None]]) -> Bars:
    """For each day its name, its forecast dollars and its realised dollars."""
    scale = _Scale([one for _, *pair in days for one in pair if one is not None], BARS_FLOOR, 4)
    slot = (RIGHT - LEFT) / max(len(days), 7)
    width, bars, labels = round(slot * 0.36, 2), [], []
    for number, (day, forecast, realised) in enumerate(days):
        middle = round(LEFT + slot * (number + 0.5), 1)
        for kind, x, dollars in (("forecast", middle - width, forecast), ("realised", middle, realised)):
            if dollars is not None:
                top, bottom = sorted((scale.y(0), scale.y(dollars)))
                bars.append(Bar(round(x, 2), top, width, round(max(bottom - top, 1), 1), kind, day, dollars))
        if number % math.ceil(len(days) / MOST_LABELS) == 0:
            labels.append(Label(middle, day))
    return Bars(bars, scale.ticks(), labels)
