"""Unsold time from the inventory tables of booked plans, for a site whose logs show none.

A table knows a show's week only as a whole, so its time is laid out evenly over the breaks that it counts.
"""

import datetime as dt
import json
import math
import tempfile
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import DAY, SECOND, UNIT, Ticks, monday_of
from traffic_opt.base.errors import InputError
from traffic_opt.model import Frozen, name_key
from traffic_opt.model.planning import PlanningJob
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.make_goods.audiences import RecentRatings
from traffic_opt.stewardship.open_breaks import OpenBreak, Tenant, best_break
from traffic_opt.stewardship.owed.calendar import WEEK
from traffic_opt.store.tables.plans import BookingRow, PlanningFileRow, PlanningInputRow, PlanningJobRow

MOST_TABLES = 12
"""Each plan keeps its own copy, and the newest have the last word."""
MOST_BREAKS = 7 * 24 * 6
_OF_THE_REQUEST = ("request", "shows", "weeks", "lengths", "quarters", "pins", "keep", "ranks")


class Stock(Frozen):
    """One row of the job `plan-inventory`."""

    show: str
    week: dt.date
    units: float
    breaks: int | None
    price: float
    audience: Mapping[str, float]
    conflicts: Mapping[str, int]
    weekdays: tuple[int, ...]
    hours: tuple[Ticks, Ticks] | None


def _booked_tables(session: Session) -> list[tuple[str, dict[str, str]]]:
    """The channel and the files' digests of each plan that has tables of its own, the newest first."""
    job, file = PlanningJobRow, PlanningInputRow
    booked = select(BookingRow.plan).filter_by(cancelled_at=None)
    files: dict[tuple[int, str], dict[str, str]] = defaultdict(dict)
    rows = select(job.id, job.channel, file.name, file.digest).join(file).where(job.plan.in_(booked))
    for number, channel, name, digest in session.execute(rows.order_by(job.id.desc(), file.name)):
        if Path(name).stem.casefold() not in _OF_THE_REQUEST or name.lower().endswith((".xlsx", ".xls")):
            files[number, channel or ""][name] = digest
    distinct = {(channel, *own.values()): (channel, own) for (_, channel), own in files.items()}
    return list(distinct.values())[:MOST_TABLES]


def _stock_in(session: Session, plugins: Plugins, files: Mapping[str, str]) -> list[Stock]:
    with tempfile.TemporaryDirectory(prefix="traffic-opt-") as folder:
        for name, digest in files.items():
            if not (packed := session.get_one(PlanningFileRow, digest).data):
                return []  # it was pruned before the plan was booked
            (Path(folder) / Path(name).name).write_bytes(zlib.decompress(packed))
        try:
            result = plugins.first("run_planning", job=PlanningJob("plan-inventory", Path(folder)))
        except InputError:  # the plan was made from the site's avails, or from a table of breaks
            return []
    return [Stock.model_validate(row) for row in result.figures["stock"]] if result else []


def _times(stock: Stock, rated: Mapping[int, Sequence[Ticks]], day_start: Ticks) -> dict[int, list[Ticks]]:
    """By weekday, the times at which the show may have breaks. Empty where its hours are not known."""
    weekdays = stock.weekdays or sorted(rated) or range(7)
    if stock.hours is None:
        return {day: list(rated.get(day, ())) for day in weekdays}
    start, length = stock.hours[0], (stock.hours[1] - stock.hours[0]) % DAY or DAY
    times = [start + length * (2 * step + 1) // 48 for step in range(24)]
    return {day: [time + DAY * (time < day_start) for time in times] for day in weekdays}


def _laid_out(channel: str, stock: Stock, week: dt.date, times: Mapping[int, list[Ticks]]) -> list[OpenBreak]:
    count = min(math.ceil(stock.units / 2) if stock.breaks is None else stock.breaks, MOST_BREAKS)
    weekdays, breaks = list(times), []
    for number in range(count):
        weekday, turn = weekdays[number % len(weekdays)], number // len(weekdays)
        own, turns = times[weekday], math.ceil(count / len(weekdays))
        clock = own[(2 * turn + 1) * len(own) // (2 * turns)] if own else None
        units = int(stock.units) // count + (number < int(stock.units) % count)
        date = week + dt.timedelta(days=weekday)
        breaks.append(
            OpenBreak(channel, date, clock, stock.show, units * UNIT, 0, stock.price, stock.audience)
        )
    if breaks:
        breaks[-1].unsold += round(stock.units % 1 * UNIT)
    for category, commercials in stock.conflicts.items():
        for brk in breaks[:commercials]:
            brk.tenants.append(Tenant("", "", category, 0, of_a_line=False))
    return breaks


def _booked(session: Session) -> Iterator[tuple[tuple[str, dt.date], Tenant, int]]:
    for deal, held in session.execute(
        select(BookingRow.deal, BookingRow.holdings).filter_by(cancelled_at=None)
    ):
        for one in json.loads(held):
            names = name_key(one["client"]), name_key(one["category"])
            tenant = Tenant(deal, *names, one["seconds"] * SECOND, of_a_line=True)
            yield (name_key(one["show"]), dt.date.fromisoformat(one["week"])), tenant, one["units"]


def inventory_breaks(
    session: Session, plugins: Plugins, ratings: RecentRatings, first: dt.date, last: dt.date, channel: str
) -> list[OpenBreak]:
    """Of whole weeks, less what is booked. `channel` is for a plan that names none.

    A week after the last that the tables have is taken to be like that one, for the shows that it has.
    """
    stock: dict[tuple[str, dt.date], tuple[str, Stock]] = {}
    for named, files in _booked_tables(session):
        for one in _stock_in(session, plugins, files):
            stock.setdefault((name_key(one.show), one.week), (named or channel, one))
    final = max((week for _, week in stock), default=last)
    laid_out, week = {}, monday_of(first)
    while week <= last:
        for (show, of), (where, one) in stock.items():
            if of == min(week, final):
                one = one if of == week else one.replace(conflicts={})
                rated = ratings.air_times(where, show) if not (one.weekdays and one.hours) else {}
                laid_out[show, week] = _laid_out(where, one, week, _times(one, rated, plugins.site.day_start))
        week += WEEK
    for cell, tenant, units in _booked(session) if laid_out else ():
        for _ in range(units if cell in laid_out else 0):
            if home := best_break(laid_out[cell], tenant):
                home.seat(tenant)
    return [brk for breaks in laid_out.values() for brk in breaks]
