"""What it means that no as-run file lists a spot of the log. A file may be only a part of its day."""

from collections.abc import Collection, Iterable
from itertools import groupby

from traffic_opt.base.clock import Ticks
from traffic_opt.stewardship.airing_rows import entry_of
from traffic_opt.stewardship.coverage import COVERS, EDGE, Cover, Entry
from traffic_opt.stewardship.pairing import SAME_BREAK
from traffic_opt.store.tables.stewardship import AiringRow, DayRow


def covers_of(day: DayRow) -> list[Cover]:
    """Of a posted day. The first release posted a day as a whole, and kept no covers."""
    return COVERS.validate_json(day.covers) if day.covers else [Cover.whole_day(day.date)]


class Absences:
    """`planned` are the spots of the day's log."""

    def __init__(self, covers: Iterable[Cover], planned: Iterable[AiringRow]) -> None:
        self._covers = [cover for cover in covers if not cover.only_corrects]
        self._logged = sorted(map(entry_of, planned), key=lambda entry: entry.time)
        self._edges = set[Ticks]()
        for beyond, stretch in groupby(self._logged, self._is_beyond_the_hours):
            times = [entry.time for entry in stretch]
            if beyond and times[-1] - times[0] <= EDGE:
                self._edges.update(times)

    def _is_beyond_the_hours(self, entry: Entry) -> bool:
        reaching = [cover for cover in self._covers if not cover.is_a_post_log and cover.reaches(entry)]
        return bool(reaching) and not any(cover.spans(entry) for cover in reaching)

    def is_missed(self, entry: Entry) -> bool:
        """If not, it waits for another file."""
        return any(
            cover.reaches(entry) and (cover.is_a_post_log or cover.spans(entry) or entry.time in self._edges)
            for cover in self._covers
        )

    def is_surely_missed(self, entry: Entry, listed: Collection[Ticks]) -> bool:
        """Only then may it be placed again. `listed` are the logged times of the spots that the files have.

        A day may run late, so the files must have got past the spot in the log's order too.
        """
        reaching = [cover for cover in self._covers if cover.reaches(entry)]
        if any(not cover.digest for cover in reaching):
            return True
        if listed and not self._is_between(entry, min(listed), max(listed)):
            return False
        return any(self._is_between(entry, *cover.times) for cover in reaching)

    def _is_between(self, entry: Entry, opens: Ticks, closes: Ticks) -> bool:
        """No other part is to come of the day's first and last breaks."""
        from_the_start = bool(self._logged) and abs(opens - self._logged[0].time) <= SAME_BREAK
        to_the_end = bool(self._logged) and abs(closes - self._logged[-1].time) <= SAME_BREAK
        return opens - SAME_BREAK * from_the_start <= entry.time <= closes + SAME_BREAK * to_the_end
