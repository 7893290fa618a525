"""Fills in from the site what a rate card leaves out: its shows' times, and their audiences."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from statistics import fmean

from traffic_opt.api import (
    DAY,
    MINUTE,
    PlanningJob,
    Site,
    SiteRecords,
    Telecast,
    Ticks,
    name_key,
    series_title,
)
from traffic_opt_plugins.sales_plans.inputs.air_times import AirTime, windows_of
from traffic_opt_plugins.sales_plans.inputs.cells import monday
from traffic_opt_plugins.sales_plans.inputs.logged_stock import LoggedStock
from traffic_opt_plugins.sales_plans.inputs.market import Filled, Market, ShowWeek
from traffic_opt_plugins.sales_plans.inputs.stock import Stock

QUARTER_HOUR = 15 * MINUTE
WEEK = dt.timedelta(days=7)
WEEKS_BACK = 8
"""How far into the ratings to look for a show that is in none of the weeks on sale."""
Quarter = tuple[dt.date, Ticks]


class _Telecasts:
    def __init__(self, found: Iterable[Telecast]) -> None:
        self._titles: dict[str, list[Telecast]] = defaultdict(list)
        self._series: dict[str, list[Telecast]] = defaultdict(list)
        for one in found:
            self._titles[name_key(one.show)].append(one)
            self._series[name_key(series_title(one.show))].append(one)

    def of(self, show: str) -> list[Telecast]:
        return self._series.get(name_key(show)) or self._titles.get(name_key(show), [])


class Filler:
    """A figure that the rate card gives is never touched."""

    def __init__(self, job: PlanningJob, records: SiteRecords, site: Site, market: Market) -> None:
        self._forecast, self._records, self._site, self._given = job.forecast, records, site, market
        self.filled = Filled()

    @cached_property
    def _scheduled(self) -> _Telecasts:
        weeks = self._given.weeks
        return _Telecasts(self._records.telecasts(weeks[0], weeks[-1] + dt.timedelta(days=6)))

    @cached_property
    def _lately_rated(self) -> _Telecasts:
        ratings = self._records.ratings()
        if ratings is None or ratings.table.empty:
            return _Telecasts(())
        last = monday(ratings.table["date"].max().date()) + WEEK
        return _Telecasts(self._records.telecasts(last - WEEKS_BACK * WEEK, last + dt.timedelta(days=6)))

    def _telecasts(self, stock: Stock, known: Sequence[Telecast], *, in_any_week: bool) -> list[Telecast]:
        """Those of its week on the card's days. With `in_any_week`, the nearest week that has any will do."""
        days = self._given.stock[stock.show, stock.week].air_time.days
        known = [one for one in known if not days or one.date.weekday() in days]
        weeks = {monday(one.date) for one in known} if in_any_week else ()
        week = min(weeks, key=lambda other: (abs(other - stock.week), other), default=stock.week)
        return [
            one._replace(date=one.date + (stock.week - week)) for one in known if monday(one.date) == week
        ]

    def _air_time(self, stock: Stock) -> tuple[AirTime, set[str]]:
        found = self._telecasts(stock, self._scheduled.of(stock.show), in_any_week=False)
        days, spans = {one.date.weekday() for one in found}, {(one.start, one.end) for one in found}
        start, end = next(iter(spans)) if len(spans) == 1 else (0, 0)
        if isinstance(
            stock, LoggedStock
        ):  # its spots are held to these times, so they must have all its breaks
            days |= {brk.date.weekday() for brk in stock.own_breaks} if found else set()
            end = end if all(start <= brk.clock < end for brk in stock.own_breaks) else start
        hours = (start % DAY, end % DAY) if start < end else None
        return AirTime(frozenset(days) or None, hours), {one.source for one in found}

    def with_times(self) -> Market:
        stock = dict(self._given.stock)
        for key, one in stock.items():
            if not all(one.air_time):
                found, sources = self._air_time(one)
                if (when := one.air_time.otherwise(found)) != one.air_time:
                    stock[key], self.filled.times[key] = (
                        replace(one, air_time=when),
                        " and ".join(sorted(sources)),
                    )
        return replace(self._given, stock=stock, filled=self.filled)

    def _in_its_hours(self, stock: Stock, when: AirTime) -> list[Quarter]:
        opening = self._site.day_start - self._site.day_start % QUARTER_HOUR
        windows, dates = (
            windows_of(stock.show, when, self._site),
            (stock.week + day * WEEK / 7 for day in range(7)),
        )
        return [
            (date, start)
            for date in (dates if windows else ())
            for start in range(opening, opening + DAY, QUARTER_HOUR)
            if any(one.covers(start + minutes * MINUTE, date) for one in windows for minutes in (0, 5, 10))
        ]

    def _quarters(self, stock: Stock) -> tuple[list[Quarter], str]:
        """When it airs, and its title if the schedule has other shows then."""
        if isinstance(stock, LoggedStock):
            return [(brk.date, brk.clock - brk.clock % QUARTER_HOUR) for brk in stock.own_breaks], ""
        scheduled = self._scheduled.of(stock.show)
        hours = self._given.stock[stock.show, stock.week].air_time.hours
        if hours or (not scheduled and self._site.daypart_windows(stock.show)):
            is_a_title = scheduled or self._lately_rated.of(stock.show)
            return self._in_its_hours(stock, stock.air_time), stock.show if is_a_title else ""
        found, title = self._telecasts(stock, scheduled, in_any_week=False), ""
        if not found:  # the inventory table says that it airs
            known = scheduled or self._lately_rated.of(stock.show)
            found, title = self._telecasts(stock, known, in_any_week=True), stock.show
            if found:
                self.filled.times[stock.show, stock.week] = f"{found[0].source} of another week"
        return [
            (one.date, start) for one in found for start in range(one.start, one.end, QUARTER_HOUR)
        ], title

    def with_audiences(self, market: Market, demo: str, cells: Collection[ShowWeek]) -> Market:
        """Each is the mean forecast of the show's quarter hours in the flight, if half of them have one."""
        lacking = [key for key in cells if market.stock[key].audience_in(demo) is None]
        if not (lacking and self._forecast):
            return market
        import pandas as pd

        rows = []
        for number, key in enumerate(lacking):
            quarters, title = self._quarters(market.stock[key])
            in_flight = [one for one in quarters if one[0].weekday() in market.stock[key].days]
            rows += [
                (number, date, start, start + QUARTER_HOUR, title) for date, start in in_flight or quarters
            ]
        if not rows:
            return market
        targets = pd.DataFrame(rows, columns=["cell", "date", "start", "end", "program"])
        answer = self._forecast(targets.assign(date=pd.to_datetime(targets["date"]), demo=demo))
        stock, self.filled.spot_share = dict(market.stock), self._records.spot_share
        for cell, means in answer.groupby("cell")["mean"]:
            if 2 * means.count() >= len(means):
                key = lacking[int(str(cell))]
                viewers = round(fmean(means.dropna()) * (self.filled.spot_share or 1))
                stock[key] = replace(stock[key], audience={**stock[key].audience, demo: viewers})
                self.filled.audiences[key] = viewers
        return replace(market, stock=stock, filled=self.filled)
