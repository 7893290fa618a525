"""A day's rows of airings, as several files add to them and correct them."""

from collections import Counter
from collections.abc import Collection, Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import SECOND, Ticks
from traffic_opt.stewardship.airing_rows import entry_of
from traffic_opt.stewardship.coverage import COVERS, Cover, Entry
from traffic_opt.stewardship.day_totals import keep_totals
from traffic_opt.store.tables.stewardship import AiringRow, DayRow


def stored_airings(session: Session, day: DayRow) -> Sequence[AiringRow]:
    rows = select(AiringRow).filter_by(channel=day.channel, date=day.date)
    return session.scalars(rows.order_by(AiringRow.number)).all()


class Airings:
    """One file's rows, for finding the same airing in another."""

    def __init__(self, rows: Sequence[AiringRow]) -> None:
        self._by_second: dict[Ticks, list[tuple[AiringRow, Entry]]] = {}
        for row in rows:
            entry = entry_of(row)
            self._by_second.setdefault(entry.time // SECOND, []).append((row, entry))

    def has(self, row: AiringRow, entry: Entry) -> bool:
        return any(
            (other.zone == entry.zone or not (other.zone and entry.zone))
            and (
                own.spot == row.spot
                or other.client.is_same(entry.client)
                or (bool(entry.client.copy) and other.client.copy == entry.client.copy)
            )
            for own, other in self._by_second.get(entry.time // SECOND, ())
        )


class DayAirings:
    """Changes are kept in memory until `save`."""

    def __init__(self, session: Session, day: DayRow) -> None:
        self.session, self.day = session, day
        self._stored = stored_airings(session, day)
        self.posted = [row for row in self._stored if day.posted_at and not row.waiting]
        # The first release posted a day as a whole, and kept no covers.
        as_a_whole = [Cover.whole_day(day.date)] if day.posted_at else []
        known = COVERS.validate_json(day.covers) if day.covers else as_a_whole
        self.covers = {cover.digest: cover for cover in known}
        self._ratings = {
            (row.demo, row.clock, row.length): (row.audience, row.quarter_hour_audience)
            for row in self.posted
        }

    def files_repeated_by(self, airings: Airings) -> set[str]:
        return {row.file or "" for row in self.posted if airings.has(row, entry_of(row))}

    def give_way(self, cover: Cover, airings: Airings, beside: Collection[str], *, has_spots: bool) -> None:
        """Drop what a new file covers, but for the files that it stands `beside`."""
        own = 2 * self.day.date.toordinal()

        def goes(row: AiringRow) -> bool:
            entry, earlier = entry_of(row), self.covers[row.file or ""]
            if airings.has(row, entry):
                return True
            # A file of Monday and Wednesday does not take back one of Tuesday alone.
            skipped = not has_spots and own <= earlier.halves[0] and earlier.halves[1] <= own + 1
            return not skipped and earlier.digest not in beside and cover.replaces(entry, earlier)

        self.posted = [row for row in self.posted if not goes(row)]

    def start_again(self) -> None:
        """The files to come are the whole day."""
        self.posted, self.covers = [], {"": Cover.whole_day(self.day.date)}

    def add(self, cover: Cover, rows: Sequence[AiringRow]) -> None:
        for row in rows:
            row.file = cover.digest
            # A day may be posted again after its ratings file has been put away.
            rated = self._ratings.get((row.demo, row.clock, row.length), (None, None))
            row.audience, row.quarter_hour_audience = rated
        self.posted += rows
        self.covers[cover.digest] = cover

    def still_waiting(self, recorded: Sequence[AiringRow]) -> list[AiringRow]:
        """No deal has more spots pending than its files leave over, however those name its spots."""
        left = Counter(row.deal for row in recorded)
        left.subtract(row.deal for row in self.posted if row.deal)
        waiting = []
        for row in reversed(recorded):
            entry = entry_of(row)
            if left[row.deal] > 0 and not any(cover.settles(entry) for cover in self.covers.values()):
                left[row.deal] -= 1
                waiting.append(row)
        return waiting[::-1]

    def save(self, recorded: Sequence[AiringRow]) -> int:
        """Returns how many of the recorded spots still wait for a file."""
        waiting, kept = self.still_waiting(recorded), set(map(id, self.posted))
        for row in self._stored:
            if id(row) not in kept:
                self.session.delete(row)
        self.session.flush()
        stored = set(map(id, self._stored))
        new = [row for row in (*self.posted, *waiting) if id(row) not in stored]
        first = max((row.number + 1 for row in self._stored if id(row) in kept), default=0)
        for number, row in enumerate(new, first):
            row.channel, row.number = self.day.channel, number
        self.session.add_all(new)
        self.day.covers = COVERS.dump_json(list(self.covers.values())).decode() if self.covers else None
        keep_totals(self.session, self.day)
        return len(waiting)
