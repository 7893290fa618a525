"""The geometry of the charts, in SVG units. The templates draw them."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from traffic_opt.base.clock import HOUR
from traffic_opt.model import Log
from traffic_opt.web.pages.plots import Label, Scale, Tick

LEFT, RIGHT, TOP = 64, 1176, 10
TIMELINE_FLOOR = 110
CURVE_WIDTH, CURVE_FLOOR = 400, 130
MOST_LABELS = 12


class Mark(NamedTuple):
    """A break on the timeline."""

    x: float
    number: int
    name: str
    changed: bool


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
class Curve:
    """Dollars against trades."""

    points: list[tuple[float, float]]
    levels: list[Tick]


def curve(figures: Sequence[tuple[int, float]]) -> Curve:
    scale, most = Scale([dollars for _, dollars in figures], 3, CURVE_FLOOR, TOP), max(figures)[0] or 1
    points = [
        (round(LEFT + trades / most * (CURVE_WIDTH - LEFT - TOP), 1), scale.y(d)) for trades, d in figures
    ]
    return Curve(points, scale.ticks())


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
    scale = Scale([viewers for _, viewers in rated], 3, TIMELINE_FLOOR, TOP)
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
