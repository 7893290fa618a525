"""The deals that are short, and the terms that their make-goods must keep."""

import datetime as dt
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from sqlalchemy import func, select, text
from sqlalchemy.orm import Session

from traffic_opt.base.clock import MINUTE, SECOND
from traffic_opt.model import Deal, Spot, Window, name_key
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.make_goods.shortfalls import owed_impressions
from traffic_opt.stewardship.owed.terms import daypart_around, has_hours, within
from traffic_opt.stewardship.posting import approved_log
from traffic_opt.stewardship.queries import standings
from traffic_opt.stewardship.sold_terms import Sold, sold_terms, terms_in
from traffic_opt.store.tables.plans import BookingRow
from traffic_opt.store.tables.stewardship import AiringRow, DayRow

HALF_HOUR = 30 * MINUTE
_Terms = dict[str, dict[str, list[Spot]]]


@dataclass
class Need:
    deal: Deal
    advertiser: str
    short: float
    """Impressions under its guarantee at its projected finish, with the units that are approved already."""
    owed: float
    """The part of those that has no offer yet."""
    sold: Sequence[Sold]
    last_date: dt.date
    """The last day on which its make-goods may air."""
    booking_cancelled: bool

    @property
    def price(self) -> float:
        """Of an impression."""
        return self.deal.cpm / 1000


def _undated(windows: Sequence[Window]) -> tuple[Window, ...]:
    """A line's dates are its own, and a make-good is a new line. Dates that are barred stay barred."""
    own = (one if one.excluded else one.replace(first_date=None, last_date=None) for one in windows)
    return tuple(dict.fromkeys(own))


def _from_the_records(
    session: Session, deal: Deal, terms_on: Callable[[str, dt.date], _Terms]
) -> Iterator[Sold]:
    """For a deal that only an earlier release saw: from its last week of logs, or else from its airings."""
    key, row = name_key(deal.id), AiringRow
    own = (row.deal == key, row.date >= (deal.first_date or dt.date.min))
    days = select(DayRow.date, DayRow.channel, DayRow.channel_name).join(row).where(*own).distinct()
    recorded = session.execute(days.where(DayRow.recorded_at.is_not(None)).order_by(DayRow.date.desc()))
    found = [
        Sold(name, spot)
        for date, channel, name in recorded.all()[:7]
        for spots in terms_on(channel, date).get(key, {}).values()
        for spot in spots
    ]
    yield from found
    airings = select(DayRow.channel_name, row.length, row.contract).join(row).where(*own).distinct()
    for channel, length, contract in () if found else session.execute(airings):
        if length and length % (5 * SECOND) == 0:  # any other was clipped
            yield Sold(channel, Spot(id="-", length=length, contract=(contract or "").upper()))


def _as_booked(sold: Sequence[Sold], booking: BookingRow) -> Iterator[Sold]:
    """A booked deal keeps to its plan's shows, unless its orders name programs."""
    held = [one for one in json.loads(booking.holdings) if one["units"]]
    shows = tuple(sorted({one["show"] for one in held}))
    like = sold[0] if sold else Sold("", Spot(id="-", length=0, contract=booking.name))
    unseen = {one["seconds"] * SECOND for one in held} - {one.spot.length for one in sold}
    further = (like._replace(spot=like.spot.replace(length=length)) for length in sorted(unseen))
    for channel, spot in (*sold, *further) if held else sold:
        names = {"advertiser": held[0]["client"], "category": held[0]["category"]} if held else {}
        names = {field: getattr(spot, field) or name for field, name in names.items()}
        yield Sold(channel, spot.replace(programs=spot.programs or shows, **names))


def _dayparts_aired(session: Session, site: Site, deal: Deal) -> tuple[Window, ...]:
    own = AiringRow.deal == name_key(deal.id), AiringRow.date >= (deal.first_date or dt.date.min)
    times = select(func.max(AiringRow.date), AiringRow.clock // HALF_HOUR).where(*own)
    aired = session.execute(times.group_by(text("2")))
    windows = (one for date, half in aired for one in daypart_around(site, date, half * HALF_HOUR))
    return tuple(sorted(set(windows), key=lambda one: (one.start, sorted(one.weekdays))))


def _last_date(deal: Deal, site: Site) -> dt.date:
    after = dt.timedelta(weeks=site.make_goods.weeks_after_flight)
    return min(deal.last_date or dt.date.max, dt.date.max - after) + after


def needs(session: Session, site: Site) -> list[Need]:
    """The largest liability first."""

    @cache
    def terms_on(channel: str, date: dt.date) -> _Terms:
        log = approved_log(session.get_one(DayRow, (channel, date)))
        return terms_in(log) if log else {}

    deals = {name_key(one.deal.id): one for one in standings(session)}
    lacking = owed_impressions(session, deals.values())
    short = {key: one for key, one in deals.items() if lacking[key] >= 1}
    kept = sold_terms(session, [(key, one.deal.first_date) for key, one in short.items()])
    rows = select(BookingRow).where(BookingRow.deal.in_(short)).order_by(BookingRow.id)
    bookings = {row.deal: row for row in session.scalars(rows)}
    found = []
    for key, one in short.items():
        deal, booking = one.deal, bookings.get(key)
        sold = kept.get(key) or list(_from_the_records(session, deal, terms_on))
        sold = list(_as_booked(sold, booking)) if booking else sold
        advertiser = next(iter(one.advertisers), "")
        silent = any(not (spot.programs or has_hours(spot)) for _, spot in sold)
        alike, dayparts = {}, _dayparts_aired(session, site, deal) if silent else ()
        for channel, spot in sold:
            names = {"deal": deal.id, "advertiser": spot.advertiser or advertiser}
            own = spot.replace(windows=_undated(spot.windows), **names)
            if dayparts and not (own.programs or has_hours(own)):
                own = within(own, dayparts)
            terms = (
                own.length,
                own.windows,
                own.programs,
                own.barred_programs,
                own.not_in_or_next_to,
                own.category,
            )
            alike[name_key(channel), terms] = Sold(channel, own)
        owed, cancelled = lacking[key], bool(booking and booking.cancelled_at)
        found.append(Need(deal, advertiser, owed, owed, [*alike.values()], _last_date(deal, site), cancelled))
    return found
