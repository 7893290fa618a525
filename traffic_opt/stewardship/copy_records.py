"""The copy of other logs, as the database has it: on record, or in proposals that wait."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from sqlalchemy import ColumnElement, String, cast, delete, func, or_, select
from sqlalchemy.orm import Session

from traffic_opt.model import AiredCopy, Copy, Frozen, Log, name_key
from traffic_opt.model.copy import CopyElsewhere
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.coverage import COVERS
from traffic_opt.store.tables.service import MarkRow, RunRow
from traffic_opt.store.tables.stewardship import AiringRow, ComingLogRow, DayRow

TOPIC = "proposed copy"
APPROVED = ("delivering",)
"""The status of a run that is approved, and not on record yet."""
PROPOSED = ("ready", *APPROVED)


class _Proposed(Frozen):
    channel: str
    date: dt.date
    airings: tuple[AiredCopy, ...]


def _airings_in(log: Log) -> Iterator[AiredCopy]:
    ordered = {spot for order in log.copy_orders for slot in order.slots for spot in slot}
    # A log may open with the evening before, whose spots count in that day's own log.
    for brk in (brk for brk in log.breaks if log.day.clock(brk.start) >= 0):
        for spot in (log.spot_by_id[item] for item in brk.items if item in ordered):
            yield AiredCopy(
                code=spot.copy_code,
                house_number=spot.house_number,
                date=log.day.date,
                clock=log.day.clock(brk.start),
                deal=spot.deal or "",
                contract=spot.contract,
                line=spot.line,
                program=brk.program,
            )


def _of_runs(statuses: Sequence[str]) -> ColumnElement[bool]:
    return MarkRow.name.in_(select(cast(RunRow.id, String)).where(RunRow.status.in_(statuses)))


def keep_proposed_copy(session: Session, run: int, result: Log) -> None:
    """In place of the run's earlier version. It counts for as long as the run waits or is being delivered."""
    session.execute(delete(MarkRow).filter_by(topic=TOPIC).where(~_of_runs(PROPOSED)))
    proposed = _Proposed(channel=result.channel, date=result.day.date, airings=list(_airings_in(result)))
    session.merge(MarkRow(topic=TOPIC, name=str(run), value=proposed.model_dump_json(exclude_defaults=True)))


def _on_record(session: Session, copies: Sequence[Copy], since: dt.date) -> dict[str, list[AiredCopy]]:
    """By channel. A day that is approved counts as aired: tomorrow's log is made before today ends."""
    named = or_(
        func.nullif(AiringRow.copy_code, "").in_({name_key(copy.code) for copy in copies}),
        func.nullif(AiringRow.house_number, "").in_({name_key(copy.house_number) for copy in copies}),
    )
    rows = select(AiringRow).filter_by(aired=True).where(named, AiringRow.date >= since)
    found = defaultdict(list)
    for row in session.scalars(rows.order_by(AiringRow.number)):
        found[row.channel].append(
            AiredCopy(
                code=row.copy_code or "",
                house_number=row.house_number or "",
                date=row.date,
                clock=row.clock,
                deal=row.deal or "",
                contract=row.contract or "",
                line=row.line or "",
            )
        )
    return found


def _beyond(proposed: Iterable[AiredCopy], recorded: Iterable[AiredCopy]) -> Iterator[AiredCopy]:
    """A day that was exported again may air either way, so each copy counts where it has more airings."""
    left = Counter((one.date, name_key(one.mark)) for one in recorded)
    for one in proposed:
        left[one.date, name_key(one.mark)] -= 1
        if left[one.date, name_key(one.mark)] < 0:
            yield one


def _is_whole(day: DayRow) -> bool:
    """Some advertisers' post logs say nothing of the others' copy."""
    if day.recorded_at or not (day.posted_at and day.covers):
        return bool(day.recorded_at or day.posted_at)
    return any(cover.is_the_stations_day(day.date) for cover in COVERS.validate_json(day.covers))


def _may_share_orders(site: Site, *channels: str) -> bool:
    """Channels with order folders of their own have counts of their own."""
    folders = {name_key(one.name_in_log or name): one.orders for name, one in site.channels.items()}
    return len({folders[channel] for channel in channels if channel in folders}) < 2


def _in_time_order(airings: Iterable[AiredCopy]) -> list[AiredCopy]:
    return sorted(airings, key=lambda one: (one.date, one.clock))


def other_logs(
    session: Session, log: Log, site: Site, statuses: Sequence[str] = PROPOSED
) -> tuple[list[AiredCopy], CopyElsewhere]:
    """The earlier airings of the log's copy on its channel, and the rest. Runs count in these statuses."""
    rows = [row for order in log.copy_orders for row in order.instructions]
    own, today = name_key(log.channel), log.day.date
    since = min(row.first_date or dt.date.min for row in rows)
    airings = _on_record(session, [copy for row in rows for copy in row.copies], since)
    days = session.scalars(select(DayRow).filter_by(channel=own).where(DayRow.date >= since))
    known = {day.date for day in days if _is_whole(day)}
    names = {name_key(name): name for name in session.scalars(select(DayRow.channel_name).distinct())}
    marks = select(MarkRow.value).filter_by(topic=TOPIC).where(_of_runs(statuses)).order_by(MarkRow.name)
    for proposed in map(_Proposed.model_validate_json, session.scalars(marks)):
        names[channel := name_key(proposed.channel)] = proposed.channel
        recorded = [one for one in airings[channel] if one.date == proposed.date]
        airings[channel] += _beyond(proposed.airings, recorded)
        known |= {proposed.date} if channel == own else set()
    here = _in_time_order(airings.pop(own, ()))
    counted = {
        name_key(m) for row in rows if row.count for c in row.copies for m in (c.code, c.house_number) if m
    }
    others = {
        names.get(channel, channel): _in_time_order(
            one for one in found if counted & {name_key(one.code), name_key(one.house_number)}
        )
        for channel, found in sorted(airings.items())
        if _may_share_orders(site, own, channel)
    }
    coming = set(session.scalars(select(ComingLogRow.date).filter_by(channel=own)))
    return [one for one in here if one.date < today], CopyElsewhere(
        known=sorted(known - {today}),
        coming=sorted(coming - known - {today}),
        later=[one for one in here if one.date > today],
        other_channels={name: found for name, found in others.items() if found},
    )
