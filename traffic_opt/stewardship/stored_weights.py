"""Weights that are kept: a weekly run's, and those that staff set."""

import datetime as dt
from collections.abc import Collection, Iterable, Sequence
from functools import partial

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.model import Deal, Log, name_key
from traffic_opt.model.weighting import Weight
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.advertisers import record_advertisers
from traffic_opt.stewardship.airtime import channel_day
from traffic_opt.stewardship.coming_logs import keep_coming_log
from traffic_opt.stewardship.compute_weights import wants_weight, weigh, weighers, weighted
from traffic_opt.stewardship.pattern import WEEK, whole_week
from traffic_opt.stewardship.posting import OVERRIDDEN, record_deals
from traffic_opt.stewardship.queries import deliveries, known_deal, known_deals, standings
from traffic_opt.stewardship.spot_audience import with_spot_audiences
from traffic_opt.stewardship.standing import Standing
from traffic_opt.stewardship.valuing import valued
from traffic_opt.store import audit
from traffic_opt.store.base import now, storable
from traffic_opt.store.tables.stewardship import OverrideRow, WeightRow

MAX_OVERRIDE = 1000


def _terms(deal: Deal) -> str:
    # An opening balance that is exported afresh each day is progress, not a change of terms.
    return deal.model_dump_json(include={"demo", "cpm", "guarantee", "first_date", "last_date", "units"})


def _overrides(session: Session, deals: Iterable[Deal]) -> dict[str, Weight]:
    rows = {row.deal: row for row in session.scalars(select(OverrideRow))}
    return {
        deal.id: Weight(
            value=row.weight,
            reason=f"{OVERRIDDEN} {row.set_by} on {row.set_at:%Y-%m-%d}. {row.note}".strip(),
        )
        for deal in deals
        if (row := rows.get(name_key(deal.id)))
    }


def _weekly(session: Session, deals: Iterable[Deal], date: dt.date) -> dict[str, Weight]:
    current = select(WeightRow).where(WeightRow.first_date <= date, WeightRow.first_date > date - WEEK)
    rows = {row.deal: row for row in session.scalars(current.order_by(WeightRow.first_date))}
    return {
        deal.id: Weight(value=row.weight, reason=row.reason)
        for deal in filter(wants_weight, deals)
        if (row := rows.get(name_key(deal.id))) and row.terms == _terms(deal)
    }


def _overridden(session: Session, log: Log) -> Log:
    # Only deals with a guarantee are looked up, since a log without any never opens the database.
    return weighted(
        log, _overrides(session, [d for d in log.deals if d.guarantee is not None]), by_staff=True
    )


def _weights_of(session: Session, plugins: Plugins, log: Log) -> dict[str, Weight] | None:
    """This week's; the rest are worked out from the log and last week's."""
    weights, airing = _weekly(session, log.deals, log.day.date), {spot.deal for spot in log.spots}
    if all(deal.id in weights for deal in log.deals if wants_weight(deal) and deal.id in airing):
        return weights
    fresh = weigh(whole_week(session, [log]), deliveries(session, log.deals, log.day.date), plugins)
    return None if fresh is None else fresh | weights


def valued_from_records(session: Session, log: Log, plugins: Plugins) -> Log:
    """The log with staff's weights, its deals' projections, and any weights that a plugin gives."""
    log = _overridden(session, log)
    guaranteed = [deal for deal in log.deals if deal.guarantee is not None]
    elsewhere = deliveries(session, guaranteed, without=channel_day(log))
    return valued(log, elsewhere, plugins, partial(_weights_of, session, plugins))


def look_ahead(session: Session, logs: Sequence[Log], plugins: Plugins) -> dict[str, Weight]:
    """Keep the coming logs, of any channels. Any weights from them are kept for seven days from the first."""
    logs = sorted((with_spot_audiences(session, log) for log in logs), key=lambda log: log.day.date)
    for log in logs:
        record_deals(session, log.deals, log.day.date)
        record_advertisers(session, log)
        keep_coming_log(session, log)
    weights = None
    if logs and weighers(plugins):
        logs, first = [_overridden(session, log) for log in logs], logs[0].day.date
        deals = {deal.id: deal for log in logs for deal in log.deals}
        weights = weigh(whole_week(session, logs), deliveries(session, deals.values(), first), plugins)
        for name, weight in (weights or {}).items():
            row = WeightRow(deal=name_key(name), first_date=first, terms=_terms(deals[name]))
            row.weight, row.reason = weight.value, weight.reason
            session.merge(row)
    if logs and weights is None:  # weights of an earlier method would be shown, and never used
        session.execute(delete(WeightRow))
    return weights or {}


def weights_on(
    session: Session,
    date: dt.date | None = None,
    *,
    found: Sequence[Standing] | None = None,
    among: Collection[str] | None = None,
) -> list[Deal]:
    """The deals with their weights on a date, by default that of the latest weekly run.

    Where none is kept, a deal's chance of ending short stands for it: one more impression saves that share of
    its CPM. `found` saves working out the standings again. `among` names the only deals wanted.
    """
    deals = list(known_deals(session, among).values())
    latest = select(WeightRow.first_date).order_by(WeightRow.first_date.desc()).limit(1)
    date = date or session.scalar(latest)
    chances = {
        one.deal.id: Weight(value=round(one.chance_short, 2), reason=one.reason)
        for one in (standings(session) if found is None else found)
        if one.chance_short is not None and one.units_left and wants_weight(one.deal)
    }
    staffs = _overrides(session, deals)
    weights = chances | (_weekly(session, deals, date) if date else {}) | staffs
    return [
        deal.replace(weight=one.value, weight_reason=one.reason, weight_by_staff=deal.id in staffs)
        if (one := weights.get(deal.id))
        else deal
        for deal in deals
        if deal.id in weights or deal.weight_by_staff
    ]


def set_override(session: Session, name: str, weight: float, by: str, note: str = "") -> Deal:
    """It stands, over the order files' weight too, until it is cleared."""
    deal = known_deal(session, name)
    if not 0 <= weight <= MAX_OVERRIDE:
        raise TrafficOptError(f"a weight must be between 0 and {MAX_OVERRIDE}, not {weight}")
    if deal.guarantee is None:
        raise TrafficOptError(f"deal {deal.id} has no guarantee. Give its `weight` in the order files.")
    note, by = storable(note), storable(by)
    session.merge(OverrideRow(deal=name_key(name), weight=weight, note=note, set_by=by, set_at=now()))
    audit.record(session, "overrode a weight", f"{deal.id}: {weight:g}. {note}".strip(), who=by)
    return deal


def clear_override(session: Session, name: str, by: str = "staff") -> Deal:
    deal, row = known_deal(session, name), session.get(OverrideRow, name_key(name))
    if row is None:
        where = " Its weight is in the order files." if deal.weight_by_staff else ""
        raise TrafficOptError(f"deal {deal.id} has no override to clear.{where}")
    session.delete(row)
    audit.record(session, "cleared an override", f"{deal.id}: it was {row.weight:g}.", who=by)
    return deal
