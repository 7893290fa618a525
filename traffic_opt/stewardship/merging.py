"""Merges as-run files into one channel's days, so that every airing counts once."""

import datetime as dt
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import DAY, HOUR, Ticks
from traffic_opt.model import Deal, Log, Spot
from traffic_opt.model.as_run import AsRun
from traffic_opt.stewardship.airing_rows import RecordedDay, entry_of
from traffic_opt.stewardship.as_run import AsRunFile
from traffic_opt.stewardship.corrections import only_corrects
from traffic_opt.stewardship.coverage import Cover
from traffic_opt.stewardship.day_airings import Airings, DayAirings
from traffic_opt.store.tables.stewardship import AiringRow, DayRow

ONE_DAY = dt.timedelta(days=1)
_SURELY_ITS_DAY = (8 * HOUR, 20 * HOUR)


class Merged(NamedTuple):
    """What one file did to one day."""

    day: DayAirings
    rows: Sequence[AiringRow]
    replaced: bool
    repeated: int
    only_corrects: bool


class Merger:
    """`make_day` adds a day to the records, and `approved` gives a day's approved log."""

    def __init__(
        self,
        session: Session,
        channel: str,
        make_day: Callable[[dt.date], DayRow],
        approved: Callable[[DayRow], Log | None],
        *,
        whole_days: bool,
    ) -> None:
        self.session, self.channel, self.whole_days = session, channel, whole_days
        self._make_day, self._approved = make_day, approved
        self._recorded: dict[dt.date, RecordedDay] = {}
        self._files: set[str] = set()
        self._days: dict[dt.date, DayAirings] = {}
        self._covered: set[dt.date] = set()
        self._repeated = Counter[dt.date]()

    def recorded(self, date: dt.date) -> RecordedDay:
        if date not in self._recorded:
            day = self.session.get(DayRow, (self.channel, date))
            self._recorded[date] = RecordedDay(date, self._approved(day) if day else None)
        return self._recorded[date]

    def _planned(self, date: dt.date) -> Callable[[], Sequence[AiringRow]]:
        """A log is slow to open, and most files correct nothing."""
        return lambda: self.recorded(date).waiting_rows()

    def _home(self, date: dt.date, spot: Spot, clock: Ticks) -> tuple[dt.date, Ticks]:
        """Near a day's edge, the recorded logs know best which day a spot is in."""
        morning, evening = _SURELY_ITS_DAY
        if morning <= clock < evening:
            return date, clock
        other = (date - ONE_DAY, clock + DAY) if clock < morning else (date + ONE_DAY, clock - DAY)
        places = (date, clock), other
        listing = (one for one in places if self.recorded(one[0]).lists(spot, one[1]))
        spanning = (one for one in places if self.recorded(one[0]).spans(one[1]))
        return next(listing, None) or next(spanning, places[0])

    def _rows(
        self, days: Sequence[tuple[AsRun, Log | None]], deals: Mapping[str, Deal]
    ) -> Iterator[AiringRow]:
        seen = set()
        for as_run, ordered in days:
            for airing in as_run.airings:
                spot = airing.spot
                date, clock = self._home(as_run.day.date, spot, as_run.day.clock(airing.start))
                # Readers tell a repeated id apart as `id#2`.
                names = spot.id.partition("#")[0], spot.contract, spot.copy_code, spot.house_number
                record = (as_run.day.date, airing.start, airing.zone, airing.aired, *names)
                if record in seen:
                    self._repeated[date] += 1
                else:
                    seen.add(record)
                    yield self.recorded(date).aired_row(airing, clock, ordered, deals)

    def _days_around(self, dates: set[dt.date]) -> list[DayAirings]:
        """The days on record from the one before these dates to the one after."""
        for date in dates:
            self._make_day(date)
        near = DayRow.date.between(min(dates) - ONE_DAY, max(dates) + ONE_DAY)
        days = self.session.scalars(
            select(DayRow).filter_by(channel=self.channel, pruned_at=None).where(near).order_by(DayRow.date)
        ).all()
        self._days |= {day.date: DayAirings(self.session, day) for day in days if day.date not in self._days}
        return [self._days[day.date] for day in days]

    def add(
        self, file: AsRunFile, days: Sequence[tuple[AsRun, Log | None]], deals: Mapping[str, Deal]
    ) -> list[Merged]:
        """`days` are the file's days of this channel."""
        if not (rows := list(self._rows(days, deals))):
            return []
        partial = all(as_run.partial for as_run, _ in days)
        cover = Cover.of(list(map(entry_of, rows)), file.digest, file.name, partial=partial)
        dates, airings = {row.date for row in rows}, Airings(rows)
        around = self._days_around(dates)
        # Files that are given together add up, unless one shows itself a correction by repeating another.
        beside = self._files.difference(*(day.files_repeated_by(airings) for day in around if self._files))
        before = {day: len(day.posted) for day in around}
        for day in around:
            if self.whole_days and day.day.date in dates - self._covered:
                day.start_again()
        concerned = {day: day.concerned(cover, beside, has_spots=day.day.date in dates) for day in around}
        earlier = [one for some in concerned.values() for one in some]
        cover = cover.replace(only_corrects=not self.whole_days and only_corrects(cover, len(rows), earlier))
        is_whole = not cover.only_corrects and len(earlier) <= 2 * len(rows)
        merged = []
        for day in around:
            date = day.day.date
            day.give_way(cover, airings, concerned[day], self._planned(date), is_whole=is_whole)
            replaced, own = len(day.posted) < before[day], [row for row in rows if row.date == date]
            # A week's post log also speaks for a day on which its advertiser had nothing.
            if speaks_for_it := bool(own) or (partial and min(dates) < date < max(dates)):
                day.add(cover, own)
                self._covered.add(date)
            if speaks_for_it or replaced:
                merged.append(Merged(day, own, replaced, self._repeated.pop(date, 0), cover.only_corrects))
        self._files.add(file.digest)
        return merged
