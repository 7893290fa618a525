"""Gives spots the deals of booked plans. With no database, SQLAlchemy is not imported."""

import datetime as dt
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from traffic_opt import store
from traffic_opt.base.clock import monday_of
from traffic_opt.model import Deal, Log, Spot, name_key
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.owed.offering import Ledger

if TYPE_CHECKING:
    from sqlalchemy.orm import Session


@dataclass(frozen=True)
class Bookings:
    """What the database adds to a log's orders, for a caller that must not open it."""

    deals: Sequence[Deal] = ()
    ledger: Ledger = field(default_factory=Ledger)


class BookedDeal(Deal):
    """A deal with the shows that its plan took, each with the Monday of its week."""

    show_weeks: tuple[tuple[str, dt.date], ...] = ()

    def plain(self) -> Deal:
        return Deal(**{name: getattr(self, name) for name in Deal.model_fields})

    def shows_on(self, date: dt.date) -> tuple[str, ...]:
        """Those of the date's week. In a week with no units, as for a make-good, those of the whole plan."""
        monday = monday_of(date)
        shows = {show for show, week in self.show_weeks if week == monday}
        return tuple(sorted(shows or {show for show, _ in self.show_weeks}))


def _booked_deal(terms: str, holdings: str) -> BookedDeal:
    show_weeks = sorted({(one["show"], one["week"]) for one in json.loads(holdings) if one["units"]})
    return BookedDeal.model_validate(json.loads(terms) | {"show_weeks": show_weeks})


def deals_booked_in(session: "Session") -> list[Deal]:
    from sqlalchemy import select

    from traffic_opt.store.tables.plans import BookingRow

    rows = select(BookingRow.terms, BookingRow.holdings).filter_by(cancelled_at=None).order_by(BookingRow.id)
    return [_booked_deal(*row) for row in session.execute(rows)]


def booked_deals(site: Site) -> list[Deal]:
    with store.reading(site) as session:
        return deals_booked_in(session) if session else []


def bookings_in(session: "Session", date: dt.date | None) -> Bookings:
    from traffic_opt.stewardship.owed.ledger import ledger_on

    return Bookings(deals_booked_in(session), ledger_on(session, date) if date else Ledger())


def bookings_of(site: Site, date: dt.date) -> Bookings:
    with store.reading(site) as session:
        return bookings_in(session, date) if session else Bookings()


def _with_deal(spot: Spot, ids: Mapping[str, str]) -> Spot:
    """A spot that names another deal keeps it, whatever its contract."""
    deal = ids.get(name_key(spot.deal or spot.contract))
    return spot if deal in (None, spot.deal) else spot.replace(deal=deal)


def with_booked_deals(log: Log, booked: Sequence[Deal], add_orders: Callable[[Log], Log]) -> Log:
    """The log with its orders, and with each booked deal that a spot's deal or contract names.

    The deals go in first, so that the order files can add to their terms. The spots are matched last, since
    the order files may give their contracts.
    """
    if not booked:
        return add_orders(log)
    sold = {name_key(one.id): one.shows_on(log.day.date) for one in booked if isinstance(one, BookedDeal)}
    booked = [deal.plain() if isinstance(deal, BookedDeal) else deal for deal in booked]
    own = {name_key(deal.id) for deal in log.deals}
    added = [deal for deal in booked if name_key(deal.id) not in own]
    log = add_orders(log.replace(deals=[*log.deals, *added]))
    keys = {name_key(deal.id) for deal in booked}
    ids = {name_key(deal.id): deal.id for deal in log.deals if name_key(deal.id) in keys}
    spots = [_with_deal(spot, ids) for spot in log.spots]
    unused = {deal.id for deal in added} - {spot.deal for spot in spots}
    deals = [deal for deal in log.deals if deal.id not in unused]
    shows = {deal.id: sold[key] for deal in deals if sold.get(key := name_key(deal.id))}
    return log.replace(spots=spots, deals=deals, booked_shows=shows)
