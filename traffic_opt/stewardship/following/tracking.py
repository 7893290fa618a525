"""Keeps each spot's placement up to date, as its day is exported, approved, recorded and posted.

A spot is released for another day only by a record of its own day that lacks it, or by its as-run file.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.model import BIN, Log
from traffic_opt.model.order_lines import Outcome
from traffic_opt.stewardship.airtime import ChannelDay, channel_day
from traffic_opt.stewardship.following.placements import keep_extras, keep_placements
from traffic_opt.stewardship.following.pre_emptions import Lost, follow_losses
from traffic_opt.stewardship.owed.calendar import programs_of
from traffic_opt.stewardship.owed.due_dates import with_due_dates
from traffic_opt.stewardship.owed.ledger import ledger_on
from traffic_opt.stewardship.owed.recognition import Owed, Recognition
from traffic_opt.stewardship.owed.sightings import Sighting, on_air, own_id, sightings_in
from traffic_opt.store.tables.order_lines import LogDayRow, PlacementRow
from traffic_opt.store.tables.stewardship import DayRow


def _note_the_day(session: Session, log: Log, *, decided: bool | None) -> None:
    """None leaves it as decided as it was."""
    channel, date = channel_day(log)
    if (row := session.get(LogDayRow, (channel, date))) is None:
        recorded = session.scalar(select(DayRow.recorded_at).filter_by(channel=channel, date=date))
        row = LogDayRow(channel=channel, date=date, decided=recorded is not None)
    row.programs = json.dumps(programs_of(log))
    row.decided = row.decided if decided is None else decided
    session.add(row)
    session.flush()


def reopen_day(session: Session, log: Log) -> None:
    """For a log that is being run for review, whatever was decided about an earlier export."""
    _note_the_day(session, log, decided=False)


def _recognize(session: Session, sightings: Sequence[Sighting], day: ChannelDay) -> Recognition:
    ledger = ledger_on(session, day[1])
    # The day's own extra spots are about to be counted afresh.
    lines = (
        replace(kept, extra={on: n for on, n in kept.extra.items() if on != day}) for kept in ledger.lines
    )
    return Recognition(with_due_dates(lines, ledger.calendar), sightings, day)


def _place(session: Session, day: ChannelDay, sightings: Sequence[Sighting], *, approved: bool) -> None:
    """Spots of an earlier result keep their day, since that file may yet air."""
    found = _recognize(session, sightings, day)
    for row in keep_placements(session, found, ((one, "placed") for one in sightings), approved=approved):
        if not row.approved:
            session.delete(row)
    keep_extras(session, found, sightings)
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
        bumped += (one for one in sightings_in(result) if one.clock is None and one.spot.late_order)
        for row in follow_outcomes(session, day, result, {"placed": aired, "bumped": bumped}):
            session.delete(row)
        session.flush()


def follow_rebookings(session: Session, approved: Log) -> None:
    """The traffic system may have placed a spot again before its loss was known here."""
    sightings = on_air(sightings_in(approved))
    found = _recognize(session, sightings, channel_day(approved))
    new = {id for id, owed in found.matches.items() if owed.kept.line.loss and not owed.spot.placement}
    keep_placements(
        session, found, ((one, "placed") for one in sightings if one.spot.id in new), approved=True
    )
    session.flush()


def follow_outcomes(
    session: Session, day: ChannelDay, log: Log | None, sightings: Mapping[Outcome, Sequence[Sighting]]
) -> list[PlacementRow]:
    """What became of a day's spots. Returns its placements that are none of these."""
    outcomes = [(one, outcome) for outcome, some in sightings.items() for one in some]
    found = _recognize(session, [one for one, _ in outcomes], day)
    absent = keep_placements(session, found, outcomes, approved=True)
    on_the_air = [one for one, outcome in outcomes if outcome in ("placed", "aired")]
    keep_extras(session, found, on_the_air, alert="aired" in sightings)
    # A spot that was more than its deal was owed is not offered again.
    ours = {*found.matches, *(one.spot.id for one in found.surplus())}
    theirs = [(one, outcome) for one, outcome in outcomes if one.spot.id not in ours]
    lost = [Lost(one, outcome) for one, outcome in theirs if outcome == "bumped" or outcome == "missed"]
    follow_losses(session, day, log, lost, [one for one in on_the_air if one.spot.id not in ours])
    return absent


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
