"""The copy of a flight's other days, from which a log's rotation goes on."""

import datetime as dt
from collections.abc import Collection, Iterator, Sequence

from traffic_opt import store
from traffic_opt.base.clock import Ticks
from traffic_opt.model import AiredCopy, Log, name_key
from traffic_opt.model.as_run import AsRun
from traffic_opt.model.copy import CopyElsewhere
from traffic_opt.settings.site import Site

RECENT_DAYS = 14
"""Programs are looked up for the days from which rotation forecasts an order's spots."""


def _in_the_books(log: Log, site: Site) -> tuple[list[AiredCopy], CopyElsewhere]:
    with store.reading(site) as session:
        if session is None:
            return [], CopyElsewhere()
        from traffic_opt.stewardship.copy_records import other_logs

        return other_logs(session, log, site)


def _in_a_file(day: AsRun) -> Iterator[AiredCopy]:
    for spot, airing in ((airing.spot, airing) for airing in day.airings if airing.aired):
        yield AiredCopy(
            code=spot.copy_code,
            house_number=spot.house_number,
            date=day.day.date,
            clock=day.day.clock(airing.start),
            deal=spot.deal or "",
            contract=spot.contract,
            line=spot.line,
            program=airing.program,
        )


def _with_programs(aired: Sequence[AiredCopy], log: Log, site: Site) -> list[AiredCopy]:
    """The records of airings name no program, but the logs that were approved for those days do."""
    dates = {
        one.date for one in aired if not one.program and abs(log.day.date - one.date).days <= RECENT_DAYS
    }
    recorded = _recorded_logs(log.channel, dates, site) if dates else {}
    return [
        one.replace(program=_program_at(recorded[one.date], one.clock))
        if one.date in recorded and not one.program
        else one
        for one in aired
    ]


def _recorded_logs(channel: str, dates: Collection[dt.date], site: Site) -> dict[dt.date, Log]:
    with store.reading(site) as session:
        if session is None:
            return {}
        from traffic_opt.stewardship.posting import recorded_original
        from traffic_opt.store.tables.stewardship import DayRow

        days = filter(None, (session.get(DayRow, (name_key(channel), date)) for date in dates))
        return {day.date: log for day in days if (log := recorded_original(day)) and log.breaks}


def _program_at(log: Log, clock: Ticks) -> str:
    """That of the nearest break, since a spot may air a little before or after its time."""
    time = log.day.elapsed(clock)
    return min(log.breaks, key=lambda brk: max(brk.start - time, time - brk.end)).program


def with_aired_copy(log: Log, site: Site, as_runs: Sequence[AsRun] = ()) -> Log:
    """Each of `as_runs` takes the place of the same date in the books. Writes nothing."""
    if not log.copy_orders:
        return log
    instructions = [one for order in log.copy_orders for one in order.instructions]
    copies = [copy for one in instructions for copy in one.copies]
    days = {day.day.date: day for day in as_runs}
    earlier, elsewhere = _in_the_books(log, site)
    aired = [one for one in (*earlier, *elsewhere.later) if one.date not in days]
    aired += [one for day in days.values() for one in _in_a_file(day) if any(map(one.resembles, copies))]
    if any(one.programs or one.barred_programs for one in instructions):
        aired = _with_programs(aired, log, site)
    aired.sort(key=lambda one: (one.date, one.clock))
    return log.replace(
        aired_copy=[one for one in aired if one.date <= log.day.date],
        copy_elsewhere=elsewhere.replace(
            known=sorted({*elsewhere.known, *days}),
            has_as_run=bool(days),
            later=[one for one in aired if one.date > log.day.date],
        ),
    )
