"""Writes the delivery records: approved logs, as-run logs and their ratings."""

import datetime as dt
import json
import zlib
from collections.abc import Iterable, Sequence
from functools import cache

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import MINUTE, Ticks
from traffic_opt.model import Copy, Deal, Frozen, Log, Spot, name_key
from traffic_opt.model.as_run import AsRun
from traffic_opt.model.ratings import Ratings
from traffic_opt.stewardship import first_export
from traffic_opt.stewardship.as_run import DealFinder
from traffic_opt.stewardship.coming_logs import forget_coming_log
from traffic_opt.stewardship.lift import Comparison, Lift, Placing, placings
from traffic_opt.stewardship.queries import known_deals
from traffic_opt.stewardship.savings import DaySavings, update_savings
from traffic_opt.store.base import now
from traffic_opt.store.tables.stewardship import AiringRow, DayRow, DealRow

QUARTER_HOUR = 15 * MINUTE
OVERRIDDEN = "Overridden by"
"""How the reason starts for a weight that is kept in the database, and so is not one of a deal's terms."""


class Posting(Frozen):
    """What posting a day found. The figures count spots."""

    channel: str
    date: dt.date
    replaced: bool
    """The day had been posted before."""
    aired: int
    missed: int
    pending: int
    """Aired for a guaranteed deal, and not yet rated."""
    without_deal: tuple[str, ...]
    """The ids of aired spots that count for no deal."""


def record_deals(session: Session, deals: Iterable[Deal], seen_on: dt.date) -> None:
    """Keep the deals' terms, unless a later day has brought newer ones."""
    rows = {row.deal: row for row in session.scalars(select(DealRow))}
    for deal in deals:
        key = name_key(deal.id)
        row = rows.setdefault(key, DealRow(deal=key, seen_on=seen_on))
        if row.seen_on <= seen_on:
            ordered = deal.weight_by_staff and not deal.weight_reason.startswith(OVERRIDDEN)
            bare = deal if ordered else deal.replace(weight=1, weight_reason="", weight_by_staff=False)
            row.terms, row.seen_on = bare.model_dump_json(exclude={"projection"}), seen_on
            session.add(row)


def _day(session: Session, channel: str, date: dt.date) -> DayRow:
    day = session.get(DayRow, (name_key(channel), date))
    if day is None:
        day = DayRow(channel=name_key(channel), date=date, channel_name=channel)
        session.add(day)
        session.flush()
        forget_coming_log(session, (day.channel, date))
    return day


def recorded_original(day: DayRow) -> Log | None:
    return None if day.original is None else Log.model_validate_json(zlib.decompress(day.original))


def _logs(day: DayRow) -> tuple[Log, Log] | None:
    original = recorded_original(day)
    if original is None or day.lineup is None:
        return None
    copies = {spot: Copy.model_validate(copy) for spot, copy in json.loads(day.new_copy or "{}").items()}
    return original, original.with_lineup(json.loads(day.lineup)).with_copy(copies)


def _compared(day: DayRow, original: Log, result: Log, ratings: Ratings | None) -> Comparison:
    first = first_export.as_first_exported(original, day.first_export) if day.first_export else None
    return Comparison(original, result, ratings, first)


def _forecast_columns(placing: Placing | None) -> dict[str, float | None]:
    names = ("forecast", "forecast_error", "quarter_hour_forecast")
    return {name: getattr(placing, name, None) for name in names}


def _copy_columns(spot: Spot, scheduled: Spot | None = None) -> dict[str, str]:
    """What an as-run record leaves out is taken from the spot as it was scheduled."""
    known = scheduled or spot
    aired = spot if spot.copy_code or spot.house_number else known
    cells = {"copy_code": aired.copy_code, "house_number": aired.house_number}
    cells |= {"contract": spot.contract or known.contract, "line": spot.line or known.line}
    return {name: name_key(cell).replace("\0", "") for name, cell in cells.items()}


def _replace_airings(session: Session, day: DayRow, rows: Sequence[AiringRow]) -> None:
    session.execute(delete(AiringRow).filter_by(channel=day.channel, date=day.date))
    for number, row in enumerate(rows):
        row.channel, row.date, row.number = day.channel, day.date, number
    session.add_all(rows)


def record_day(session: Session, original: Log, result: Log) -> Lift:
    """Keep a day as it came and as it was approved, in place of any earlier record of it.

    Until the day is posted, its spots are pending at their forecasts. For a log that airs unchanged, or is
    rolled back, give the original twice.
    """
    day = _day(session, original.channel, original.day.date)
    if not day.first_export and (earlier := _logs(day)) and earlier[0].lineup != earlier[1].lineup:
        day.first_export = first_export.remember(earlier[0])
    gained = _compared(day, original, result, None).lift()
    day.original, day.lineup = zlib.compress(original.model_dump_json().encode()), json.dumps(result.lineup)
    day.new_copy = json.dumps({s: copy.model_dump() for s, copy in result.recopied_since(original).items()})
    day.lift, day.savings, day.recorded_at = gained.as_stored(), None, now()
    record_deals(session, original.deals, day.date)
    if day.posted_at is None:
        rows = [
            AiringRow(
                spot=one.spot.id,
                deal=one.spot.deal and name_key(one.spot.deal),
                demo=one.demo,
                clock=one.clock,
                length=one.spot.length,
                aired=True,
                **_forecast_columns(one),
                **_copy_columns(one.spot),
            )
            for one in placings(result)
        ]
        _replace_airings(session, day, rows)
    return gained


def post(session: Session, as_run: AsRun, ratings: Ratings | None, ordered: Log | None = None) -> Posting:
    """Post a day, in place of any earlier posting of it. `ordered` is from `as_run.with_orders`."""
    day = _day(session, as_run.channel, as_run.day.date)
    logs = _logs(day)
    finder = DealFinder(logs[1] if logs else None, ordered)
    forecasts = {one.spot.id: one for one in placings(logs[1])} if logs else {}
    record_deals(session, ordered.deals if ordered else (), day.date)
    deals = known_deals(session)
    rows = []
    for airing in as_run.airings:
        spot, scheduled = airing.spot, finder.scheduled(airing.spot)
        deal = deals.get(name_key(finder.deal_of(spot) or ""))
        ran = spot.length if airing.aired_length is None or not airing.aired else airing.aired_length
        row = AiringRow(
            spot=spot.id,
            deal=deal and name_key(deal.id),
            demo=deal.demo if deal and deal.guaranteed else "",
            clock=as_run.day.clock(airing.start),
            length=min(ran, spot.length),
            aired=airing.aired,
            **_forecast_columns(forecasts.get(spot.id) if scheduled else None),
            **_copy_columns(spot, scheduled),
        )
        rows.append(row)
    _keep_ratings(session, day, rows)
    _replace_airings(session, day, rows)
    replaced, day.posted_at = day.posted_at is not None, now()
    if ratings:
        _rate(session, day, ratings)
    update_savings(session)
    aired = [row for row in rows if row.aired]
    return Posting(
        channel=day.channel_name,
        date=day.date,
        replaced=replaced,
        aired=len(aired),
        missed=len(rows) - len(aired),
        pending=sum(bool(row.demo) and row.audience is None for row in aired),
        without_deal=[row.spot for row in aired if row.deal is None],
    )


def _airings(session: Session, day: DayRow) -> Sequence[AiringRow]:
    return session.scalars(select(AiringRow).filter_by(channel=day.channel, date=day.date)).all()


def _keep_ratings(session: Session, day: DayRow, rows: Sequence[AiringRow]) -> None:
    """A day may be posted again after its ratings file has been put away."""
    rated = {
        (row.demo, row.clock, row.length): (row.audience, row.quarter_hour_audience)
        for row in _airings(session, day)
    }
    for row in rows:
        row.audience, row.quarter_hour_audience = rated.get((row.demo, row.clock, row.length), (None, None))


def _rate(session: Session, day: DayRow, ratings: Ratings) -> int:
    @cache
    def quarter_hour(demo: str, start: Ticks) -> float | None:
        return ratings.audience_at(demo, day.date, start, start + QUARTER_HOUR)

    changed = 0
    for row in _airings(session, day) if day.posted_at else ():
        if row.aired and row.demo:
            audience = ratings.audience_at(row.demo, day.date, row.clock, row.clock + row.length)
            if audience is not None:
                changed += audience != row.audience
                middle = row.clock + row.length // 2
                row.audience, row.quarter_hour_audience = (
                    audience,
                    quarter_hour(row.demo, middle - middle % QUARTER_HOUR),
                )
    settled = day.posted_at and not changed and day.savings
    if day.lift and not settled and (logs := _logs(day)):
        comparison, known = _compared(day, *logs, ratings), Lift.model_validate_json(day.lift)
        gained = comparison.lift()
        if gained.pending_spots <= known.pending_spots:
            day.lift = gained.as_stored()
            day.savings = DaySavings.of(comparison).model_dump_json() if gained.realised else None
    return changed


def restate(session: Session, channel: str, ratings: Ratings, since: dt.date | None = None) -> int:
    """Bring a channel's days up to date with its ratings. Returns how many spots' audiences changed.

    A spot that the ratings no longer cover keeps the audience that it had.
    """
    covered = {stamp.date() for stamp in ratings.table["date"].drop_duplicates()}
    days = session.scalars(select(DayRow).filter_by(channel=name_key(channel))).all()
    changed = sum(
        _rate(session, day, ratings)
        for day in days
        if day.date in covered and day.date >= (since or day.date)
    )
    update_savings(session)
    return changed
