"""A day's rows of airings, as several files add to them and correct them."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import SECOND, Ticks
from traffic_opt.stewardship.absences import Absences, covers_of
from traffic_opt.stewardship.airing_rows import entry_of
from traffic_opt.stewardship.corrections import Earlier, corrected, dropped_by_its_new_version
from traffic_opt.stewardship.coverage import COVERS, Cover, Entry
from traffic_opt.stewardship.day_totals import keep_totals
from traffic_opt.stewardship.pairing import pair_up
from traffic_opt.store.tables.stewardship import AiringRow, DayRow


def stored_airings(session: Session, day: DayRow) -> Sequence[AiringRow]:
    rows = select(AiringRow).filter_by(channel=day.channel, date=day.date)
    return session.scalars(rows.order_by(AiringRow.number)).all()


class Airings:
    """One file's rows, for finding the same airing in another."""

    def __init__(self, rows: Sequence[AiringRow]) -> None:
        self.rows = rows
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
        self.covers = {cover.digest: cover for cover in covers_of(day)} if day.posted_at else {}
        self._ratings = {
            (row.demo, row.clock, row.length): (row.audience, row.quarter_hour_audience)
            for row in self.posted
        }

    def files_repeated_by(self, airings: Airings) -> set[str]:
        return {row.file or "" for row in self.posted if airings.has(row, entry_of(row))}

    def concerned(self, cover: Cover, beside: Collection[str], *, has_spots: bool) -> list[Earlier]:
        """The airings that a new file may correct, but for those of the files that it stands `beside`."""
        own, found = 2 * self.day.date.toordinal(), []
        for row in self.posted:
            entry, file = entry_of(row), self.covers[row.file or ""]
            # A file of Monday and Wednesday does not take back one of Tuesday alone.
            skipped = not has_spots and own <= file.halves[0] and file.halves[1] <= own + 1
            is_near = has_spots or cover.spans(entry) or cover.may_have_dropped(entry, file)
            if is_near and not skipped and file.digest not in beside and cover.concerns(entry, file):
                found.append(Earlier(row, entry, file))
        return found

    def give_way(
        self,
        cover: Cover,
        airings: Airings,
        concerned: Sequence[Earlier],
        recorded: Callable[[], Sequence[AiringRow]],
        *,
        is_whole: bool,
    ) -> None:
        """Drop what a new file repeats, corrects or takes back. `is_whole` is as for `corrected`."""
        gone = {id(row) for row in self.posted if airings.has(row, entry_of(row))}
        if not cover.only_corrects:
            gone.update(id(one.row) for one in concerned if cover.spans(one.entry))
        if rest := [one for one in concerned if id(one.row) not in gone]:
            # An airing that has taken the place of one already corrects no second.
            replaced = Airings([row for row in self.posted if id(row) in gone])
            own = [row for row in airings.rows if row.date == self.day.date]
            repeats = [row for row in own if replaced.has(row, entry_of(row))]
            planned, used = recorded(), set(map(id, repeats))
            taken = set(pair_up(planned, repeats).values())
            planned = [spot for at, spot in enumerate(planned) if at not in taken]
            own = [row for row in own if id(row) not in used]
            gone.update(id(one.row) for one in corrected(cover, rest, own, planned, is_whole=is_whole))
        for one in dropped_by_its_new_version(cover, rest) if is_whole else ():
            gone.add(id(one.row))
            # The hours that only the old version had are no longer proof that a spot did not air.
            self.covers[one.file.digest] = one.file.within(cover)
        self.posted = [row for row in self.posted if id(row) not in gone]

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
        waiting, absences = [], Absences(self.covers.values(), recorded)
        for row in reversed(recorded):
            if left[row.deal] > 0 and not absences.is_missed(entry_of(row)):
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
