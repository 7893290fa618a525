"""Stores what was recognized in one day."""

from collections import Counter
from collections.abc import Iterable, Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.model.order_lines import Outcome
from traffic_opt.stewardship.owed.notices import too_many
from traffic_opt.stewardship.owed.recognition import Recognition
from traffic_opt.stewardship.owed.sightings import Sighting, likeness
from traffic_opt.store import audit
from traffic_opt.store.base import storable
from traffic_opt.store.tables.order_lines import EXTRA, PlacementRow


def keep_placements(
    session: Session, found: Recognition, outcomes: Iterable[tuple[Sighting, Outcome]], *, approved: bool
) -> list[PlacementRow]:
    """Returns the day's standing placements that were not among these."""
    channel, date = found.day
    stored = session.scalars(select(PlacementRow).filter_by(channel=channel, date=date))
    rows, others, aired = {(row.line, row.number): row for row in stored}, found.others(), set()
    for sighting, outcome in outcomes:
        item = storable(sighting.spot.id)
        aired |= {item} if outcome == "aired" else set()
        if owed := found.matches.get(sighting.spot.id):
            line, number = owed.kept.id, owed.spot.number
            row = rows.pop((line, number), None)
            row = row or PlacementRow(line=line, number=number, channel=channel, date=date)
            row.item, row.clock = item, sighting.clock or 0
            row.program = storable(sighting.program or row.program or "")
            # A file of the evening does not take back what one of the morning said had aired.
            row.outcome = "aired" if (row.outcome, outcome) == ("aired", "placed") else outcome
            row.approved, row.others = approved or bool(row.approved), others[likeness(sighting.spot)]
            session.add(row)
    for row in rows.values():
        if row.outcome in ("missed", "bumped") and row.item in aired:  # it aired after all
            session.delete(row)
    return [row for row in rows.values() if row.outcome in ("placed", "aired")]


def keep_extras(
    session: Session, found: Recognition, on_air: Sequence[Sighting], *, alert: bool = False
) -> None:
    """An as-run file's need an `alert`, since no proposal warns of them."""
    (channel, date), ids = found.day, {one.spot.id for one in on_air}
    lines = [kept for one in found.surplus() if one.spot.id in ids and (kept := found.nearest_line(one))]
    stored = session.scalars(select(PlacementRow).filter_by(channel=channel, date=date, number=EXTRA))
    rows, by_id = {row.line: row for row in stored}, {kept.id: kept for kept in lines}
    blank = {"item": "", "clock": 0, "program": "", "outcome": "extra", "approved": False, "others": 0}
    for line, spots in Counter(kept.id for kept in lines).items():
        row = rows.pop(line, None) or PlacementRow(
            line=line, number=EXTRA, channel=channel, date=date, **blank
        )
        if alert and spots > row.others:
            message = too_many(by_id[line], sum(by_id[line].extra.values()) + spots)
            remedy = "If one has not aired yet, take it out in the traffic system."
            audit.record(session, "extra spots", f"{message} {remedy}", alert=True)
        row.others = spots
        session.add(row)
    for row in rows.values():
        session.delete(row)
