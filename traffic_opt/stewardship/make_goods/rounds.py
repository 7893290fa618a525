"""Keeps the open offers under their numbers, and lists them with those that are approved."""

import datetime as dt
import hashlib
import threading
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any, Literal

from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.base.clock import UNIT
from traffic_opt.model import name_key
from traffic_opt.model.make_goods import MakeGoodOffer
from traffic_opt.model.order_lines import State
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.approved_units import source_of
from traffic_opt.stewardship.make_goods.proposing import Findings, propose
from traffic_opt.stewardship.morning import yesterday
from traffic_opt.stewardship.order_lines import dated_lines
from traffic_opt.stewardship.owed.reading import MOST_NAMED
from traffic_opt.stewardship.queries import standings
from traffic_opt.stewardship.standing import Standing
from traffic_opt.store.base import storable
from traffic_opt.store.tables.avails import LogBreaksRow
from traffic_opt.store.tables.make_goods import MakeGoodOfferRow, MakeGoodRoundRow, SoldTermsRow
from traffic_opt.store.tables.order_lines import OrderLineRow, SettlementRow
from traffic_opt.store.tables.plans import BookingRow
from traffic_opt.store.tables.stewardship import ComingLogRow, DayRow, DealRow

THE_ROUND = 1
_ONE_AT_A_TIME = threading.Lock()
_findings_from = lru_cache(maxsize=1)(Findings.model_validate_json)


class NumberedOffer(MakeGoodOffer):
    id: int
    state: Literal["open", "approved", "withdrawn", "replaced"]
    decided_by: str | None = None
    decided_at: dt.datetime | None = None
    spots: Mapping[State, int] = {}
    """Of an approved offer, how many of its spots are in each state."""

    @property
    def spots_in_words(self) -> str:
        return ", ".join(f"{spots} {state}" for state, spots in self.spots.items())

    @property
    def place(self) -> str:
        return ", ".join(filter(None, (self.show, self.daypart))) or "Any show"


class MakeGoods(Findings):
    """Dollars are forecast."""

    offers: tuple[NumberedOffer, ...] = ()
    """Those that are open."""
    approved: tuple[NumberedOffer, ...] = ()
    liability: float = 0
    """Of all deals at their projected finish, once the approved units have aired."""
    liability_cleared: float = 0
    saleable_value: float = 0
    """Both are of the open offers."""
    liability_by_deal: Mapping[str, float] = {}
    chance_short_by_deal: Mapping[str, float] = {}
    """Both are of the deals that have a liability. One that is only heading short may yet catch up."""

    def of_deal(self, deal: str | None) -> "MakeGoods":
        """With its totals. `deal` is an id, or None for all."""
        offers = [one for one in self.offers if deal in (None, one.deal)]
        owed = {name: owed for name, owed in self.liability_by_deal.items() if deal in (None, name)}
        return self.replace(
            offers=offers,
            approved=[one for one in self.approved if deal in (None, one.deal)],
            not_offered=[one for one in self.not_offered if deal in (None, one.deal)],
            liability_by_deal=owed,
            chance_short_by_deal={name: self.chance_short_by_deal[name] for name in owed},
            liability=round(sum(owed.values()), 2),
            liability_cleared=round(sum(one.liability_cleared for one in offers), 2),
            saleable_value=round(sum(one.saleable_value for one in offers), 2),
        )


def today_at(site: Site, now: dt.datetime) -> dt.date:
    """The broadcast day that is on air."""
    return yesterday(site, now) + dt.timedelta(days=1)


def offers_in(state: str) -> Select[Any]:
    return select(MakeGoodOfferRow).filter_by(state=state).order_by(MakeGoodOfferRow.id)


def numbered(session: Session, rows: Sequence[MakeGoodOfferRow]) -> list[NumberedOffer]:
    approved = any(row.state == "approved" for row in rows)
    own = [OrderLineRow.source.in_([source_of(row.id) for row in rows])] if len(rows) <= MOST_NAMED else []
    standing = OrderLineRow.origin == "make-good", OrderLineRow.cancelled_at.is_(None)
    lines = dated_lines(session, *standing, *own) if approved else []
    states = {kept.line.source: [spot.state for spot in kept.spots] for kept in lines}
    return [
        NumberedOffer(
            **dict(MakeGoodOffer.model_validate_json(row.offer)),
            id=row.id,
            state=row.state,
            decided_by=row.decided_by,
            decided_at=row.decided_at,
            spots={state: own.count(state) for state in own},
        )
        for row in rows
        for own in [states.get(source_of(row.id), [])]
    ]


def fingerprint(session: Session, site: Site, today: dt.date) -> str:
    """Of all that offers rest on. Approving one changes nothing in it, since the offers fit together."""
    digest = hashlib.sha256(f"{today} {site.model_dump_json(warnings=False)}".encode())
    queries: list[Any] = [
        select(DayRow.channel, DayRow.date, DayRow.recorded_at, DayRow.posted_at, DayRow.totaled_at),
        select(DealRow.deal, DealRow.terms),
        select(ComingLogRow.channel, ComingLogRow.date, ComingLogRow.airtime),
        select(LogBreaksRow.channel, LogBreaksRow.date, LogBreaksRow.breaks).where(LogBreaksRow.date > today),
        select(SoldTermsRow.deal, SoldTermsRow.lines),
        select(BookingRow.id, BookingRow.cancelled_at),
        select(OrderLineRow.id, OrderLineRow.cancelled_at).where(OrderLineRow.origin != "make-good"),
        select(SettlementRow.line, SettlementRow.number),
        select(MakeGoodOfferRow.id, MakeGoodOfferRow.deal).filter_by(state="withdrawn"),
    ]
    for query in queries:
        for row in session.execute(query.order_by(*query.selected_columns[:2])):
            digest.update(repr(tuple(row)).encode())
    return digest.hexdigest()


def is_current(session: Session, site: Site, today: dt.date) -> bool:
    kept = session.get(MakeGoodRoundRow, THE_ROUND)
    return kept is not None and kept.fingerprint == fingerprint(session, site, today)


def _approved_ids(session: Session) -> list[int]:
    return list(session.scalars(offers_in("approved").with_only_columns(MakeGoodOfferRow.id)))


def _keep(session: Session, offers: Sequence[MakeGoodOffer]) -> None:
    """An offer that has not changed keeps its number."""
    earlier = {(row.offer, row.spot): row for row in session.scalars(offers_in("open"))}
    for offer in offers:
        assert offer.spot
        text, spot = offer.model_dump_json(), offer.spot.model_dump_json(exclude_defaults=True)
        if earlier.pop((text, spot), None) is None:
            row = MakeGoodOfferRow(deal=storable(name_key(offer.deal)), state="open", offer=text, spot=spot)
            row.flight_end = offer.flight_end
            row.viewers = offer.impressions / offer.units * UNIT / offer.spot.length
            row.units, row.liability_cleared = offer.units, offer.liability_cleared
            row.saleable_value = offer.saleable_value
            session.add(row)
    for row in earlier.values():
        row.state, row.offer, row.spot = "replaced", "", ""


def listing(
    session: Session,
    found: Sequence[Standing] | None = None,
    *,
    deal: str | None = None,
    open_among: Collection[str] | None = None,
    most_approved: int | None = None,
) -> MakeGoods:
    """`found` saves working out the standings again. The rest saves reading offers that are not wanted."""
    kept, own = session.get(MakeGoodRoundRow, THE_ROUND), {} if deal is None else {"deal": name_key(deal)}
    latest, still_open = offers_in("approved").filter_by(**own), offers_in("open").filter_by(**own)
    if most_approved:
        latest = (
            latest.order_by(None)
            .order_by(MakeGoodOfferRow.decided_at.desc(), MakeGoodOfferRow.id.desc())
            .limit(most_approved)
        )
    if open_among is not None:
        still_open = still_open.where(MakeGoodOfferRow.deal.in_(open_among))
    offers, approved = (numbered(session, session.scalars(rows).all()) for rows in (still_open, latest))
    short = [one for one in (standings(session) if found is None else found) if one.liability]
    owed = {one.deal.id: round(one.liability or 0, 2) for one in short}
    offers.sort(key=lambda one: (-owed.get(one.deal, 0), one.deal, one.first_date, one.id))
    return MakeGoods(
        **dict(_findings_from(kept.findings) if kept else Findings()),
        offers=offers,
        approved=sorted(approved, key=lambda one: one.id),
        liability_by_deal=owed,
        chance_short_by_deal={one.deal.id: one.chance_short for one in short},
    ).of_deal(deal)


def work_out(plugins: Plugins, today: dt.date, *, afresh: bool = False) -> None:
    """Works the offers out again if the records have changed. No writer waits while that is done."""
    site = plugins.site
    with _ONE_AT_A_TIME:
        # The fingerprint is taken first, so a change meanwhile leaves the round out of date.
        with store.reading(site, at_one_moment=False) as session:
            if session is None or (not afresh and is_current(session, site, today)):
                return
            mark, approved = fingerprint(session, site, today), _approved_ids(session)
            offers, findings = propose(session, plugins, today)
        with store.writing(site) as session:
            _keep(session, offers)
            # An offer that was approved meanwhile may have taken the same time.
            mark = mark if approved == _approved_ids(session) else ""
            session.merge(
                MakeGoodRoundRow(id=THE_ROUND, fingerprint=mark, findings=findings.model_dump_json())
            )


def make_goods(plugins: Plugins, today: dt.date, *, afresh: bool = False) -> MakeGoods:
    """The offers, as the records are now."""
    work_out(plugins, today, afresh=afresh)
    return store.read_at_length(plugins.site, lambda session: listing(session) if session else MakeGoods())
