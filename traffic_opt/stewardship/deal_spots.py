"""A deal's spots on record, and how they fall by day and daypart."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import SECOND, UNIT, BroadcastDay, Ticks, format_clock, parse_clock
from traffic_opt.model import Deal, Frozen, name_key
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.delivery import counts_for
from traffic_opt.stewardship.discrepancies import PostedDay
from traffic_opt.stewardship.make_good_units import MakeGoodUnits
from traffic_opt.stewardship.sold_terms import sold_terms
from traffic_opt.store.tables.stewardship import AiringRow, DayRow

OTHER = "Other"
"""For a time that is in none of the site's dayparts."""
SPOT_HEADER = ("channel", "date", "time", "daypart", "seconds", "copy_code", "state", "impressions", "counts")


class DealSpot(Frozen):
    """One airing, or a spot of an approved log that no as-run file has covered yet."""

    channel: str
    date: dt.date
    time: str
    daypart: str
    seconds: float
    copy_code: str
    state: Literal["rated", "aired", "logged", "missed"]
    """One that is only `aired` awaits its rating."""
    impressions: float | None
    """In 30-second units: actual if it is rated, and otherwise the forecast."""
    counts: bool
    """It is inside the flight or is a make-good, and is not in the opening balance."""


class Daypart(Frozen):
    """A deal's spots in one daypart that count, apart from those that were missed."""

    name: str
    spots: int
    impressions: float
    by_date: dict[dt.date, int]


def _daypart(site: Site, date: dt.date, clock: Ticks) -> str:
    # In UTC, a clock reading is also the elapsed time.
    return site.daypart_at(BroadcastDay(date=date, starts_at=site.day_start), clock) or OTHER


def _absent(session: Session, site: Site, deal: Deal, make_goods: MakeGoodUnits) -> Iterator[DealSpot]:
    """A spot that an as-run file leaves out has no row, and only its day's discrepancies tell of it."""
    days = select(DayRow.discrepancies).where(DayRow.discrepancies.contains('"in_file":false'))
    last = max([deal.last_date or dt.date.max, *(one.last_date for one in make_goods.offers)])
    days = days.where(DayRow.date.between(deal.first_date or dt.date.min, last))
    # A spot that was left out may have been the deal's only one on its channel.
    channels = set(session.scalars(select(AiringRow.channel).filter_by(deal=name_key(deal.id)).distinct()))
    channels |= {
        name_key(one.channel)
        for one in sold_terms(session, [(name_key(deal.id), None)]).get(name_key(deal.id), ())
    }
    days = days.where(DayRow.channel.in_(channels)) if deal.guaranteed and channels - {""} else days
    for day in (PostedDay.model_validate_json(stored or "") for stored in session.scalars(days)):
        for one in day.discrepancies:
            if not one.in_file and one.logged and name_key(one.deal or "") == name_key(deal.id):
                yield DealSpot(
                    channel=day.channel,
                    date=day.date,
                    time=one.logged,
                    daypart=_daypart(site, day.date, parse_clock(one.logged)),
                    seconds=one.seconds,
                    copy_code=one.copy_code,
                    state="missed",
                    impressions=None,
                    counts=counts_for(deal, day.date, make_goods),
                )


def deal_spots(session: Session, site: Site, deal: Deal, make_goods: MakeGoodUnits) -> list[DealSpot]:
    """In airing order. A deal that is renewed under its name also has the spots of its earlier flights."""
    row = AiringRow
    columns = row.date, row.clock, row.length, row.aired, row.waiting, row.forecast, row.audience
    query = select(DayRow.channel_name, row.copy_code, row.house_number, *columns).join(DayRow)
    spots = list(_absent(session, site, deal, make_goods))
    for one in session.execute(query.where(row.deal == name_key(deal.id))):
        rated = one.audience is not None
        viewers = one.audience if rated else one.forecast
        state = "logged" if one.waiting else "rated" if rated else "aired"
        spots.append(
            DealSpot(
                channel=one.channel_name,
                date=one.date,
                time=format_clock(one.clock),
                daypart=_daypart(site, one.date, one.clock),
                seconds=one.length / SECOND,
                copy_code=(one.copy_code or one.house_number or "").upper(),
                state=state if one.aired else "missed",
                impressions=viewers * one.length / UNIT if one.aired and viewers is not None else None,
                counts=counts_for(deal, one.date, make_goods),
            )
        )
    return sorted(spots, key=lambda one: (one.date, one.time, one.channel))


def by_daypart(site: Site, spots: Iterable[DealSpot]) -> list[Daypart]:
    """Every daypart of the site, in its order, so that one with nothing shows."""
    groups: dict[str, list[DealSpot]] = {name: [] for name in site.dayparts}
    for spot in spots:
        if spot.counts and spot.state != "missed":
            groups.setdefault(spot.daypart, []).append(spot)
    return [
        Daypart(
            name=name,
            spots=len(own),
            impressions=sum(spot.impressions or 0 for spot in own),
            by_date=Counter(spot.date for spot in own),
        )
        for name, own in groups.items()
    ]


def spot_rows(spots: Sequence[DealSpot]) -> list[tuple[object, ...]]:
    """Under `SPOT_HEADER`."""
    cells = (dict(spot) | {"impressions": spot.impressions and round(spot.impressions)} for spot in spots)
    return [tuple(row[name] for name in SPOT_HEADER) for row in cells]
