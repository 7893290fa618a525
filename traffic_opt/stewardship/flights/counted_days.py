"""Counts each day once, from the best that is known of it: as it aired, as approved, or as exported."""

import datetime as dt
from collections.abc import Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

from sqlalchemy import or_, select, tuple_
from sqlalchemy.orm import Session, undefer

from traffic_opt.flights.counting import CountedDay, counts_in
from traffic_opt.flights.periods import Period, deals_by_key, other_days
from traffic_opt.flights.stating import stated_rules
from traffic_opt.model import Deal, Log, name_key
from traffic_opt.model.other_days import ON_RECORD
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.airing_rows import RecordedDay
from traffic_opt.stewardship.airtime import ChannelDay, channel_day
from traffic_opt.stewardship.coming_spots import coming_log
from traffic_opt.stewardship.coverage import COVERS
from traffic_opt.stewardship.day_airings import DayAirings
from traffic_opt.stewardship.flights.as_aired import as_aired
from traffic_opt.stewardship.flights.kept_counts import KeptCounts, rule_stamps
from traffic_opt.stewardship.posting import approved_log, recorded_original
from traffic_opt.stewardship.queries import known_deals
from traffic_opt.store import changes
from traffic_opt.store.tables.flights import ComingSpotsRow
from traffic_opt.store.tables.service import RunRow
from traffic_opt.store.tables.stewardship import AiringRow, DayRow


class _Stamps(NamedTuple):
    recorded_at: dt.datetime | None
    posted_at: dt.datetime | None


@dataclass
class _Sources:
    """What the database has of one channel's day."""

    record: _Stamps | None = None
    export: ComingSpotsRow | None = None
    delivering: ComingSpotsRow | None = None

    @property
    def state(self) -> Hashable:
        return self.record, *(row and row.digest for row in (self.export, self.delivering))

    def best_log(self, record: DayRow | None) -> tuple[Log | None, bool]:
        """And whether it is decided. An export beats the record, unless it is the one that was decided."""
        if self.delivering:
            return coming_log(self.delivering), True
        export = self.export and coming_log(self.export)
        if export and not (record and _is_same_export(export, recorded_original(record))):
            return export, False
        return (approved_log(record) if record else None), True


def _is_same_export(export: Log, original: Log | None) -> bool:
    """The record's original may have late orders in its bin, and the export may be read again later."""

    def places(log: Log) -> list[tuple[int, list[tuple[str, str | None, int]]]]:
        spots = log.spot_by_id
        return [
            (brk.start, [(s, spots[s].deal, spots[s].length) for s in brk.items if s in spots])
            for brk in log.breaks
        ]

    return original is not None and places(export) == places(original)


class DayCounter:
    def __init__(self, session: Session, plugins: Plugins) -> None:
        self.session, self.plugins, self.site = session, plugins, plugins.site
        self._kept = KeptCounts(plugins)

    @cached_property
    def deals(self) -> Mapping[str, Deal]:
        return known_deals(self.session)

    def _sources(self, period: Period, channels: Collection[str] | None) -> dict[ChannelDay, _Sources]:
        """The coming logs are of every channel."""
        days = select(DayRow.channel, DayRow.date, DayRow.recorded_at, DayRow.posted_at)
        days = days.filter_by(pruned_at=None).where(DayRow.date.between(*period))
        if channels is not None:
            exported = tuple_(DayRow.channel, DayRow.date).in_(
                select(ComingSpotsRow.channel, ComingSpotsRow.date)
            )
            days = days.where(DayRow.channel.in_(channels) | exported)
        found = {
            (channel, date): _Sources(_Stamps(*stamps))
            for channel, date, *stamps in self.session.execute(days).all()
            if any(stamps)
        }
        delivering = ComingSpotsRow.run.in_(select(RunRow.id).filter_by(status="delivering"))
        coming = select(ComingSpotsRow).where(ComingSpotsRow.date.between(*period))
        for row in self.session.scalars(coming.where(or_(ComingSpotsRow.run == 0, delivering))):
            sources = found.setdefault((row.channel, row.date), _Sources())
            if row.run:
                sources.delivering = row
            else:
                sources.export = row
        return found

    def _posted(self, day: DayRow, logged: Log | None, is_recorded: bool) -> CountedDay:
        """Spots of the log that no file has covered yet count where they were logged."""
        query = select(AiringRow).filter_by(channel=day.channel, date=day.date, aired=True)
        rows = list(self.session.scalars(query.options(undefer(AiringRow.described))))
        if not is_recorded:
            waiting = DayAirings(self.session, day).still_waiting(
                RecordedDay(day.date, logged).waiting_rows()
            )
            rows = [*(row for row in rows if not row.waiting), *waiting]
        covers = COVERS.validate_json(day.covers) if day.covers and logged is None else None
        return CountedDay(
            day.channel,
            day.date,
            "aired",
            counts_in(as_aired(day, rows, logged, self.deals, self.site.day_start), self.plugins),
            is_whole=not covers or any(cover.is_the_stations_day(day.date) for cover in covers),
            has_programs=logged is not None,
            awaited=frozenset(row.deal or "" for row in rows if row.waiting),
        )

    def _count(self, day: ChannelDay, sources: _Sources) -> CountedDay:
        record = self.session.get_one(DayRow, day) if sources.record else None
        logged, is_decided = sources.best_log(record)
        if record and record.posted_at:
            return self._posted(record, logged, is_recorded=is_decided and not sources.delivering)
        assert logged
        counts = counts_in(logged.replace(format=ON_RECORD), self.plugins)
        return CountedDay(*day, "approved" if is_decided else "coming", counts)

    def _counted(self, day: ChannelDay, sources: _Sources) -> CountedDay:
        return self._kept.get((day, sources.state), partial(self._count, day, sources))

    def days(
        self, period: Period, *, without: ChannelDay | None = None, channels: Collection[str] | None = None
    ) -> dict[ChannelDay, CountedDay]:
        """Of these channels, or of all. Another channel's coming logs may be a deal's first there."""
        return {
            day: self._counted(day, sources)
            for day, sources in sorted(self._sources(period, channels).items())
            if day != without and (channels is None or day[0] in channels or sources.export)
        }

    def latest_first(self, period: Period) -> Iterator[CountedDay]:
        """Each is counted only when its turn comes."""
        for day, sources in sorted(
            self._sources(period, None).items(), key=lambda one: one[0][1], reverse=True
        ):
            yield self._counted(day, sources)

    def channels_of(self, deals: Collection[str], period: Period) -> set[str]:
        """Those on which these deals have spots on record."""
        aired = select(AiringRow.channel).where(AiringRow.deal.in_(deals), AiringRow.date.between(*period))
        return {*self.session.scalars(aired.distinct())}


def state_of_counts(session: Session, site: Site) -> Hashable:
    """It changes whenever a day's count may have."""
    delivering = session.scalars(select(RunRow.id).filter_by(status="delivering"))
    return changes.state_of(session), frozenset(delivering), rule_stamps(site)


def recounted(session: Session, log: Log, plugins: Plugins) -> Log:
    """The log with the other days as the database has them now."""
    counter, own, date = DayCounter(session, plugins), channel_day(log), log.day.date
    deals = {**counter.deals, **deals_by_key(log)}
    days = counter.days(Period.week_of(date), without=own)
    stated = [
        *stated_rules(log, plugins),
        *(one.stated for day in days.values() for one in day.counts.values()),
    ]
    if any(one.rule.per == "flight" for one in stated):
        counted = {name_key(one.deal) for one in stated if one.deal}
        flights = [flight for key in counted if (flight := Period.flight_of(deals.get(key), date)).has(date)]
        span = Period(
            min([date, *(one.first for one in flights)]), max([date, *(one.last for one in flights)])
        )
        channels = {
            own[0],
            *counter.channels_of({name_key(spot.deal or "") for spot in log.spots} & counted, span),
        }
        days |= counter.days(span, without=own, channels=channels)
    return log.replace(other_days=other_days(log, days.values(), deals))
