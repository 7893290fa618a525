"""Writes the books: approved logs, as-run logs and their ratings."""

import datetime as dt
import json
import zlib
from collections.abc import Iterable, Sequence

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from traffic_opt.model import Copy, Deal, Frozen, Log, Spot, name_key
from traffic_opt.model.as_run import AsRun
from traffic_opt.model.ratings import Ratings
from traffic_opt.stewardship.as_run import DealFinder
from traffic_opt.stewardship.lift import Lift, lift, placings
from traffic_opt.stewardship.queries import known_deals
from traffic_opt.store.base import now
from traffic_opt.store.tables.stewardship import AiringRow, DayRow, DealRow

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
            row.terms, row.seen_on = bare.model_dump_json(), seen_on
            session.add(row)


def _day(session: Session, channel: str, date: dt.date) -> DayRow:
    day = session.get(DayRow, (name_key(channel), date))
    if day is None:
        day = DayRow(channel=name_key(channel), date=date, channel_name=channel)
        session.add(day)
        session.flush()
    return day


def recorded_original(day: DayRow) -> Log | None:
    return None if day.original is None else Log.model_validate_json(zlib.decompress(day.original))


def _logs(day: DayRow) -> tuple[Log, Log] | None:
    original = recorded_original(day)
    if original is None or day.lineup is None:
        return None
    copies = {spot: Copy.model_validate(copy) for spot, copy in json.loads(day.new_copy or "{}").items()}
    return original, original.with_lineup(json.loads(day.lineup)).with_copy(copies)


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
    gained = lift(original, result, None)
    day.original, day.lineup = zlib.compress(original.model_dump_json().encode()), json.dumps(result.lineup)
    day.new_copy = json.dumps({s: copy.model_dump() for s, copy in result.recopied_since(original).items()})
    day.lift, day.recorded_at = _json(gained), now()
    record_deals(session, original.deals, day.date)
    if day.posted_at is None:
        rows = [
            AiringRow(
                spot=spot.id,
                deal=spot.deal and name_key(spot.deal),
                demo=demo,
                clock=clock,
                length=spot.length,
                aired=True,
                forecast=forecast,
                **_copy_columns(spot),
            )
            for spot, demo, clock, forecast in placings(result)
        ]
        _replace_airings(session, day, rows)
    return gained


def post(session: Session, as_run: AsRun, ratings: Ratings | None, ordered: Log | None = None) -> Posting:
    """Post a day, in place of any earlier posting of it. `ordered` is from `as_run.with_orders`."""
    day = _day(session, as_run.channel, as_run.day.date)
    logs = _logs(day)
    finder = DealFinder(logs[1] if logs else None, ordered)
    forecasts = {one.spot.id: one.forecast for one in placings(logs[1])} if logs else {}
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
            forecast=forecasts.get(spot.id) if scheduled else None,
            **_copy_columns(spot, scheduled),
        )
        rows.append(row)
    _keep_ratings(session, day, rows)
    _replace_airings(session, day, rows)
    replaced, day.posted_at = day.posted_at is not None, now()
    if ratings:
        _rate(session, day, ratings)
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
    rated = {(row.demo, row.clock, row.length): row.audience for row in _airings(session, day)}
    for row in rows:
        row.audience = rated.get((row.demo, row.clock, row.length))


def _json(gained: Lift) -> str:
    return gained.model_dump_json(round_trip=True)


def _rate(session: Session, day: DayRow, ratings: Ratings) -> int:
    changed = 0
    for row in _airings(session, day) if day.posted_at else ():
        if row.aired and row.demo:
            audience = ratings.audience_at(row.demo, day.date, row.clock, row.clock + row.length)
            if audience is not None and audience != row.audience:
                row.audience, changed = audience, changed + 1
    if day.lift and (logs := _logs(day)):
        gained = lift(*logs, ratings)
        if gained.pending_spots <= Lift.model_validate_json(day.lift).pending_spots:
            day.lift = _json(gained)
    return changed


def restate(session: Session, channel: str, ratings: Ratings, since: dt.date | None = None) -> int:
    """Bring a channel's days up to date with its ratings. Returns how many spots' audiences changed.

    A spot that the ratings no longer cover keeps the audience that it had.
    """
    covered = {stamp.date() for stamp in ratings.table["date"].drop_duplicates()}
    days = session.scalars(select(DayRow).filter_by(channel=name_key(channel))).all()
    return sum(
        _rate(session, day, ratings)
        for day in days
        if day.date in covered and day.date >= (since or day.date)
    )
