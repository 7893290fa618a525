"""What an as-run file speaks for: which advertisers, and which hours. Nothing here reads a database.

A file's hours run from its first airing to its last. At most, it reaches over the halves of a broadcast day,
before and after midnight, that those touch, since playout cuts its files there.
"""

import datetime as dt
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from pydantic import TypeAdapter

from traffic_opt.base.clock import DAY, HOUR, MINUTE, Ticks
from traffic_opt.model import Frozen

_LONG_ENOUGH_TO_BE_A_PART = 3 * HOUR
_CARRIED_OVER = HOUR
"""A file may open with the last items of the file before."""
_LEAD_IN = 22 * HOUR
"""A file that opens from then on, and goes on into the next day, has only the end of this one."""
_MANY_ADVERTISERS = 5
EDGE = 15 * MINUTE
"""Spots beyond a file's hours that are all this close are a break that it lacks, and not another part."""


class Client(NamedTuple):
    """Whose spot it is, as far as its file says. The surest name comes first."""

    contract: str
    deal: str
    advertiser: str
    copy: str

    def is_same(self, other: "Client") -> bool:
        both = (one == two for one, two in zip(self, other, strict=True) if one and two)
        return next(both, self == other)


class Entry(NamedTuple):
    """An airing, or a recorded spot."""

    date: dt.date
    clock: Ticks
    client: Client
    zone: str = ""

    @property
    def time(self) -> Ticks:
        """On one scale for all dates."""
        return self.date.toordinal() * DAY + self.clock

    @property
    def half(self) -> int:
        return 2 * self.date.toordinal() + (self.clock >= DAY)


class Cover(Frozen):
    """What one file covers of one channel."""

    digest: str
    name: str
    times: tuple[Ticks, Ticks]
    halves: tuple[int, int]
    """Both from its first airing to its last."""
    zones: frozenset[str] = frozenset()
    clients: frozenset[Client] | None = None
    """None if it is the whole station's log."""
    only_corrects: bool = False
    """It has too few airings to be a full list, so it says nothing of those that it lacks."""

    @classmethod
    def of(cls, entries: Sequence[Entry], digest: str, name: str, *, partial: bool) -> "Cover":
        times, halves = [one.time for one in entries], [one.half for one in entries]
        return cls(
            digest=digest,
            name=name,
            times=(min(times), max(times)),
            halves=(min(halves), max(halves)),
            zones={one.zone for one in entries},
            clients={one.client for one in entries} if partial else None,
        )

    @classmethod
    def whole_day(cls, date: dt.date) -> "Cover":
        """Of a day that was posted as a whole."""
        midnight, half = date.toordinal() * DAY, 2 * date.toordinal()
        return cls(digest="", name="", times=(midnight, midnight), halves=(half, half + 1))

    @cached_property
    def _named(self) -> dict[Client, bool]:
        return {}

    def names(self, client: Client) -> bool:
        if client not in self._named:
            self._named[client] = self.clients is None or any(map(client.is_same, self.clients))
        return self._named[client]

    @cached_property
    def is_a_post_log(self) -> bool:
        """It has the few spots of a few advertisers, so its first and last say little of its hours."""
        names = {one.advertiser or one.deal or one.contract or one.copy for one in self.clients or ()}
        return self.clients is not None and len(names) < _MANY_ADVERTISERS

    def is_the_stations_day(self, date: dt.date) -> bool:
        """Whether a deal that it does not list is taken to have had nothing on that date."""
        if self.is_a_post_log:
            return False
        number = date.toordinal()
        return self.times[0] < number * DAY + _LEAD_IN or self.halves[1] <= 2 * number + 1

    def spans(self, entry: Entry) -> bool:
        """Whether it is within the file's hours."""
        return not self.digest or self.times[0] <= entry.time <= self.times[1]

    def reaches(self, recorded: Entry) -> bool:
        """Whether a recorded spot may be one that the file would list if it had aired."""
        in_its_halves = self.halves[0] <= recorded.half <= self.halves[1]
        return in_its_halves and self.names(recorded.client) and not self.only_corrects

    def concerns(self, entry: Entry, earlier: "Cover") -> bool:
        """Whether an airing of an earlier file is of its zones and advertisers."""
        if entry.zone and self.zones and not self.zones & {entry.zone, ""}:
            return False
        return self.names(entry.client) or self.is_new_version_of(earlier)

    def may_have_dropped(self, entry: Entry, earlier: "Cover") -> bool:
        """Whether a corrected version of the earlier file would list that airing, whatever its hours."""
        if self._continues(earlier):
            return False
        first, last = self.halves
        # A correction may have dropped the only spots after its last midnight.
        drops_its_night = last % 2 == 0 and earlier.halves[0] <= last and earlier.halves[1] == last + 1
        return first <= entry.half <= last + drops_its_night

    def is_new_version_of(self, earlier: "Cover") -> bool:
        """A name alone does not show it, since playout may write every part of a day under one."""
        if not self.name or self.name != earlier.name:
            return False
        overlaps = max(self.times[0], earlier.times[0]) <= min(self.times[1], earlier.times[1])
        return overlaps and (earlier.clients is None or any(map(self.names, earlier.clients)))

    def within(self, other: "Cover") -> "Cover":
        """With only the hours that the two share."""
        return self.replace(times=(max(self.times[0], other.times[0]), min(self.times[1], other.times[1])))

    def _continues(self, other: "Cover") -> bool:
        """Whether the two are parts of a longer log, and not two versions of one."""
        (opens, closes), (other_opens, other_closes) = self.times, other.times
        if min(closes - opens, other_closes - other_opens) < _LONG_ENOUGH_TO_BE_A_PART:
            return False
        apart = min(closes, other_closes) - max(opens, other_opens) <= _CARRIED_OVER
        # A post log has few spots, so within one day its correction may lie wholly beside it.
        return apart and (not self.is_a_post_log or max(closes, other_closes) - min(opens, other_opens) > DAY)


COVERS = TypeAdapter(list[Cover])
