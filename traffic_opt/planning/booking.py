"""Books a kept plan, and cancels it.

`book` and `cancel` need a session from `store.writing`. Writers take turns, so what `book` finds true is
still true when it commits.
"""

import datetime as dt
import json
from collections.abc import Collection, Sequence

from sqlalchemy import delete, select
from sqlalchemy.orm import Session, undefer

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.base.text import count, dollars, printable
from traffic_opt.model import name_key
from traffic_opt.model.planning import Holding, PlanningResult
from traffic_opt.planning import claims, plan_lines, stored_jobs, stored_results
from traffic_opt.planning.room import Sale, in_flight, limit_passed, overtaken
from traffic_opt.planning.room_in_logs import lack_of_room_in_logs
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.order_lines import cancel_lines
from traffic_opt.store import audit
from traffic_opt.store.base import now
from traffic_opt.store.tables.order_lines import OrderLineRow
from traffic_opt.store.tables.plans import BookingRow, PlanRow
from traffic_opt.store.tables.stewardship import AiringRow, DayRow, DealRow, OverrideRow, WeightRow

_STANDING = select(BookingRow).where(BookingRow.cancelled_at.is_(None)).order_by(BookingRow.id)


class BookingRefused(TrafficOptError):
    """Nothing was changed."""


def standing(session: Session) -> Sequence[BookingRow]:
    return session.scalars(_STANDING).all()


def history_of(session: Session, plan: int) -> Sequence[BookingRow]:
    """A plan's bookings, the cancelled ones too."""
    return session.scalars(select(BookingRow).filter_by(plan=plan).order_by(BookingRow.id)).all()


def _holdings(row: BookingRow) -> list[Holding]:
    offer = claims.offer_of(row)
    return in_flight(offer.holdings, offer.deal)


def _version_ids(session: Session, plan: int | None) -> set[int]:
    return set() if plan is None else {row.id for row, _ in stored_jobs.versions(session, plan)}


def holdings_by_booking(session: Session, but_versions_of: int | None = None) -> dict[int, list[Holding]]:
    own = _version_ids(session, but_versions_of)
    rows = session.scalars(_STANDING.options(undefer(BookingRow.holdings)))
    return {row.id: _holdings(row) for row in rows if row.plan not in own}


def replaced_by(session: Session, plan: int, option: str | None = None) -> list[BookingRow]:
    """The bookings of the plan's other versions and other options, which booking this one cancels."""
    versions = _version_ids(session, plan)
    return [r for r in standing(session) if r.plan in versions and (r.plan, r.option) != (plan, option)]


def _name_taken(session: Session, name: str, bookings: Sequence[BookingRow]) -> str | None:
    key = name_key(name)
    if other := next((row for row in bookings if row.deal == key), None):
        return f"Deal {name} is already booked, as plan {other.plan}. Cancel that, or rename this deal."
    once_booked = session.scalar(select(BookingRow.id).filter_by(deal=key).limit(1))
    # A restore may have lost the booking, and kept the lines whose spots are in the logs.
    once_booked = once_booked or session.scalar(
        select(OrderLineRow.id).filter_by(deal=key, origin="plan").limit(1)
    )
    if once_booked is None and session.scalar(select(DealRow.deal).filter_by(deal=key)) is not None:
        return f"A deal named {name} already exists, from a log or the order files. Rename this deal."
    return None


def obstacle(
    session: Session,
    plan: PlanRow,
    result: PlanningResult,
    option: str | None,
    site: Site,
    *,
    read_logs: bool = True,
) -> str | None:
    """Why the plan or its option cannot be booked now, if that is so."""
    offers = result.offers if option is None else result.options[option]
    if not offers:
        return f"Plan {plan.id} has nothing to book."
    replaced = replaced_by(session, plan.id, option)
    bookings = [row for row in standing(session) if row not in replaced]
    if own := next((row for row in bookings if row.plan == plan.id), None):
        return f"Plan {plan.id} is already booked, by {own.booked_by}."
    names = (_name_taken(session, offer.deal.id, bookings) for offer in offers)
    if taken := next(filter(None, names), None):
        return taken
    if (
        read_logs
        and result.sells_avails
        and (lack := lack_of_room_in_logs(session, site, plan.id, offers, replaced))
    ):
        return lack
    known = set(json.loads(plan.basis))
    sales = [Sale(f"{row.name} (plan {row.plan})", _holdings(row), row.id not in known) for row in bookings]
    for line, taken_units in claims.make_goods(session, site):
        sales.append(
            Sale(f"a make-good for {taken_units.client}", [taken_units], line.made_at > plan.made_at)
        )
    wanted = [one for offer in offers for one in in_flight(offer.holdings, offer.deal)]
    held = [one for row in replaced for one in _holdings(row)]
    lack = limit_passed(plan.id, result.limits, wanted, held, sales)
    return lack if lack or result.sells_avails else overtaken(plan.id, result.limits, wanted, held, sales)


def describe(row: BookingRow) -> str:
    option = f", {row.option}" if row.option else ""
    return f"{row.name} (plan {row.plan}{option}): {count(row.units, 'unit')}, {dollars(row.dollars)}"


def _option_named(plan: int, names: Collection[str], wanted: str) -> str:
    """The start of a name will do."""
    found = [name for name in names if name_key(name).startswith(name_key(wanted.replace("-", " ")))]
    if wanted in names or len(found) == 1:
        return wanted if wanted in names else found[0]
    raise BookingRefused(f"Plan {plan} has no option {wanted!r:.80}. It has: {'; '.join(names) or 'none'}.")


def book(
    session: Session, number: int, who: str, option: str | None = None, site: Site | None = None
) -> list[BookingRow]:
    """All the deals of the plan or of its option, with exactly the inventory that was kept; or none.

    `site` gives the dayparts and the start of the day, if they are not the usual ones.
    """
    plan, who = stored_results.find(session, number), printable(who)
    result = stored_results.result_of(plan)
    option = None if option is None else _option_named(number, result.options, option)
    offers = result.offers if option is None else result.options[option]
    if reason := obstacle(session, plan, result, option, site or Site()):
        raise BookingRefused(reason)
    names = {name_key(offer.deal.id) for offer in offers}
    for old in replaced_by(session, number, option):
        _give_back(session, old, who, keep_deal=old.deal in names)
    rows = [
        BookingRow(
            plan=number,
            deal=name_key(offer.deal.id),
            name=offer.deal.id,
            terms=offer.deal.model_dump_json(),
            holdings=json.dumps(stored_results.holdings_as_json(offer.holdings)),
            units=sum(one.units for one in offer.holdings),
            dollars=sum(one.dollars for one in offer.holdings),
            booked_by=who,
            booked_at=now(),
            option=option,
        )
        for offer in offers
    ]
    for row in rows:
        session.add(row)
        # Dated before any log, so that the terms of a log or the order files take over.
        session.merge(DealRow(deal=row.deal, terms=row.terms, seen_on=dt.date.min))
        audit.record(session, "plan_booked", describe(row), who=who)
    plan_lines.make_lines(session, number, offers)
    return rows


def _forget_deal(session: Session, key: str) -> None:
    """A deal that has aired stays in the books, since its spots are accounted to it."""
    pruned = DayRow.pruned_at.is_not(None), DayRow.totals.contains(json.dumps(key), autoescape=True)
    signs = select(AiringRow.date).filter_by(deal=key), select(DayRow.date).where(*pruned)
    if not any(session.scalar(sign.limit(1)) for sign in signs):
        for table in (DealRow, WeightRow, OverrideRow):
            session.execute(delete(table).filter_by(deal=key))


def _give_back(session: Session, row: BookingRow, who: str, *, keep_deal: bool = False) -> None:
    row.cancelled_by, row.cancelled_at = who, now()
    cancel_lines(session, plan_lines.source_of(row.plan), row.name)
    if not keep_deal:
        _forget_deal(session, row.deal)
    audit.record(session, "booking_cancelled", describe(row), who=who)


def cancel(session: Session, number: int, who: str, deal: str | None = None) -> list[BookingRow]:
    """Gives back the inventory of all the plan's deals, or of the one named."""
    stored_results.find(session, number)
    rows = [row for row in standing(session) if row.plan == number]
    rows = [row for row in rows if deal is None or row.deal == name_key(deal)]
    if not rows:
        whose = "" if deal is None else f" for deal {deal!r:.80}"
        raise BookingRefused(f"Plan {number} has no booking{whose} to cancel.")
    for row in rows:
        _give_back(session, row, printable(who))
    return rows
