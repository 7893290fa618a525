"""Carries what a deal has had over to its new lines, as when another version of its plan is booked."""

from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from traffic_opt.base.clock import monday_of
from traffic_opt.model import Spot, name_key
from traffic_opt.model.order_lines import KeptLine, Outcome
from traffic_opt.stewardship.airtime import ChannelDay
from traffic_opt.stewardship.following.placements import keep_placements
from traffic_opt.stewardship.owed.reading import kept_lines
from traffic_opt.stewardship.owed.recognition import Owed, Recognition
from traffic_opt.stewardship.owed.sightings import Sighting
from traffic_opt.store.tables.order_lines import OrderLineRow, PlacementRow, SettlementRow
from traffic_opt.store.tables.stewardship import AiringRow


def take_over(session: Session, deal: str) -> None:
    """Counts what a deal has in the logs already toward its new lines, as when its plan is revised."""
    of_its_plans = OrderLineRow.deal == name_key(deal), OrderLineRow.origin == "plan"
    had = _already_in_logs(session, deal, kept_lines(session, OrderLineRow.deal == name_key(deal)))
    for day, outcomes in sorted(had.items()):
        lines = kept_lines(session, *of_its_plans, OrderLineRow.cancelled_at.is_(None))
        found = Recognition(lines, [one for one, _ in outcomes], day)
        for row in keep_placements(session, found, outcomes, approved=True):
            if row.item in found.matches:
                session.delete(row)
        session.flush()
    _carry_marks(session, kept_lines(session, *of_its_plans))


def _already_in_logs(
    session: Session, deal: str, lines: Sequence[KeptLine]
) -> dict[ChannelDay, list[tuple[Sighting, Outcome]]]:
    """By its earlier lines or, on days that they say nothing of, by the delivery records."""
    found: dict[ChannelDay, list[tuple[Sighting, Outcome]]] = defaultdict(list)
    known = set()
    for kept, spot in (Owed(line, one) for line in lines for one in line.spots):
        if was := spot.placement:
            known.add((was.channel, was.date))
            if kept.line.origin == "plan":
                sighting = Sighting(kept.as_spot(spot).replace(id=was.item), was.clock, was.program)
                found[was.channel, was.date].append((sighting, was.outcome))
    for row in session.scalars(select(AiringRow).filter_by(deal=name_key(deal), aired=True)):
        if (row.channel, row.date) not in known:
            sighting = Sighting(Spot(id=f"{row.spot}#{row.number}", length=row.length, deal=deal), row.clock)
            found[row.channel, row.date].append((sighting, "placed" if row.waiting else "aired"))
    return found


def _carry_marks(session: Session, lines: Sequence[KeptLine]) -> None:
    """A spot that was credited or rebooked stands for a like one of its week, in its show if it can."""
    spots = [Owed(kept, spot) for kept in lines for spot in kept.spots]
    free = [one for one in spots if one.spot.state == "unplaced"]
    for old in (one for one in spots if one.kept.cancelled and one.spot.state in ("credited", "rebooked")):
        line = old.kept.line
        week = (one for one in free if monday_of(one.kept.line.first_date) == monday_of(line.first_date))
        if alike := [one for one in week if one.likeness == old.likeness]:
            new = max(alike, key=lambda one: one.kept.line.spot.programs == line.spot.programs)
            free.remove(new)
            for table in (SettlementRow, PlacementRow):
                own = update(table).filter_by(line=old.kept.id, number=old.spot.number)
                session.execute(own.values(line=new.kept.id, number=new.spot.number))
