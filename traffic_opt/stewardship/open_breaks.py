"""The time that each break of a log has left, and whose spots it holds. It is kept for every log seen."""

import datetime as dt
import json
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pydantic_core import from_json
from sqlalchemy.orm import Session

from traffic_opt.base.clock import DAY, UNIT, Ticks
from traffic_opt.model import Break, Filler, Log, Spot, name_key
from traffic_opt.model.money import price_of_an_impression
from traffic_opt.stewardship.airtime import channel_day
from traffic_opt.store.tables.avails import LogBreaksRow


class Tenant(NamedTuple):
    """A spot in a break. Its names are under their `name_key`."""

    deal: str
    advertiser: str
    category: str
    length: Ticks
    of_a_line: bool
    """It belongs to one of the site's order lines."""

    @classmethod
    def of(cls, spot: Spot) -> "Tenant":
        names = (spot.deal or "", spot.advertiser or spot.deal or "", spot.category)
        deal, advertiser, category = map(name_key, names)
        return cls(deal, advertiser, category, spot.length, spot.origin is not None)


@dataclass(slots=True, eq=False)
class OpenBreak:
    """Its time changes as spots are seated in it."""

    channel: str
    date: dt.date
    clock: Ticks | None
    """None for a show whose hours are not known."""
    show: str
    unsold: Ticks
    promo: Ticks
    price: float
    """What 30 seconds of its show sell for, in dollars."""
    audience: Mapping[str, float]
    tenants: list[Tenant] = field(default_factory=list)
    estimated: bool = False
    """Its day has no log yet."""
    beside: tuple[str, ...] = ()
    """The `name_key` of the shows of the breaks before and after it."""

    def allows(self, spot: Spot) -> bool:
        """By the spot's programs and windows. A show of unknown hours is judged by its date alone."""
        show = name_key(self.show)
        if spot.programs and show not in map(name_key, spot.programs):
            return False
        if show in map(name_key, spot.barred_programs):
            return False
        if any(name_key(avoided) in (show, *self.beside) for avoided in spot.not_in_or_next_to):
            return False
        wanted = []
        for window in spot.windows:
            covers = window.covers(window.start if self.clock is None else self.clock, self.date)
            if not window.excluded:
                wanted.append(covers)
            elif covers and (self.clock is not None or window.end - window.start >= DAY):
                return False
        return any(wanted or [True])

    def clashes_with(self, tenant: Tenant) -> bool:
        return any(
            (tenant.advertiser and one.advertiser == tenant.advertiser)
            or (tenant.category and one.category == tenant.category)
            for one in self.tenants
        )

    def seat(self, tenant: Tenant) -> Ticks:
        """Returns the promo time that it takes, once the unsold time is gone."""
        promo = min(max(tenant.length - self.unsold, 0), self.promo)
        self.unsold, self.promo = max(self.unsold - tenant.length, 0), self.promo - promo
        self.tenants.append(tenant)
        return promo


def best_break(breaks: Sequence[OpenBreak], tenant: Tenant) -> OpenBreak | None:
    """For a spot that is owed already, and so takes time even beside a competitor."""
    roomy = sorted((brk for brk in breaks if brk.unsold >= tenant.length), key=lambda brk: -brk.unsold)
    roomy = roomy or [brk for brk in breaks if brk.unsold + brk.promo >= tenant.length]
    return next((brk for brk in roomy if not brk.clashes_with(tenant)), roomy[0] if roomy else None)


def _with_neighbors(breaks: list[OpenBreak]) -> list[OpenBreak]:
    shows = [name_key(brk.show) for brk in breaks]
    for at, brk in enumerate(breaks):
        brk.beside = (*shows[:at][-1:], *shows[at + 1 : at + 2])
    return breaks


def _worth(log: Log, brk: Break, spot: Spot) -> float:
    deal = log.deal_by_id.get(spot.deal or "")
    if deal and deal.by_audience and deal.demo in brk.audience:
        return price_of_an_impression(deal) * brk.audience[deal.demo] * spot.length / UNIT or spot.rate
    return spot.rate


def _prices(log: Log) -> Iterator[float]:
    """For each break, the mean of its show's paid spots, or else its audience at the deals' mean price."""
    dollars, ticks = defaultdict[object, float](float), defaultdict[object, int](int)
    shows = [name_key(brk.program) or brk.id for brk in log.breaks]
    for show, brk in zip(shows, log.breaks, strict=True):
        for spot in (log.spot_by_id[item] for item in brk.items if item in log.spot_by_id):
            if spot.length and (worth := _worth(log, brk, spot)):
                dollars[show] += worth
                ticks[show] += spot.length
    priced = [(deal.demo, price) for deal in log.deals if (price := price_of_an_impression(deal))]
    for show, brk in zip(shows, log.breaks, strict=True):
        if ticks[show]:
            yield dollars[show] * UNIT / ticks[show]
        else:
            offers = [price * brk.audience[demo] for demo, price in priced if demo in brk.audience]
            yield sum(offers) / max(len(offers), 1)


def open_breaks(log: Log) -> list[OpenBreak]:
    """Of the log's own day. The traffic system's spots in the bin have the first claim on their time."""
    found = []
    for brk, price in zip(log.breaks, _prices(log), strict=True):
        if (clock := log.day.clock(brk.start)) < 0:  # a log may open with the evening before
            continue
        items = [log.item_by_id[item] for item in brk.items]
        unsold = max(brk.length - sum(item.length for item in items), 0)
        promo = sum(item.length for item in items if isinstance(item, Filler) and not item.hard_start)
        tenants = [Tenant.of(item) for item in items if isinstance(item, Spot)]
        found.append(
            OpenBreak(
                log.channel, log.day.date, clock, brk.program, unsold, promo, price, brk.audience, tenants
            )
        )
    _with_neighbors(found)
    for spot in (log.spot_by_id[item] for item in log.bin if item in log.spot_by_id):
        tenant = Tenant.of(spot)
        if not spot.origin and (home := best_break([brk for brk in found if brk.allows(spot)], tenant)):
            home.seat(tenant)
    return found


def keep_open_breaks(session: Session, log: Log) -> None:
    """In place of those of any earlier log of the day."""
    breaks, (channel, date) = open_breaks(log), channel_day(log)
    rows = [
        (brk.clock, brk.show, brk.unsold, brk.promo, brk.price, dict(brk.audience), brk.tenants)
        for brk in breaks
    ]
    packed = zlib.compress(json.dumps([log.channel, rows], separators=(",", ":")).encode(), 1)
    session.merge(LogBreaksRow(channel=channel, date=date, breaks=packed))


def kept_breaks(row: LogBreaksRow) -> list[OpenBreak]:
    channel, rows = from_json(zlib.decompress(row.breaks))
    breaks = [
        OpenBreak(
            channel, row.date, clock, show, unsold, promo, price, audience, [*map(Tenant._make, tenants)]
        )
        for clock, show, unsold, promo, price, audience, tenants in rows
    ]
    return _with_neighbors(breaks)
