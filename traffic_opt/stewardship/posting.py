"""Writes the delivery records: approved logs, as-run logs and their ratings."""

import datetime as dt
import json
import zlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import MINUTE, Ticks
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.model import Copy, Deal, Frozen, Log, Spot, name_key
from traffic_opt.model.as_run import AsRun
from traffic_opt.model.ratings import Ratings
from traffic_opt.stewardship import first_export
from traffic_opt.stewardship.advertisers import record_advertisers
from traffic_opt.stewardship.airing_rows import RecordedDay
from traffic_opt.stewardship.airtime import ChannelDay
from traffic_opt.stewardship.approved_units import approved_units
from traffic_opt.stewardship.as_run import AsRunFile
from traffic_opt.stewardship.coming_logs import forget_coming_log
from traffic_opt.stewardship.day_airings import DayAirings, stored_airings
from traffic_opt.stewardship.day_totals import keep_totals
from traffic_opt.stewardship.delivery import may_air
from traffic_opt.stewardship.discrepancies import PostedDay, compare
from traffic_opt.stewardship.following.as_aired import follow_posting
from traffic_opt.stewardship.following.tracking import follow_rebookings, follow_record
from traffic_opt.stewardship.lift import Comparison, Lift, lift
from traffic_opt.stewardship.make_good_units import MakeGoodUnits
from traffic_opt.stewardship.merging import Merged, Merger
from traffic_opt.stewardship.missed_spots import missed_spots
from traffic_opt.stewardship.open_breaks import keep_open_breaks
from traffic_opt.stewardship.owed.ledger import REBOOKED_WITHIN
from traffic_opt.stewardship.queries import known_deals
from traffic_opt.stewardship.savings import DaySavings, update_savings
from traffic_opt.stewardship.sold_terms import keep_sold_terms
from traffic_opt.store.base import now
from traffic_opt.store.tables.order_lines import OrderLineRow
from traffic_opt.store.tables.stewardship import AiringRow, DayRow, DealRow

QUARTER_HOUR = 15 * MINUTE
OVERRIDDEN = "Overridden by"
"""How the reason starts for a weight that is kept in the database, and so is not one of a deal's terms."""


class DayPruned(TrafficOptError):
    """A day's totals could not be worked out again from what is left of it."""


class Posting(Frozen):
    """What posting one file's day found. The figures count spots."""

    channel: str
    date: dt.date
    replaced: bool
    """Airings that were posted before have given way."""
    aired: int
    missed: int
    """Those that the file says did not air and, for a day's last file, the logged ones that none lists."""
    pending: int
    """Aired for a guaranteed deal, and not yet rated."""
    without_deal: tuple[str, ...]
    """The ids of aired spots that count for no deal."""
    repeated: int = 0
    """Records that a file had twice, and that count once."""
    waiting: int = 0
    """Spots of the recorded log that no file has covered yet, and that stay pending."""
    outside_flight: int = 0
    """Aired for a guaranteed deal before or after its flight, and so delivering nothing."""
    missed_in_day: int | None = None
    """By all of the day's files, as on the morning page. None if a later file of the day came with it."""
    only_corrects: bool = False
    """The file was too short to be a full list, so the airings that it lacks were kept."""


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
    if day.pruned_at:
        raise DayPruned(
            f"{day.channel_name} on {date} has been pruned, so its records can no longer be changed."
        )
    return day


def recorded_original(day: DayRow) -> Log | None:
    return None if day.original is None else Log.model_validate_json(zlib.decompress(day.original))


def _logs(day: DayRow) -> tuple[Log, Log] | None:
    original = recorded_original(day)
    if original is None or day.lineup is None:
        return None
    copies = {spot: Copy.model_validate(copy) for spot, copy in json.loads(day.new_copy or "{}").items()}
    return original, original.with_lineup(json.loads(day.lineup)).with_copy(copies)


def _compared(
    day: DayRow, original: Log, result: Log, ratings: Ratings | None, missed: Collection[str] = ()
) -> Comparison:
    first = first_export.as_first_exported(original, day.first_export) if day.first_export else None
    return Comparison(original, result, ratings, first, missed)


def approved_log(day: DayRow) -> Log | None:
    return logs[1] if (logs := _logs(day)) else None


def _saved_already(day: DayRow, original: Log) -> float | None:
    """The forecast saving of our moves that a new export holds, if no spot has changed since.

    It is not worked out again, since the days approved meanwhile have counted on these moves.
    """
    if not (day.first_export and day.lift and (earlier := _logs(day))):
        return None
    if (saved := Lift.model_validate_json(day.lift).forecast_saved) is None:
        return None
    if first_export.same_places(original, earlier[1]):
        return saved
    if first_export.same_places(original, earlier[0]):
        return saved - (lift(*earlier, None).forecast_saved or 0)
    return None


def record_day(session: Session, original: Log, result: Log) -> Lift:
    """Keep a day as it came and as it was approved, in place of any earlier record of it.

    Until a file covers them, its spots are pending at their forecasts. For a log that airs unchanged, or is
    rolled back, give the original twice.
    """
    day = _day(session, original.channel, original.day.date)
    forget_coming_log(session, (day.channel, day.date))
    if not day.first_export and (earlier := _logs(day)) and earlier[0].lineup != earlier[1].lineup:
        day.first_export = first_export.remember(earlier[0])
    if result.lineup == original.lineup and day.first_export == first_export.remember(original):
        day.first_export = None  # our moves were rolled back or withdrawn, so a later export has none of them
    gained = _compared(day, original, result, None).lift()
    if (already := _saved_already(day, original)) is not None:
        further = lift(original, result, None).forecast_saved or 0
        gained = gained.replace(forecast_saved=round(already + further, 2))
    day.original, day.lineup = zlib.compress(original.model_dump_json().encode()), json.dumps(result.lineup)
    day.new_copy = json.dumps({s: copy.model_dump() for s, copy in result.recopied_since(original).items()})
    day.lift, day.savings, day.recorded_at = gained.as_stored(), None, now()
    record_deals(session, original.deals, day.date)
    record_advertisers(session, original)
    keep_open_breaks(session, result)
    keep_sold_terms(session, original)
    DayAirings(session, day).save(RecordedDay(day.date, result).waiting_rows())
    follow_record(session, original, result)
    if day.posted_at:
        _take_stock(session, day, result, known_deals(session), {})
    return gained


def _make_goods_of(
    session: Session, deals: Mapping[str, Deal], rows: Iterable[AiringRow]
) -> dict[str, MakeGoodUnits]:
    return approved_units(session, (deals[key] for key in {row.deal or "" for row in rows} & deals.keys()))


def _logs_to_air_after(session: Session, day: DayRow) -> Iterator[Log]:
    coming = select(DayRow).filter_by(channel=day.channel, posted_at=None)
    soon = (
        DayRow.date > day.date,
        DayRow.date <= min(day.date, dt.date.max - REBOOKED_WITHIN) + REBOOKED_WITHIN,
    )
    return filter(None, map(approved_log, session.scalars(coming.where(*soon).order_by(DayRow.date)).all()))


def _take_stock(
    session: Session, day: DayRow, log: Log | None, deals: Mapping[str, Deal], ordered: Mapping[str, Spot]
) -> PostedDay:
    """Discrepancies are kept now, since a page of every channel's has no time to open their logs."""
    rows = stored_airings(session, day)
    newest_line = select(func.max(OrderLineRow.id))
    before = session.scalar(newest_line)
    follow_posting(session, day, log, rows, deals, ordered)
    if session.scalar(newest_line) != before:  # it has new pre-emptions
        for later in _logs_to_air_after(session, day):
            follow_rebookings(session, later)
    found = compare(day, log, rows, deals, _make_goods_of(session, deals, rows))
    day.discrepancies = found.model_dump_json()
    return found


def post(session: Session, as_run: AsRun, ratings: Ratings | None, ordered: Log | None = None) -> Posting:
    """Post one day, in place of any earlier posting of it. `ordered` is from `as_run.with_orders`."""
    file = AsRunFile([(as_run, ordered)])
    return post_files(session, [file], {name_key(as_run.channel): ratings}, whole_days=True)[0]


def post_files(
    session: Session,
    files: Sequence[AsRunFile],
    ratings: Mapping[str, Ratings | None],
    *,
    whole_days: bool = False,
) -> list[Posting]:
    """Merge files into their days, or with `whole_days` replace those. `ratings` are by `name_key`."""
    names: dict[str, str] = {}
    described: dict[ChannelDay, dict[str, Spot]] = defaultdict(dict)
    for as_run, ordered in (day for file in files for day in file.days):
        names.setdefault(name_key(as_run.channel), as_run.channel)
        if ordered:
            record_deals(session, ordered.deals, as_run.day.date)
            record_advertisers(session, ordered)
            keep_sold_terms(session, ordered)
            described[name_key(as_run.channel), as_run.day.date] |= ordered.spot_by_id
    deals = known_deals(session)
    posted: list[Posting] = []
    for channel, name in names.items():
        merger = Merger(session, channel, partial(_day, session, name), approved_log, whole_days=whole_days)
        merged = [
            one
            for file in files
            for one in merger.add(
                file, [day for day in file.days if name_key(day[0].channel) == channel], deals
            )
        ]
        waiting, compared = {}, {}
        for airings, last in {one.day: at for at, one in enumerate(merged)}.items():
            waiting[last] = airings.save(merger.recorded(airings.day.date).waiting_rows())
            airings.day.posted_at = now()
            log = merger.recorded(airings.day.date).log
            compared[last] = _take_stock(
                session, airings.day, log, deals, described[channel, airings.day.date]
            )
            if any(cover.is_the_stations_day(airings.day.date) for cover in airings.covers.values()):
                forget_coming_log(session, (channel, airings.day.date))
            if known := ratings.get(channel):
                _rate(session, airings.day, known, just_posted=True)
        make_goods = _make_goods_of(session, deals, (row for one in merged for row in one.rows))
        posted += (
            _posting(one, waiting.get(at, 0), compared.get(at), deals, make_goods)
            for at, one in enumerate(merged)
        )
    update_savings(session, {(name_key(one.channel), one.date) for one in posted})
    return posted


def _posting(
    merged: Merged,
    waiting: int,
    compared: PostedDay | None,
    deals: Mapping[str, Deal],
    make_goods: Mapping[str, MakeGoodUnits],
) -> Posting:
    day, aired = merged.day.day, [row for row in merged.rows if row.aired]
    # A later file may have replaced these rows before they were rated.
    kept = set(map(id, merged.day.posted))
    missed = [one for one in compared.discrepancies if one.kind == "missed"] if compared else []
    return Posting(
        channel=day.channel_name,
        date=day.date,
        replaced=merged.replaced,
        aired=len(aired),
        missed=len(merged.rows) - len(aired) + sum(not one.in_file for one in missed),
        missed_in_day=len(missed) if compared else None,
        only_corrects=merged.only_corrects,
        pending=sum(bool(row.demo) and row.audience is None and id(row) in kept for row in aired),
        without_deal=[row.spot for row in aired if row.deal is None],
        repeated=merged.repeated,
        waiting=waiting,
        outside_flight=sum(
            deal.guaranteed and not may_air(deal, day.date, make_goods.get(row.deal or ""))
            for row in aired
            if (deal := deals.get(row.deal or ""))
        ),
    )


def _rate(session: Session, day: DayRow, ratings: Ratings, *, just_posted: bool = False) -> int:
    @cache
    def quarter_hour(demo: str, start: Ticks) -> float | None:
        return ratings.audience_at(demo, day.date, start, start + QUARTER_HOUR)

    original = cache(lambda: recorded_original(day))

    def drew(demo: str, clock: Ticks, length: Ticks) -> float | None:
        aired = ratings.audience_at(demo, day.date, clock, clock + length)
        # Only the day's log knows how its spots are priced. It is slow to open, and seldom matters.
        if aired != ratings.audience_at(demo, day.date, clock, clock + 1) and (log := original()):
            return ratings.audience_at(demo, day.date, *log.rated_span(clock, length))
        return aired

    changed, rows = 0, stored_airings(session, day) if day.posted_at else ()
    for row in rows:
        if row.aired and row.demo and not row.waiting:
            audience = drew(row.demo, row.clock, row.length)
            if audience is not None:
                changed += audience != row.audience
                middle = row.clock + row.length // 2
                row.audience, row.quarter_hour_audience = (
                    audience,
                    quarter_hour(row.demo, middle - middle % QUARTER_HOUR),
                )
    if changed or day.totals is None:
        keep_totals(session, day)
    settled = day.posted_at and not (changed or just_posted) and day.savings
    if day.lift and not settled and (logs := _logs(day)):
        missed = missed_spots(logs[1], rows) if day.posted_at else ()
        comparison, known = _compared(day, *logs, ratings, missed), Lift.model_validate_json(day.lift)
        gained = comparison.lift()
        if known.forecast_saved is not None:
            gained = gained.replace(forecast_saved=known.forecast_saved)
        if gained.pending_spots <= known.pending_spots:
            day.lift = gained.as_stored()
            day.savings = DaySavings.of(comparison).model_dump_json() if gained.realised else None
    return changed


def restate(session: Session, channel: str, ratings: Ratings, since: dt.date | None = None) -> int:
    """Bring a channel's days up to date with its ratings. Returns how many spots' audiences changed.

    A spot that the ratings no longer cover keeps the audience that it had.
    """
    covered = {stamp.date() for stamp in ratings.table["date"].drop_duplicates()}
    days = session.scalars(select(DayRow).filter_by(channel=name_key(channel), pruned_at=None)).all()
    before = {day.date: (day.totaled_at, day.lift) for day in days}
    changed = sum(
        _rate(session, day, ratings)
        for day in days
        if day.date in covered and day.date >= (since or day.date)
    )
    update_savings(
        session, {(day.channel, day.date) for day in days if before[day.date] != (day.totaled_at, day.lift)}
    )
    return changed
