"""For which deals a day is known, if it was posted and never recorded."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.stewardship.airtime import ChannelDay
from traffic_opt.stewardship.coverage import COVERS
from traffic_opt.store.tables.stewardship import DayRow


class UnrecordedDays:
    """One advertiser's post log says nothing of what the others had that day."""

    def __init__(self, session: Session, among: Collection[ChannelDay]) -> None:
        self._in_part: set[ChannelDay] = set()
        self._named: dict[tuple[str, str], set[dt.date]] = defaultdict(set)
        # A day with no covers was posted as a whole.
        query = select(DayRow.channel, DayRow.date, DayRow.covers).filter_by(recorded_at=None)
        for channel, date, stored in session.execute(query):
            if not stored or (channel, date) not in among:
                continue
            covers = COVERS.validate_json(stored)
            if not any(cover.is_the_stations_day(date) for cover in covers):
                self._in_part.add((channel, date))
                for client in (client for cover in covers for client in cover.clients or ()):
                    self._named[channel, client.deal].add(date)

    def unknown_to(self, deal: str) -> set[ChannelDay]:
        """`deal` is a `name_key`. Between two of its post logs, as over a weekend, it had nothing."""
        spans = {
            channel: (min(dates), max(dates))
            for channel in {channel for channel, _ in self._in_part}
            if (dates := self._named.get((channel, deal)))
        }
        return {
            (channel, date)
            for channel, date in self._in_part
            if not (channel in spans and spans[channel][0] <= date <= spans[channel][1])
        }
