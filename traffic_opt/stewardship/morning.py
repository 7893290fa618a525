"""The morning's report: how a day aired on each channel, against its log."""

import datetime as dt
from collections.abc import Iterator

from sqlalchemy import func, select
from sqlalchemy.orm import Session, undefer

from traffic_opt.model import Frozen, name_key
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.day_airings import stored_airings
from traffic_opt.stewardship.discrepancies import PostedDay, compare
from traffic_opt.stewardship.posting import approved_log
from traffic_opt.stewardship.queries import known_deals
from traffic_opt.store.base import storable
from traffic_opt.store.tables.stewardship import DayRow

_COLUMNS = ("kind", "logged", "aired", "program", "advertiser", "deal", "contract", "spot", "copy_code")
_MORE = ("seconds", "zone", "dollars", "detail")
HEADER = ("channel", "date", *_COLUMNS, *_MORE)
LATELY = dt.timedelta(days=7)


class Morning(Frozen):
    date: dt.date
    days: tuple[PostedDay, ...] = ()
    """One for each channel that has an as-run file for the date."""
    not_posted: tuple[str, ...] = ()
    """The channels that have none, though they have a log on record or were posted in the week before."""
    pruned: tuple[str, ...] = ()
    """The channels whose log and airings of the date are gone. Their discrepancies are kept."""
    earlier: dt.date | None = None
    later: dt.date | None = None
    """The nearest dates that are posted."""

    def rows(self) -> Iterator[tuple[object, ...]]:
        """Under `HEADER`."""
        for day in self.days:
            for one in day.discrepancies:
                yield day.channel, day.date, *(getattr(one, name) for name in (*_COLUMNS, *_MORE))


def yesterday(site: Site, now: dt.datetime) -> dt.date:
    """The last broadcast day that has ended. In the small hours, that is two calendar days back."""
    today = site.broadcast_day(now.date())
    return today.date_at(today.elapsed_at(now)) - dt.timedelta(days=1)


def posted_day(session: Session, day: DayRow) -> PostedDay:
    if day.discrepancies:
        return PostedDay.model_validate_json(day.discrepancies)
    return compare(day, approved_log(day), stored_airings(session, day), known_deals(session))


def morning(session: Session | None, date: dt.date, channel: str | None = None) -> Morning:
    if session is None:
        return Morning(date=date)
    own = [] if channel is None else [DayRow.channel == storable(name_key(channel))]
    is_posted = DayRow.posted_at.is_not(None)
    of_the_date = select(DayRow).filter_by(date=date).where(is_posted, *own).order_by(DayRow.channel)
    days = session.scalars(of_the_date.options(undefer(DayRow.discrepancies))).all()
    lately = is_posted & DayRow.date.between(max(date, dt.date.min + LATELY) - LATELY, date)
    expected = select(DayRow.channel, DayRow.channel_name).where((DayRow.date == date) | lately, *own)
    names, posted = dict(session.execute(expected).all()), {day.channel for day in days}
    pruned = select(DayRow.channel_name).where(DayRow.pruned_at.is_not(None), *own)
    return Morning(
        date=date,
        days=[posted_day(session, day) for day in days],
        not_posted=sorted(name for key, name in names.items() if key not in posted),
        pruned=session.scalars(pruned.filter_by(date=date).order_by(DayRow.channel)).all(),
        earlier=session.scalar(select(func.max(DayRow.date)).where(DayRow.date < date, is_posted, *own)),
        later=session.scalar(select(func.min(DayRow.date)).where(DayRow.date > date, is_posted, *own)),
    )
