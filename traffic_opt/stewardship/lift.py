"""What a day's moves saved, and their lift: the gain at plain CPMs, as in Seshadri's Tables 8 and 10."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import NamedTuple

from pydantic import computed_field

from traffic_opt.base.clock import UNIT, Ticks
from traffic_opt.model import Break, Frozen, Log, Spot
from traffic_opt.model.audience_timeline import DayRatings
from traffic_opt.model.money import changes_by_deal, placed_revenue, saved_by_deal
from traffic_opt.model.ratings import Ratings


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
    forecast_saved: float | None = None
    """The expected make-goods avoided and the revenue gained, as forecast when the day was recorded."""
    realised_saved: float | None = None
    """The same on actual ratings, and on what is known of each flight by now. None while there are none."""

    def as_stored(self) -> str:
        return self.model_dump_json(round_trip=True)


class Placing(NamedTuple):
    """A spot in a break. `demo` is blank unless its deal is guaranteed."""

    spot: Spot
    demo: str
    clock: Ticks
    forecast: float | None
    forecast_error: float | None = None
    quarter_hour_forecast: float | None = None


def demo_of(spot: Spot, log: Log) -> str:
    deal = log.deal_by_id.get(spot.deal or "")
    return deal.demo if deal and deal.guaranteed else ""


def placings(log: Log, breaks: Iterable[Break] | None = None) -> Iterator[Placing]:
    """In airing order, of some breaks or of all."""
    for brk in log.breaks if breaks is None else breaks:
        offset = position = 0
        for item in map(log.item_by_id.__getitem__, brk.items):
            if isinstance(item, Spot):
                position += 1
                demo = demo_of(item, log)
                viewers = brk.audience.get(demo)
                if viewers is not None:
                    viewers *= brk.audience_factor(demo, position, offset, item.length)
                yield Placing(
                    item,
                    demo,
                    log.day.clock(brk.start + offset),
                    viewers,
                    brk.audience_sd.get(demo),
                    brk.quarter_hour_audience.get(demo),
                )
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


def _viewers(placed: Iterable[Placing], seen: Callable[[Placing], float | None]) -> dict[str, float | None]:
    return {one.spot.id: seen(one) for one in placed if one.demo}


def _changes(log: Log, before: dict[str, float | None], after: dict[str, float | None]) -> dict[str, float]:
    """The impressions that each deal gained, leaving out the spots whose viewers are unknown on a side."""
    changes: dict[str, float] = defaultdict(float)
    for name in before | after:
        old, new, spot = before.get(name, 0.0), after.get(name, 0.0), log.spot_by_id[name]
        if old is not None and new is not None and old != new:
            changes[spot.deal or ""] += (new - old) * spot.length / UNIT
    return dict(changes)


class Comparison:
    """A day's spots before and after. `first` is where they stood before, if not as in the `original`."""

    def __init__(
        self,
        original: Log,
        result: Log,
        ratings: Ratings | DayRatings | None,
        first: Iterable[Placing] | None = None,
        missed: Collection[str] = (),
    ) -> None:
        """`ratings` are the channel's, in impressions. A spot that was `missed` has none on either side."""

        def actual(one: Placing) -> float | None:
            span = original.rated_span(one.clock, one.spot.length)
            viewers = ratings.audience_at(one.demo, original.day.date, *span) if ratings else None
            return 0.0 if viewers and one.spot.id in missed else viewers

        self.original, self.result = original, result
        sides = list(placings(original) if first is None else first), list(placings(result))
        self._forecast = [_viewers(side, lambda one: one.forecast) for side in sides]
        self._actual = [_viewers(side, actual) for side in sides]

    @property
    def realised_changes(self) -> dict[str, float]:
        return _changes(self.original, *self._actual)

    @property
    def revenue(self) -> float:
        """Of the spots that are not guaranteed. Those sold by the rating point count at their forecast."""
        changes = changes_by_deal(self.original, self.result)
        per_point = {name: more for name, more in changes.items() if self.original.deal_by_id[name].per_point}
        return placed_revenue(self.original, self.result) + sum(
            saved_by_deal(self.original, per_point).values()
        )

    def lift(self) -> Lift:
        original, revenue = self.original, self.revenue
        forecast, _ = _gain(original, *self._forecast)
        realised, pending = _gain(original, *self._actual)
        # The projections take the original as it stands, so the first export is counted from it.
        earlier = _changes(
            original, _viewers(placings(original), lambda one: one.forecast), self._forecast[0]
        )

        def saved(changes: dict[str, float]) -> float:
            since = {name: earlier.get(name, 0) + changes.get(name, 0) for name in earlier | changes}
            gained = sum(saved_by_deal(original, since).values()) - sum(
                saved_by_deal(original, earlier).values()
            )
            return round(gained + revenue, 2)

        return Lift(
            channel=original.channel,
            date=original.day.date,
            forecast=forecast,
            realised=realised,
            spots=len(self._forecast[0] | self._forecast[1]),
            pending_spots=pending,
            forecast_saved=saved(_changes(original, *self._forecast)),
            realised_saved=saved(self.realised_changes) if realised else None,
        )


def lift(original: Log, result: Log, ratings: Ratings | DayRatings | None) -> Lift:
    return Comparison(original, result, ratings).lift()
