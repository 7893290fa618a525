"""The copy that has aired before a log's day, from which its rotation goes on."""

import datetime as dt
from collections.abc import Iterator, Sequence

from traffic_opt import store
from traffic_opt.model import AiredCopy, Copy, Log, name_key
from traffic_opt.model.as_run import AsRun
from traffic_opt.settings.site import Site


def _in_the_books(log: Log, site: Site, copies: Sequence[Copy]) -> list[AiredCopy]:
    """A day that is approved and not yet posted counts as aired: tomorrow's log is made before today ends."""
    with store.reading(site) as session:
        if session is None:
            return []
        from sqlalchemy import func, or_, select

        from traffic_opt.store.tables.stewardship import AiringRow

        since = min(one.first_date or dt.date.min for order in log.copy_orders for one in order.instructions)
        named = or_(
            func.nullif(AiringRow.copy_code, "").in_({name_key(copy.code) for copy in copies}),
            func.nullif(AiringRow.house_number, "").in_({name_key(copy.house_number) for copy in copies}),
        )
        rows = select(AiringRow).filter_by(channel=name_key(log.channel), aired=True).where(named)
        rows = rows.where(AiringRow.date >= since, AiringRow.date < log.day.date).order_by(AiringRow.number)
        return [
            AiredCopy(
                code=row.copy_code or "",
                house_number=row.house_number or "",
                date=row.date,
                clock=row.clock,
                deal=row.deal or "",
                contract=row.contract or "",
                line=row.line or "",
            )
            for row in session.scalars(rows)
        ]


def _in_a_file(day: AsRun) -> Iterator[AiredCopy]:
    for spot, start in ((airing.spot, airing.start) for airing in day.airings if airing.aired):
        yield AiredCopy(
            code=spot.copy_code,
            house_number=spot.house_number,
            date=day.day.date,
            clock=day.day.clock(start),
            deal=spot.deal or "",
            contract=spot.contract,
            line=spot.line,
        )


def with_aired_copy(log: Log, site: Site, as_runs: Sequence[AsRun] = ()) -> Log:
    """Each of `as_runs` takes the place of the same date in the books. Writes nothing."""
    if not log.copy_orders:
        return log
    copies = [copy for order in log.copy_orders for one in order.instructions for copy in one.copies]
    days = {day.day.date: day for day in as_runs}
    aired = [one for one in _in_the_books(log, site, copies) if one.date not in days]
    aired += [one for day in days.values() for one in _in_a_file(day) if any(map(one.resembles, copies))]
    return log.replace(aired_copy=sorted(aired, key=lambda one: (one.date, one.clock)))
