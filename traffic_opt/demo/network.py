"""The invented network: who watches it, in every quarter hour of any date."""

import datetime as dt
import math
import random
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from traffic_opt.base.clock import HOUR, MINUTE, BroadcastDay, Ticks
from traffic_opt.demo.clients import Line, order_book
from traffic_opt.demo.shows import Show, show_at

TIME_ZONE = "America/New_York"
QUARTER_HOUR = 15 * MINUTE
QUARTER_HOURS = range(6 * HOUR, 30 * HOUR, QUARTER_HOUR)
"""The clock times at which they start."""


class Cell(NamedTuple):
    """People of one sex (F or M) and range of ages. Demos are sums of cells."""

    sex: str
    youngest: int
    oldest: int

    def __str__(self) -> str:
        return f"{self.sex}{self.youngest}{'+' if self.oldest == 99 else f'-{self.oldest}'}"


_MILLIONS = {(2, 11): 19, (12, 17): 12, (18, 24): 14, (25, 34): 21, (35, 49): 30, (50, 54): 10, (55, 64): 20}
UNIVERSE = {
    Cell(sex, *ages): millions * 1e6
    for sex in "FM"
    for ages, millions in (_MILLIONS | {(65, 99): 28}).items()
}
# Percent of people watching any television, for each hour from 06:00 to the next 06:00.
_USAGE = (7, 10, 11, 11, 11, 12, 13, 13, 13, 14, 16, 19, 23, 27, 31, 32, 27, 19, 13, 9, 6, 5, 4, 5, 7)

Viewers = Mapping[Cell, float]


def in_demo(viewers: Viewers, demo: str) -> float:
    """The viewers in a demo such as P18-49, F25-54 or M18+, whose ages lie on the cells' bounds."""
    youngest, oldest = map(int, demo[1:].replace("+", "-99").split("-"))
    return sum(
        number
        for cell, number in viewers.items()
        if demo[0] in ("P", cell.sex) and youngest <= cell.youngest and cell.oldest <= oldest
    )


@dataclass(frozen=True)
class Network:
    """The same name and seed always give the same clients and audiences, in whatever order they are asked."""

    channel: str = "LANTERN"
    seed: int = 0

    def random(self, *purpose: object) -> random.Random:
        return random.Random("/".join(map(str, (self.channel, self.seed, *purpose))))

    def day(self, date: dt.date) -> BroadcastDay:
        return BroadcastDay(date=date, time_zone=TIME_ZONE)

    @cached_property
    def lines(self) -> tuple[Line, ...]:
        """What its clients have bought; the same on every date."""
        return order_book(self.random("clients"))

    def expected_audience(self, date: dt.date) -> dict[Ticks, Viewers]:
        """By quarter hour: all that a perfect forecaster could know beforehand."""
        season = 1 + 0.08 * math.cos(2 * math.pi * (date.timetuple().tm_yday - 20) / 365.25)
        audience: dict[Ticks, Viewers] = {}
        for clock in QUARTER_HOURS:
            show = show_at(date, clock)
            level = season * _usage(date, clock) * show.share / 100 * self._fortune(show, date)
            audience[clock] = {
                cell: people * level * _appeal(show, cell) for cell, people in UNIVERSE.items()
            }
        return audience

    def audience(self, date: dt.date) -> dict[Ticks, Viewers]:
        """By quarter hour: who really watched. Chance moves the day, each telecast and each cell."""
        chance = self.random("audience", date)
        day = _luck(chance, 0.04)
        telecasts: dict[Show, float] = {}
        audience: dict[Ticks, Viewers] = {}
        for clock, expected in self.expected_audience(date).items():
            level = day * telecasts.setdefault(show_at(date, clock), _luck(chance, 0.08))
            audience[clock] = {cell: mean * level * _luck(chance, 0.07) for cell, mean in expected.items()}
        return audience

    def _fortune(self, show: Show, date: dt.date) -> float:
        """A show's standing on this channel, which waxes and wanes over months."""
        chance = self.random("show", show.name)
        phase = date.toordinal() / chance.uniform(150, 400) + chance.random()
        return chance.uniform(0.92, 1.08) * (1 + 0.1 * math.sin(2 * math.pi * phase))


def _luck(chance: random.Random, spread: float) -> float:
    """A factor whose mean is 1."""
    return chance.lognormvariate(-(spread**2) / 2, spread)


def _usage(date: dt.date, clock: Ticks) -> float:
    hour, into = divmod(clock - 6 * HOUR, HOUR)
    percent = _USAGE[hour] + (_USAGE[hour + 1] - _USAGE[hour]) * into / HOUR
    weekend_daytime = date.weekday() >= 5 and 9 * HOUR <= clock < 18 * HOUR
    return percent / 100 * (1.3 if weekend_daytime else 1)


def _appeal(show: Show, cell: Cell) -> float:
    age = (cell.youngest + min(cell.oldest, 80)) / 2
    habit = 0.45 + age / 70  # the old watch more of everything
    taste = 0.6 + 0.6 * math.exp(-(((age - show.age) / 22) ** 2))
    return habit * taste * (0.5 + (show.women if cell.sex == "F" else 1 - show.women))
