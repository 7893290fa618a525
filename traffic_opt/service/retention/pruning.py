"""Works out what to prune, and prunes it in short transactions, so that other writers get their turn."""

import datetime as dt
import time
from collections import Counter, deque
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.base.text import count
from traffic_opt.service import bin_claims
from traffic_opt.service.retention.still_needed import StillNeeded, still_needed
from traffic_opt.service.retention.stored_files import files_of_old_runs, old_uploads
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.airtime import ChannelDay
from traffic_opt.stewardship.coming_logs import forget_coming_log
from traffic_opt.stewardship.coverage import COVERS
from traffic_opt.stewardship.day_totals import keep_totals
from traffic_opt.stewardship.morning import posted_day
from traffic_opt.store import audit, space
from traffic_opt.store.tables.avails import LogBreaksRow
from traffic_opt.store.tables.order_lines import LogDayRow
from traffic_opt.store.tables.plans import PlanningFileRow
from traffic_opt.store.tables.service import BlobRow, RunRow
from traffic_opt.store.tables.stewardship import AiringRow, DayRow

TURN_SECONDS = 0.15
"""A transaction takes on no further day or run after so long."""
PAUSE_SECONDS = 0.12
"""Between two. SQLite keeps no queue, and a writer that waits tries again only ten times a second."""


@dataclass
class Pruning:
    needed: StillNeeded
    days: dict[ChannelDay, list[str | None]] = field(default_factory=dict)
    """Each with the deals whose airings go. A day that was pruned before may have more to lose."""
    airings: int = 0
    runs: Mapping[int, Collection[str]] = field(default_factory=dict)
    uploads: Collection[str] = ()
    days_kept: Counter[str] = field(default_factory=Counter)
    """By the reason."""
    airings_kept: int = 0

    def __bool__(self) -> bool:
        return bool(self.days or self.runs or self.uploads)

    def add_airings(self, session: Session, day: ChannelDay) -> None:
        """A day at a time, since writers wait for as long as one query runs."""
        own = select(AiringRow.deal, func.count()).filter_by(channel=day[0], date=day[1])
        for deal, spots in session.execute(own.group_by(AiringRow.deal)).all():
            if day[1] >= self.needed.open_deals.get(deal or "", dt.date.max):
                self.airings_kept += spots
            else:
                self.days.setdefault(day, []).append(deal)
                self.airings += spots

    def in_words(self) -> str:
        return (
            f"the logs of {count(len(self.days), 'day')} before {self.needed.cutoff}, "
            f"{count(self.airings, 'airing')}, the files of {count(len(self.runs), 'run')} "
            f"and {count(len(self.uploads), 'planning upload')}"
        )


def plan(session: Session, site: Site, today: dt.date, keep_days: int) -> Pruning:
    """It takes seconds, and needs no session that is of one moment."""
    needed = still_needed(session, site, today, keep_days)
    found = Pruning(
        needed, runs=files_of_old_runs(session, needed), uploads=old_uploads(session, needed.cutoff)
    )
    old = select(DayRow.channel, DayRow.date, DayRow.pruned_at).where(DayRow.date < needed.cutoff)
    for channel, date, pruned_at in session.execute(old.order_by(DayRow.date)).all():
        if not pruned_at:
            if reason := needed.why_whole((channel, date)):
                found.days_kept[reason] += 1
                continue
            found.days[channel, date] = []
        if date < needed.counted_from:
            found.add_airings(session, (channel, date))
    return found


def _prune_as_run_files(session: Session, day: DayRow) -> None:
    """A cover has the start of its file's digest. The service keeps such a file only as evidence."""
    for cover in COVERS.validate_json(day.covers or "[]"):
        if (
            len(cover.digest) > 1 and cover.halves[1] // 2 <= day.date.toordinal()
        ):  # it goes with its last day
            own = BlobRow.digest.between(cover.digest, cover.digest.ljust(64, "f"))
            is_no_export = BlobRow.digest.not_in(select(RunRow.source))
            session.execute(update(BlobRow).where(own, is_no_export).values(data=b""))


def _prune_day(session: Session, key: ChannelDay, deals: Sequence[str | None], now: dt.datetime) -> None:
    day, own = session.get_one(DayRow, key), {"channel": key[0], "date": key[1]}
    if not day.pruned_at:
        if day.totals is None:  # as for a day that the first release stored, which lacks the next too
            keep_totals(session, day)
        if day.posted_at and not day.discrepancies:
            day.discrepancies = posted_day(session, day).model_dump_json()
        day.original = day.lineup = day.new_copy = day.first_export = None
        day.pruned_at = now
        _prune_as_run_files(session, day)
        forget_coming_log(session, key)
        for table in (LogBreaksRow, LogDayRow):
            session.execute(delete(table).filter_by(**own))
    # An expression, or SQLite would go through each deal's airings of every day.
    theirs = func.coalesce(AiringRow.deal, "").in_([deal or "" for deal in deals])
    session.execute(
        delete(AiringRow).filter_by(**own).where(theirs).execution_options(synchronize_session=False)
    )


def _prune_run(session: Session, id: int, files: Collection[str]) -> None:
    run = session.get_one(RunRow, id)
    same_day = select(RunRow).filter_by(channel=run.channel, station=run.station, date=run.date)
    for one in session.scalars(same_day).all():
        bin_claims.settle(session, one)
    session.execute(update(BlobRow).where(BlobRow.digest.in_(files)).values(data=b""))


def carry_out(site: Site, pruning: Pruning, now: dt.datetime, who: str) -> Iterator[None]:
    """Yields between its transactions. Stopping there loses nothing."""
    with store.writing(site) as session:
        audit.record(session, "pruned", f"Retention takes {pruning.in_words()}.", at=now, who=who)
        # An upload may have been used again since the plan was made.
        uploads = old_uploads(session, pruning.needed.cutoff).intersection(pruning.uploads)
        session.execute(update(PlanningFileRow).where(PlanningFileRow.digest.in_(uploads)).values(data=b""))
    steps = deque(partial(_prune_run, id=id, files=files) for id, files in pruning.runs.items())
    steps += (partial(_prune_day, key=day, deals=deals, now=now) for day, deals in pruning.days.items())
    while steps:
        with store.writing(site) as session:
            space.spare_the_wiping(session)
            until = time.monotonic() + TURN_SECONDS
            while steps and time.monotonic() < until:
                steps.popleft()(session)
        if steps:
            time.sleep(PAUSE_SECONDS)
            yield
