"""Keeps each spot's placement up to date, as its day is exported, approved, recorded and posted.

A spot is released for another day only by a record of its own day that lacks it, or by its as-run file.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.model import BIN, Log, Spot, name_key
from traffic_opt.model.order_lines import KeptLine, Outcome
from traffic_opt.stewardship.airtime import ChannelDay, channel_day
from traffic_opt.stewardship.following.pre_emptions import Lost, follow_losses
from traffic_opt.stewardship.owed.calendar import programs_of
from traffic_opt.stewardship.owed.due_dates import with_due_dates
from traffic_opt.stewardship.owed.ledger import ledger_on
from traffic_opt.stewardship.owed.reading import kept_lines
from traffic_opt.stewardship.owed.recognition import Owed, Recognition
from traffic_opt.stewardship.owed.sightings import Sighting, likeness, on_air, own_id, sightings_in
from traffic_opt.store.base import storable
from traffic_opt.store.tables.order_lines import LogDayRow, OrderLineRow, PlacementRow
from traffic_opt.store.tables.stewardship import AiringRow, DayRow


def _note_the_day(session: Session, log: Log, *, decided: bool | None) -> None:
    """None leaves it as decided as it was."""
    channel, date = channel_day(log)
    if (row := session.get(LogDayRow, (channel, date))) is None:
        recorded = session.scalar(select(DayRow.recorded_at).filter_by(channel=channel, date=date))
        row = LogDayRow(channel=channel, date=date, decided=recorded is not None)
    row.programs, row.decided = (
        json.dumps(programs_of(log)),
        row.decided if decided is None else decided,
    )
    session.add(row)
    session.flush()


def reopen_day(session: Session, log: Log) -> None:
    """For a log that is being run for review, whatever was decided about an earlier export."""
    _note_the_day(session, log, decided=False)


def _recognize(session: Session, sightings: Sequence[Sighting], day: ChannelDay) -> Recognition:
    ledger = ledger_on(session, day[1])
    return Recognition([with_due_dates(kept, ledger.calendar) for kept in ledger.lines], sightings, day)


def _keep(
    session: Session, found: Recognition, outcomes: Iterable[tuple[Sighting, Outcome]], *, approved: bool
) -> list[PlacementRow]:
    """Returns the day's standing placements that were not among these."""
    channel, date = found.day
    stored = session.scalars(select(PlacementRow).filter_by(channel=channel, date=date))
    rows, others = {(row.line, row.number): row for row in stored}, found.others()
    for sighting, outcome in outcomes:
        if owed := found.matches.get(sighting.spot.id):
            line, number = owed.kept.id, owed.spot.number
            row = rows.pop((line, number), None) or PlacementRow(
                line=line, number=number, channel=channel, date=date
            )
            row.item, row.program = (
                storable(sighting.spot.id),
                storable(sighting.program or row.program or ""),
            )
            row.clock, row.outcome = sighting.clock or 0, outcome
            row.approved, row.others = approved or bool(row.approved), others[likeness(sighting.spot)]
            session.add(row)
    return [row for row in rows.values() if row.outcome in ("placed", "aired")]


def _place(session: Session, day: ChannelDay, sightings: Sequence[Sighting], *, approved: bool) -> None:
    """Spots of an earlier result keep their day, since that file may yet air."""
    found = _recognize(session, sightings, day)
    for row in _keep(session, found, ((one, "placed") for one in sightings), approved=approved):
        if not row.approved:
            session.delete(row)
    session.flush()


def _is_posted(session: Session, day: ChannelDay) -> bool:
    return session.scalar(select(DayRow.posted_at).filter_by(channel=day[0], date=day[1])) is not None


def follow_export(session: Session, log: Log) -> None:
    day = channel_day(log)
    _note_the_day(session, log, decided=None)
    if not _is_posted(session, day):
        _place(session, day, on_air(sightings_in(log)), approved=False)


def _in_result(original: Log, result: Log) -> tuple[list[Sighting], list[Sighting]]:
    """The spots on air, and those that were bumped."""
    bumped = (one for one in on_air(sightings_in(original)) if result.place_of[one.spot.id] == BIN)
    return on_air(sightings_in(result)), list(bumped)


def claim(session: Session, original: Log, result: Log) -> None:
    """For a result that is about to go out. Until it is recorded, the spots that it bumps may still air."""
    day = channel_day(result)
    _note_the_day(session, original, decided=True)
    if not _is_posted(session, day):
        aired, bumped = _in_result(original, result)
        _place(session, day, [*aired, *bumped], approved=True)


def follow_record(session: Session, original: Log, result: Log) -> None:
    """For the log that is to air. A day that has been posted goes by its as-run files instead."""
    day = channel_day(result)
    _note_the_day(session, original, decided=True)
    if not _is_posted(session, day):
        aired, bumped = _in_result(original, result)
        for row in follow_outcomes(session, day, result, {"placed": aired, "bumped": bumped}):
            session.delete(row)
        session.flush()


def follow_outcomes(
    session: Session, day: ChannelDay, log: Log | None, sightings: Mapping[Outcome, Sequence[Sighting]]
) -> list[PlacementRow]:
    """What became of a day's spots. Returns its placements that are none of these."""
    outcomes = [(one, outcome) for outcome, some in sightings.items() for one in some]
    found = _recognize(session, [one for one, _ in outcomes], day)
    absent = _keep(session, found, outcomes, approved=True)
    # A spot that was more than its deal was owed is not offered again.
    ours = {*found.matches, *(one.spot.id for one in found.surplus())}
    theirs = [(one, outcome) for one, outcome in outcomes if one.spot.id not in ours]
    lost = [Lost(one, outcome) for one, outcome in theirs if outcome == "bumped" or outcome == "missed"]
    follow_losses(session, day, log, lost, [one for one, outcome in theirs if outcome in ("placed", "aired")])
    return absent


def take_over(session: Session, deal: str) -> None:
    """Counts what a deal has in the logs already toward its new lines, as when its plan is revised."""
    of_its_plans = OrderLineRow.deal == name_key(deal), OrderLineRow.origin == "plan"
    had = _already_in_logs(session, deal, kept_lines(session, OrderLineRow.deal == name_key(deal)))
    for day, outcomes in sorted(had.items()):
        lines = kept_lines(session, *of_its_plans, OrderLineRow.cancelled_at.is_(None))
        found = Recognition(lines, [one for one, _ in outcomes], day)
        for row in _keep(session, found, outcomes, approved=True):
            if row.item in found.matches:
                session.delete(row)
        session.flush()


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


def taken(session: Session, original: Log, result: Log) -> dict[str, str]:
    """The spots that a result takes from the bin and may no longer have, each with the reason for staff."""
    day, reasons = channel_day(result), {}
    placed = [spot for spot in original.spots if spot.origin and original.place_of[spot.id] == BIN]
    placed = [spot for spot in placed if own_id(spot) and result.place_of[spot.id] != BIN]
    lines = ledger_on(session, day[1]).lines if placed else ()
    owed = {(kept.id, spot.number): Owed(kept, spot) for kept in lines for spot in kept.spots}
    for spot in placed:
        one = owed.get(own_id(spot) or (0, 0))
        if one and one.spot.placement and not one.is_free_for(day):
            reasons[spot.id] = f"Spot {spot.id} is already in the log for {one.spot.placement.date}."
        elif one is None or one.kept.cancelled or not one.is_free_for(day):
            reasons[spot.id] = f"Spot {spot.id} is no longer owed."
    return reasons
