"""Each day's airings, added up by deal. They are kept with the day, since a quarter's are slow to add up."""

import datetime as dt
import json
from collections.abc import Iterator, Sequence
from typing import Any

from pydantic_core import from_json  # several times quicker than `json` with floats
from sqlalchemy import ColumnElement, Double, cast, func, select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import UNIT
from traffic_opt.model.money import USUAL_ERROR
from traffic_opt.stewardship.airtime import ChannelDay
from traffic_opt.store.base import now
from traffic_opt.store.tables.stewardship import AiringRow, DayRow

Total = Sequence[Any]
"""A deal's key; whether the spots aired, are rated and have a forecast; and their units, impressions,
forecast errors and squared errors."""


def _added_up(session: Session, *where: ColumnElement[bool]) -> dict[ChannelDay, list[Total]]:
    row, units = AiringRow, cast(AiringRow.length, Double) / UNIT
    kinds = (row.channel, row.date, row.deal, row.aired, row.audience.is_not(None), row.forecast.is_not(None))
    error = func.coalesce(row.forecast_error, USUAL_ERROR * row.forecast) * units
    impressions = func.coalesce(row.audience, row.forecast) * units
    sums: list[Any] = [func.sum(figure) for figure in (units, impressions, error, error * error)]
    found: dict[ChannelDay, list[Total]] = {}
    for channel, date, *total in session.execute(select(*kinds, *sums).where(*where).group_by(*kinds)):
        found.setdefault((channel, date), []).append(total)
    return found


def _of_day(session: Session, channel: str, date: dt.date) -> list[Total]:
    return _added_up(session, AiringRow.channel == channel, AiringRow.date == date).get((channel, date), [])


def keep_totals(session: Session, day: DayRow) -> None:
    """Whatever changes a day's airings must call this."""
    day.totals = json.dumps(_of_day(session, day.channel, day.date), separators=(",", ":"))
    day.totaled_at = now()


def totals_since(
    session: Session, first: dt.date, only_deal: str | None = None, last: dt.date = dt.date.max
) -> Iterator[tuple[ChannelDay, list[Total]]]:
    """One deal's own airings are quicker to add up afresh than to pick out of every day's totals."""
    if only_deal is not None:
        found = _added_up(session, AiringRow.deal == only_deal, AiringRow.date >= first)
        named = DayRow.totals.contains(json.dumps(only_deal), autoescape=True)
        if pruned := session.scalar(select(func.max(DayRow.date)).where(DayRow.pruned_at.is_not(None))):
            days = select(DayRow.channel, DayRow.date, DayRow.totals).where(
                DayRow.date.between(first, min(pruned, last))
            )
            for channel, date, kept in session.execute(days.where(DayRow.pruned_at.is_not(None), named)):
                found[channel, date] = [total for total in from_json(kept or "[]") if total[0] == only_deal]
        yield from sorted(found.items())
        return
    days = select(DayRow.channel, DayRow.date, DayRow.totals).where(DayRow.date.between(first, last))
    for channel, date, kept in session.execute(days.order_by(DayRow.channel, DayRow.date)).all():
        yield (channel, date), from_json(kept) if kept else _of_day(session, channel, date)
