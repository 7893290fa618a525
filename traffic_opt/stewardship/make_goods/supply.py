"""The breaks that make-goods may go into, grouped as they are offered."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import monday_of
from traffic_opt.model import name_key
from traffic_opt.model.order_lines import KeptLine
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.avails import hold_time, logged_breaks, with_dayparts
from traffic_opt.stewardship.make_goods.audiences import RecentRatings
from traffic_opt.stewardship.make_goods.inventory import inventory_breaks
from traffic_opt.stewardship.open_breaks import OpenBreak
from traffic_opt.stewardship.order_lines import lines_of
from traffic_opt.stewardship.owed.reading import calendar_of
from traffic_opt.stewardship.queries import channels
from traffic_opt.store.tables.avails import LogBreaksRow
from traffic_opt.store.tables.stewardship import DayRow
from traffic_opt.tables import normal_demo

ONE_DAY = dt.timedelta(days=1)


@dataclass(frozen=True, eq=False)
class Cell:
    """One show in one daypart of one channel's week. The show or the daypart may be blank."""

    channel: str
    week: dt.date
    show: str
    daypart: str
    breaks: Sequence[OpenBreak]
    of_inventory: bool
    by_name_only: bool
    """It is of the inventory, and the logs may have its time under another name."""


@dataclass(frozen=True)
class Supply:
    first: dt.date
    last: dt.date
    cells: Sequence[Cell]
    ratings: RecentRatings

    def viewers(self, cell: Cell, brk: OpenBreak, demo: str) -> float | None:
        """A log's forecast comes before the ratings. A rate card comes after, since it was just missed."""
        own = brk.audience.get(demo)
        if own is not None and not cell.of_inventory:
            return own
        rated = None if brk.clock is None else self.ratings.viewers(brk.channel, brk.date, brk.clock, demo)
        return rated if rated is not None else brk.audience.get(normal_demo(demo), brk.audience.get(""))


def uses_promo_time(site: Site) -> bool:
    chosen = site.make_goods.use_promo_time
    return site.allow.filler_drops if chosen is None else chosen


def first_day(session: Session, today: dt.date) -> dt.date:
    """Tomorrow, unless the records show that it is later, or begin later."""
    posted = session.scalar(select(func.max(DayRow.date)).where(DayRow.posted_at.is_not(None)))
    known = [session.scalar(select(func.min(row.date))) for row in (DayRow, LogBreaksRow)]
    return max(max(today, posted or today) + ONE_DAY, min(filter(None, known), default=today))


def _cells(
    site: Site, breaks: Sequence[OpenBreak], *, of_inventory: bool, logged: Collection[str]
) -> list[Cell]:
    groups: dict[tuple[dt.date, str, str, str], list[OpenBreak]] = defaultdict(list)
    for brk, daypart in with_dayparts(site, breaks):
        groups[monday_of(brk.date), name_key(brk.channel), name_key(brk.show), daypart].append(brk)
    return [
        Cell(own[0].channel, week, own[0].show, daypart, own, of_inventory, of_inventory and bool(logged))
        for (week, _, _, daypart), own in groups.items()
    ]


def _as_if_unplaced(kept: KeptLine) -> KeptLine:
    """An inventory table does not see the logs, so a spot that is in one still takes its time."""
    spots = (
        replace(spot, state="unplaced", due=spot.placement.date) if spot.placement else spot
        for spot in kept.spots
    )
    return replace(kept, spots=tuple(spots))


def supply_of(session: Session, plugins: Plugins, today: dt.date, wanted: Collection[str]) -> Supply:
    """`wanted` are the shows that deals were sold in, under their `name_key`."""
    site, first, ratings = plugins.site, first_day(session, today), RecentRatings(plugins)
    last = first + dt.timedelta(weeks=site.make_goods.weeks_ahead) - ONE_DAY
    lines, calendar = lines_of(session, since=first), calendar_of(session, first)
    logged, promos = logged_breaks(session, first, last), uses_promo_time(site)
    # Many logs list only what is sold, and say nothing of what is left.
    telling = {brk.channel for brk in logged if brk.unsold or (promos and brk.promo)}
    logged = [brk for brk in logged if brk.channel in telling]
    hold_time(site, logged, lines)
    shows, stocked = {name_key(brk.show) for brk in logged}, []
    if not logged or not shows.issuperset(wanted):
        known = channels(session)
        stocked = inventory_breaks(
            session, plugins, ratings, first, last, known[0] if len(known) == 1 else ""
        )
        stocked = [brk for brk in stocked if name_key(brk.show) not in shows]
        hold_time(site, stocked, [_as_if_unplaced(kept) for kept in lines if kept.line.origin == "make-good"])
    cells = []
    for breaks in (logged, stocked):
        still_open = [
            brk
            for brk in sorted(breaks, key=lambda brk: brk.date)
            if first <= brk.date <= last and calendar.is_open(name_key(brk.channel), brk.date)
        ]
        cells += _cells(site, still_open, of_inventory=breaks is stocked, logged=shows)
    return Supply(first, last, sorted(cells, key=lambda cell: cell.week), ratings)
