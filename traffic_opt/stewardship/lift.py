"""What a day's moves gained with every weight at 1, as in Seshadri's Tables 8 and 10."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

from pydantic import computed_field

from traffic_opt.base.clock import Ticks
from traffic_opt.model import Frozen, Log, Spot
from traffic_opt.model.ratings import Ratings
from traffic_opt.stewardship.standing import UNIT


class Gain(Frozen):
    """The guaranteed spots' dollars (CPM x thousands) and impressions, before and after the moves."""

    before: float
    after: float
    impressions_before: float
    impressions_after: float

    @computed_field  # type: ignore[prop-decorator]
    @property
    def dollars(self) -> float:
        return self.after - self.before

    @computed_field  # type: ignore[prop-decorator]
    @property
    def share(self) -> float | None:
        return self.dollars / self.before if self.before else None


class Lift(Frozen):
    channel: str
    date: dt.date
    forecast: Gain | None
    realised: Gain | None
    """On actual ratings; None while there are none."""
    spots: int
    """Guaranteed spots in either log."""
    pending_spots: int
    """Those that lack a rating in one of their two places. They are left out of both sides of `realised`."""


class Placing(NamedTuple):
    """A spot in a break. `demo` is blank unless its deal is guaranteed."""

    spot: Spot
    demo: str
    clock: Ticks
    forecast: float | None


def demo_of(spot: Spot, log: Log) -> str:
    deal = log.deal_by_id.get(spot.deal or "")
    return deal.demo if deal and deal.guaranteed else ""


def placings(log: Log) -> Iterator[Placing]:
    """In airing order."""
    for brk in log.breaks:
        offset = position = 0
        for item in map(log.item_by_id.__getitem__, brk.items):
            if isinstance(item, Spot):
                position += 1
                demo = demo_of(item, log)
                viewers = brk.audience.get(demo)
                if viewers is not None:
                    viewers *= brk.audience_factor(demo, position, offset, item.length)
                yield Placing(item, demo, log.day.clock(brk.start + offset), viewers)
            offset += item.length


def _gain(
    log: Log, before: dict[str, float | None], after: dict[str, float | None]
) -> tuple[Gain | None, int]:
    """From each placed spot's viewers; one in the bin has none. Also how many spots were unknown."""
    dollars, impressions, unknown = [0.0, 0.0], [0.0, 0.0], 0
    for name in (names := before | after):
        viewers = [one for side in (before, after) if (one := side.get(name, 0.0)) is not None]
        if len(viewers) < 2:
            unknown += 1
            continue
        spot = log.spot_by_id[name]
        for side, seen in enumerate(viewers):
            impressions[side] += seen * spot.length / UNIT
            dollars[side] += seen * spot.length / UNIT * log.deal_by_id[spot.deal or ""].cpm / 1000
    gain = Gain(
        before=dollars[0],
        after=dollars[1],
        impressions_before=impressions[0],
        impressions_after=impressions[1],
    )
    return (gain if unknown < len(names) else None), unknown


def lift(original: Log, result: Log, ratings: Ratings | None) -> Lift:
    """`ratings` are the channel's, in impressions."""
    date = original.day.date
    sides = [[one for one in placings(log) if one.demo] for log in (original, result)]

    def actual(one: Placing) -> float | None:
        return (
            ratings.audience_at(one.demo, date, one.clock, one.clock + one.spot.length) if ratings else None
        )

    forecast, _ = _gain(original, *({one.spot.id: one.forecast for one in side} for side in sides))
    realised, pending = _gain(original, *({one.spot.id: actual(one) for one in side} for side in sides))
    spots = len({one.spot.id for side in sides for one in side})
    return Lift(
        channel=original.channel,
        date=date,
        forecast=forecast,
        realised=realised,
        spots=spots,
        pending_spots=pending,
    )
