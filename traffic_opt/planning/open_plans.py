"""The sales plans that are still on the table: kept, never booked, and not replaced by a later one."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.model import name_key
from traffic_opt.model.planning import Offer
from traffic_opt.planning import stored_results
from traffic_opt.planning.claims import offer_of
from traffic_opt.store.tables.plans import BookingRow, PlanningJobRow, PlanRow


def _client(offer: Offer) -> str:
    return name_key(offer.holdings[0].client) if offer.holdings else ""


def _are_one_buy(one: Offer, other: Offer) -> bool:
    """Of one client's offers. Two brands, or two flights that do not meet, are two buys."""
    first, last = (
        [bound(held.week for held in own.holdings) for own in (one, other)] for bound in (min, max)
    )
    categories = {name_key(own.holdings[0].category) for own in (one, other)} - {""}
    return max(first) <= min(last) and len(categories) < 2


def _is_replaced(offer: Offer, made_at: dt.datetime, later: Iterable[tuple[dt.datetime, Offer]]) -> bool:
    return any(when >= made_at and _are_one_buy(offer, other) for when, other in later)


def open_plans(session: Session, channel: str | None) -> list[tuple[int, Offer]]:
    """Oldest first. The command keeps no versions, so a later plan for the same buy counts as one."""
    jobs = {job.plan: job for job in session.scalars(select(PlanningJobRow).where(PlanningJobRow.plan > 0))}

    def first_version(plan: int) -> int:
        return (jobs[plan].first_version if plan in jobs else None) or plan

    bookings = session.scalars(select(BookingRow)).all()
    once_booked, standing = {row.plan for row in bookings}, [row for row in bookings if not row.cancelled_at]
    settled, names = {first_version(row.plan) for row in standing}, {row.deal for row in standing}
    by_client: dict[str, list[tuple[dt.datetime, Offer]]] = defaultdict(list)
    for row in standing:
        if (booked := offer_of(row)).holdings:
            by_client[_client(booked)].append((row.booked_at, booked))
    found = []
    for plan in session.scalars(select(PlanRow).filter_by(kind="plan").order_by(PlanRow.id.desc())).all():
        own_channel = jobs[plan.id].channel if plan.id in jobs else None
        if channel and own_channel and name_key(channel) != name_key(own_channel):
            continue
        if first_version(plan.id) in settled:
            continue
        settled.add(first_version(plan.id))
        for offer in (one for one in stored_results.result_of(plan).offers if one.holdings):
            is_taken = name_key(offer.deal.id) in names or plan.id in once_booked
            if not (is_taken or _is_replaced(offer, plan.made_at, by_client[_client(offer)])):
                found.append((plan.id, offer))
            names.add(name_key(offer.deal.id))
            by_client[_client(offer)].append((plan.made_at, offer))
    return found[::-1]
