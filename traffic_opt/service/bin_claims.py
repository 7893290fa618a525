"""Keeps a bin spot out of a second log. An approval claims the spots that it places from the bin."""

import datetime as dt
import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from sqlalchemy import String, and_, cast, or_, select
from sqlalchemy.orm import Session

from traffic_opt.model import BIN, Log, Spot, name_key
from traffic_opt.model.proposal import Proposal
from traffic_opt.service import proposal_store, records
from traffic_opt.service.errors import Pruned
from traffic_opt.service.run_state import SENDING, SENT, Status
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.following import tracking
from traffic_opt.stewardship.owed.sightings import own_id
from traffic_opt.store.tables.service import MarkRow, RunRow

TOPIC = "bin claims"
RECENT = dt.timedelta(days=7)
"""How far back to look at approvals from before claims were kept."""
_APPROVED = (*SENDING, Status.DELIVERED)


def placed(proposal: Proposal) -> list[Spot]:
    log, after = proposal.original, proposal.result.place_of
    spots = (log.spot_by_id[id] for id in log.bin if id in log.spot_by_id and after[id] != BIN)
    return [spot for spot in spots if not own_id(spot)]  # the order lines keep track of their own


def claim(session: Session, run: RunRow, proposal: Proposal) -> None:
    tracking.claim(session, proposal.original, proposal.result)
    marks = {"id", "length", "contract", "line", "advertiser"}
    records.mark(
        session, TOPIC, str(run.id), json.dumps([s.model_dump(include=marks) for s in placed(proposal)])
    )


def _key(name: str) -> str:
    return name_key(name).lstrip("0") or name


def _same_order(one: Spot, two: Spot) -> bool:
    """Some systems number spots from 1 in each line. What either spot leaves blank tells nothing."""
    fields = ("contract", "line") if one.contract and two.contract else ("advertiser",)
    pairs = ((getattr(one, field), getattr(two, field)) for field in fields)
    return all(_key(first) == _key(second) for first, second in pairs if first and second)


def _airs(export: Log, spot: Spot, earlier: Log) -> bool:
    """Whether a later export of a day has the spot on air. Where it comes back with another id, count."""
    now, before = (
        [one for one in log.spots if log.place_of[one.id] != BIN and _same_order(one, spot)]
        for log in (export, earlier)
    )
    if any(_key(spot.id) in (_key(one.id), _key(one.reference)) for one in now):
        return True
    return sum(one.length == spot.length for one in now) > sum(one.length == spot.length for one in before)


def _holds(session: Session, claimant: RunRow, spot: Spot) -> bool:
    """Whether the spot is in the claimant's day, or may yet get there."""
    day = select(RunRow).filter_by(channel=claimant.channel, station=claimant.station, date=claimant.date)
    later = session.scalars(day.where(RunRow.id > claimant.id).order_by(RunRow.id)).all()
    if claimant.status in _APPROVED and not any(run.status in SENT for run in later):
        return True
    if not later or not later[-1].version:
        return bool(later)  # an export that has not been run may have it
    newest, own = (proposal_store.proposal_of(session, run).original for run in (later[-1], claimant))
    return _airs(newest, spot, own)


def settle(session: Session, run: RunRow) -> None:
    """Drops the claims that no longer hold, before the proposals that show it are pruned."""
    spots = json.loads(records.marked(session, TOPIC, str(run.id)) or "[]")
    with suppress(Pruned):
        if (held := [spot for spot in spots if _holds(session, run, Spot(**spot))]) != spots:
            records.mark(session, TOPIC, str(run.id), json.dumps(held))


def _orders_folder(site: Site, channel: str) -> Path:
    folder = site.for_channel(channel).plugins.get("orders", {}).get("folder")
    return (site.folder / (folder or site.channels[channel].inbox)).resolve()


def _claims(session: Session, site: Site, run: RunRow, log: Log) -> Iterator[tuple[RunRow, Spot]]:
    """Those of the channel's other runs, and of the channels that read the same order files."""
    folder = _orders_folder(site, run.channel)
    sharing = [name for name in site.channels if _orders_folder(site, name) == folder]
    marked = and_(MarkRow.topic == TOPIC, MarkRow.name == cast(RunRow.id, String))
    unmarked = and_(
        MarkRow.value.is_(None), RunRow.status.in_(_APPROVED), RunRow.air_at > run.received_at - RECENT
    )
    claims = (
        select(RunRow, MarkRow.value).outerjoin(MarkRow, marked).where(or_(MarkRow.value != "[]", unmarked))
    )
    others = RunRow.id != run.id, RunRow.channel.in_([run.channel] if log.states_all_terms else sharing)
    for other, spots in session.execute(claims.where(*others).order_by(RunRow.id)).all():
        if spots is None:
            yield from ((other, spot) for spot in placed(proposal_store.proposal_of(session, other)))
        else:
            yield from ((other, Spot(**spot)) for spot in json.loads(spots))


def taken(session: Session, site: Site, run: RunRow, log: Log) -> dict[str, str]:
    """The spots in this log's bin that another approval has placed, each with the reason for staff."""
    waiting = {_key(id): log.spot_by_id[id] for id in log.bin if id in log.spot_by_id}
    reasons = {}
    for other, spot in _claims(session, site, run, log) if waiting else ():
        if (own := waiting.get(_key(spot.id))) is None or not _same_order(own, spot):
            continue
        try:
            if (other.channel, other.station, other.date) == (run.channel, run.station, run.date):
                is_taken = _airs(log, spot, proposal_store.proposal_of(session, other).original)
            else:
                is_taken = _holds(session, other, spot)
        except Pruned:  # `settle` has left only the claims that held
            is_taken = True
        if is_taken:
            reasons[own.id] = (
                f"Bin spot {own.id} is already placed in the log of {other.channel} for {other.date}. "
                "If this is another spot, give it an id of its own."
            )
    return reasons


def conflicts(session: Session, site: Site, run: RunRow, proposal: Proposal) -> list[str]:
    """A sentence for each spot that the proposal takes from the bin, and may no longer have."""
    reasons = taken(session, site, run, proposal.original)
    owed = tracking.taken(session, proposal.original, proposal.result)
    return [*(reasons[spot.id] for spot in placed(proposal) if spot.id in reasons), *owed.values()]
