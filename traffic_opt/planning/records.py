"""The site's ratings, schedule, forecaster and unsold time, as a planning plugin asks for them."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from traffic_opt.base.clock import SECOND
from traffic_opt.base.errors import InputError, TrafficOptError
from traffic_opt.model import name_key
from traffic_opt.model.planning import Holding, Offer
from traffic_opt.model.ratings import Ratings
from traffic_opt.model.telecasts import SaleableBreak, Telecast
from traffic_opt.plugins.manager import Plugins
from traffic_opt.ratings import library

if TYPE_CHECKING:
    import pandas as pd

    from traffic_opt.forecasting.schedule import Schedule
    from traffic_opt.planning.unsold_time import UnsoldTime


@dataclass(frozen=True)
class SiteFacts:
    """What was read from the database."""

    booked: Sequence[Holding] = ()
    basis: Sequence[int] = ()
    """The ids of the bookings in `booked`."""
    unsold: "UnsoldTime | None" = None
    open_plans: Sequence[tuple[int, Offer]] = ()
    spot_share: float | None = None


def schedule_of(
    day_start: int, history: Ratings | None, unsold: "UnsoldTime | None", channel: str | None
) -> "Schedule":
    from traffic_opt.forecasting.schedule import LoggedShows, Schedule

    if unsold is None:
        return Schedule(day_start, history)
    key = name_key(channel or "")
    if len(unsold.opens) == 1 and (not key or "" in unsold.opens):
        key = unsold.channel_named(channel)

    def logged(date: dt.date) -> LoggedShows:
        breaks = unsold.as_logged(key, date)
        shows = [(brk.clock, brk.show) for brk in breaks if brk.clock is not None]
        return LoggedShows(shows, is_own=not all(brk.estimated for brk in breaks))

    return Schedule(day_start, history, unsold.grids_of(key), logged)


class Records:
    """Nothing is read until it is asked for, and most jobs never ask."""

    def __init__(self, plugins: Plugins, facts: SiteFacts, channel: str | None) -> None:
        self._plugins, self._unsold = plugins, facts.unsold
        self.open_plans, self.spot_share = facts.open_plans, facts.spot_share
        self._channel = channel

    @property
    def first_saleable_date(self) -> dt.date | None:
        unsold = self._unsold
        return unsold.opens[unsold.channel_named(self._channel)] if unsold and unsold.opens else None

    @property
    def logged_shows(self) -> set[str]:
        return self._unsold.logged_shows if self._unsold else set()

    @cached_property
    def _ratings(self) -> Ratings | None:
        if not (files := library.ratings_files(self._plugins.site)):
            return None
        try:
            return library.history_in(files, self._plugins, self._channel)
        except TrafficOptError:  # the ratings may hold competitors too, and the logs say which is ours
            if self._channel or not (self._unsold and len(self._unsold.opens) == 1):
                raise
            return library.history_in(files, self._plugins, self._unsold.channel_named(None))

    def ratings(self) -> Ratings | None:
        return self._ratings

    @cached_property
    def _schedule(self) -> "Schedule":
        try:
            history = self._ratings
        except TrafficOptError:  # a job that needs a forecast meets it again, and stops
            history = None
        return schedule_of(self._plugins.site.day_start, history, self._unsold, self._channel)

    def telecasts(self, first: dt.date, last: dt.date) -> list[Telecast]:
        dates = (first + dt.timedelta(days=day) for day in range((last - first).days + 1))
        return [one for date in dates for one in self._schedule.telecasts(date)]

    def breaks(self, first: dt.date, last: dt.date) -> list[SaleableBreak]:
        if not (self._unsold and self._unsold.opens):
            return []
        channel = self._unsold.channel_named(self._channel)
        breaks, _ = self._unsold.seated(self._plugins.site, first, last)
        return [
            SaleableBreak(
                brk.date,
                brk.clock,
                brk.show,
                brk.unsold // SECOND,
                frozenset(one.category for one in brk.tenants) - {""},
                frozenset(one.advertiser for one in brk.tenants) - {""},
                brk.estimated,
            )
            for brk in breaks
            if brk.clock is not None and name_key(brk.channel) == channel and self._unsold.is_saleable(brk)
        ]

    @property
    def can_forecast(self) -> bool:
        return bool(self._plugins.implementing("forecast_ratings")) and library.has_ratings(
            self._plugins.site
        )

    def forecast(self, targets: "pd.DataFrame") -> "pd.DataFrame":
        import pandas as pd

        from traffic_opt.forecasting import forecast

        if (history := self._ratings) is None or history.unit != "impressions":
            cause = "are in percent, and give no audiences. Add universe estimates under [ratings.universes]."
            raise InputError(self._plugins.site.file, "ratings", cause if history else "the files have gone")
        rows = zip(pd.to_datetime(targets["date"]).dt.date, targets["start"], targets["program"], strict=True)
        programs = [program or self._schedule.program_at(date, start) for date, start, program in rows]
        return forecast(self._plugins, history, targets.assign(program=programs))
