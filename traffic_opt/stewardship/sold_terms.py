"""What each guaranteed deal's spots were ordered for. Its make-goods keep to the same."""

import datetime as dt
import json
from collections import defaultdict
from collections.abc import Collection
from typing import Any, NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import SECOND
from traffic_opt.model import Log, Spot, name_key
from traffic_opt.store.tables.make_goods import SoldTermsRow

_TERMS = (
    "length",
    "windows",
    "programs",
    "barred_programs",
    "not_in_or_next_to",
    "advertiser",
    "brand",
    "category",
    "contract",
)


class Sold(NamedTuple):
    channel: str
    """Blank for any."""
    spot: Spot
    """It has terms and names alone."""


def _terms_of(spot: Spot) -> tuple[Any, ...]:
    length = round(spot.length / SECOND) * SECOND
    programs = () if spot.origin == "plan" else spot.programs  # the booking knows all of its shows
    terms = (getattr(spot, name) for name in _TERMS[3:])
    return length, spot.windows, programs, *terms


def terms_in(log: Log) -> dict[str, dict[str, list[Spot]]]:
    """By the deal's `name_key`, and then by contract line and length."""
    found: dict[str, dict[str, dict[tuple[Any, ...], None]]] = defaultdict(lambda: defaultdict(dict))
    for spot in log.spots:
        deal = log.deal_by_id.get(spot.deal or "")
        if deal and deal.guaranteed and spot.origin != "make-good" and (terms := _terms_of(spot))[0]:
            line = "" if spot.origin == "plan" else spot.line
            found[name_key(deal.id)][json.dumps([log.channel, spot.contract, line, terms[0]])][terms] = None
    return {
        deal: {
            line: [Spot(id="-", **dict(zip(_TERMS, terms, strict=True))) for terms in kinds]
            for line, kinds in lines.items()
        }
        for deal, lines in found.items()
    }


def keep_sold_terms(session: Session, log: Log) -> None:
    """A later day's terms replace those of the same line. An as-run file's give way to any log's."""
    found, rank = terms_in(log), [bool(log.breaks), str(log.day.date)]
    kept = select(SoldTermsRow).where(SoldTermsRow.deal.in_(found))
    rows = {row.deal: row for row in session.scalars(kept)} if found else {}
    for deal, lines in found.items():
        row = rows.get(deal) or SoldTermsRow(deal=deal, lines="{}")
        known = json.loads(row.lines)
        for line, spots in lines.items():
            if line not in known or known[line][0] <= rank:
                known[line] = rank, [spot.model_dump(mode="json", exclude_defaults=True) for spot in spots]
        row.lines = json.dumps(known)
        session.add(row)


def sold_terms(session: Session, flights: Collection[tuple[str, dt.date | None]]) -> dict[str, list[Sold]]:
    """`flights` are the deals' keys and first days. Terms from before then are of an earlier flight."""
    since, found = dict(flights), {}
    for row in session.scalars(select(SoldTermsRow).where(SoldTermsRow.deal.in_(since))):
        lines = [
            (logged, json.loads(line)[0], spots)
            for line, ((logged, date), spots) in json.loads(row.lines).items()
            if date >= str(since[row.deal] or "")
        ]
        surest = max((logged for logged, _, _ in lines), default=False)
        found[row.deal] = [
            Sold(channel, Spot.model_validate(spot))
            for logged, channel, spots in lines
            for spot in spots
            if logged == surest
        ]
    return found
