"""Whose each deal is. The orders give a deal no advertiser, so its spots or its booked plan must say."""

import json
from collections import defaultdict

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.model import Log, name_key
from traffic_opt.store.tables.plans import BookingRow
from traffic_opt.store.tables.stewardship import DealRow


def record_advertisers(session: Session, log: Log) -> None:
    """Add them to the deals on record. A name keeps the spelling in which it was first seen."""
    seen: dict[str, set[str]] = defaultdict(set)
    for spot in log.spots:
        if spot.deal and name_key(spot.advertiser):
            seen[name_key(spot.deal)].add(spot.advertiser)
    for row in session.scalars(select(DealRow).where(DealRow.deal.in_(seen))):
        names = [*sorted(seen[row.deal]), *json.loads(row.advertisers or "[]")]
        row.advertisers = json.dumps(sorted({name_key(name): name for name in names}.values()))


def advertisers_by_deal(session: Session, only: str | None = None) -> dict[str, tuple[str, ...]]:
    """Under the `name_key` of the deal."""
    own = [] if only is None else [DealRow.deal == only]
    rows = session.execute(select(DealRow.deal, DealRow.advertisers).where(*own))
    found = {deal: tuple(json.loads(names or "[]")) for deal, names in rows}
    nameless = select(DealRow.deal).where(DealRow.advertisers.is_(None), *own)
    booked = select(BookingRow.deal, BookingRow.holdings).where(BookingRow.deal.in_(nameless))
    for deal, holdings in session.execute(booked.order_by(BookingRow.id)):
        found[deal] = tuple(sorted({one["client"] for one in json.loads(holdings)} - {""}))
    return found
