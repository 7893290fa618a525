"""Which spots of a day belong to order lines, whoever placed them and whatever their ids."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from traffic_opt.model import name_key
from traffic_opt.model.order_lines import KeptLine, LineSpot, Placement
from traffic_opt.stewardship.airtime import ChannelDay
from traffic_opt.stewardship.owed.sightings import (
    Likeness,
    Sighting,
    is_late_order,
    likeness,
    own_id,
    traffic_number,
)

RECURRING_NUMBERS = 0.25
"""If another day's log has this share of a day's spot numbers, they only count rows or name commercials."""


class Owed(NamedTuple):
    kept: KeptLine
    spot: LineSpot

    @property
    def likeness(self) -> Likeness:
        return likeness(self.kept.line.spot.replace(deal=self.kept.line.deal or None))

    def placement_on(self, day: ChannelDay) -> Placement | None:
        return next((one for one in self.spot.placements if (one.channel, one.date) == day), None)

    def is_free_for(self, day: ChannelDay) -> bool:
        """No other day has it, and staff have not closed it."""
        if placement := self.spot.placement:
            return (placement.channel, placement.date) == day
        return self.spot.state in ("unplaced", "lapsed")


class Recognition:
    """The surest evidence is taken first. Each spot of a line is matched once at most."""

    def __init__(self, lines: Sequence[KeptLine], sightings: Sequence[Sighting], day: ChannelDay) -> None:
        self.day, self.matches = day, dict[str, Owed]()
        """By the id of the sighted spot."""
        self._owed = {(kept.id, spot.number): Owed(kept, spot) for kept in lines for spot in kept.spots}
        self._free: dict[Likeness, list[Owed]] = defaultdict(list)
        for kept in (kept for kept in lines if name_key(kept.line.channel) in ("", day[0])):
            spots = [Owed(kept, spot) for spot in kept.spots]
            self._free[spots[0].likeness] += (
                one for one in spots if one.is_free_for(day) or one.spot.state == "rebooked"
            )
        self._standing = [kept.line for kept in lines if not kept.cancelled]
        self._booked = {name_key(line.deal) for line in self._standing if line.origin == "plan"}
        self._sightings, self._taken, self._late = sightings, set[str](), set[str]()
        if lines:
            self._by_our_ids()
            self._by_traffic_numbers()
            # A late order comes on top of what is owed, so it is never counted as one of its kind.
            self._late = {one.spot.id for one in sightings if is_late_order(one.spot)}
            self._as_newcomers()
            for fits in (
                self._had_it,
                self._as_rebooked,
                self._in_its_show,
                self._in_its_week,
                self._after_its_week,
            ):
                self._by_counting(fits)

    def _left(self) -> Iterator[Sighting]:
        spots = (one for one in self._sightings if one.spot.id not in self._late)
        return (one for one in spots if one.spot.id not in self.matches)

    def _candidates(self, sighting: Sighting) -> list[Owed]:
        return [one for one in self._free.get(likeness(sighting.spot), ()) if one.spot.id not in self._taken]

    def _match(self, sighting: Sighting, owed: Owed) -> None:
        self.matches[sighting.spot.id] = owed
        self._taken.add(owed.spot.id)

    def _named_by(self, sighting: Sighting) -> Owed | None:
        owed = self._owed.get(own_id(sighting.spot) or (0, 0))
        if owed is None or owed.likeness[1] != likeness(sighting.spot)[1]:
            return None
        # A database that was restored gives its next lines the ids of those that it lost.
        deals = {name_key(sighting.spot.deal or ""), name_key(owed.kept.line.deal)} - {""}
        return owed if len(deals) < 2 else None

    def _by_our_ids(self) -> None:
        for sighting in self._left():
            owed = self._named_by(sighting)
            if owed and owed.spot.id not in self._taken and owed.is_free_for(self.day):
                self._match(sighting, owed)

    @cached_property
    def _pre_empted(self) -> dict[tuple[Likeness, str], list[Owed]]:
        """The spots that another day of this channel lost, by the traffic system's own numbers."""
        numbers, found = {traffic_number(one.spot) for one in self._sightings}, defaultdict(list)
        for owed in self._owed.values():
            line = owed.kept.line
            if line.loss and line.loss.date != self.day[1] and name_key(line.channel) in ("", self.day[0]):
                again = len(numbers.intersection(line.loss.neighbors))
                if again < RECURRING_NUMBERS * len(line.loss.neighbors):
                    found[owed.likeness, traffic_number(line.spot)].append(owed)
        return found

    def _with_its_number(self, sighting: Sighting) -> list[Owed]:
        return self._pre_empted.get((likeness(sighting.spot), traffic_number(sighting.spot)), [])

    def _by_traffic_numbers(self) -> None:
        """The traffic system has moved a pre-empted spot to this day by itself."""
        for sighting in self._left():
            same = (one for one in self._with_its_number(sighting) if one in self._candidates(sighting))
            if owed := next(same, None):
                self._match(sighting, owed)

    def twin_of(self, sighting: Sighting) -> Owed | None:
        """The line's spot that an unmatched one is a second copy of, by our id or by its old number."""
        same = self._with_its_number(sighting)
        placed = (one for one in same if one.spot.placement or one.spot.id in self._taken)
        return self._named_by(sighting) or next(placed, None)

    def _as_newcomers(self) -> None:
        """A spot that this day had may come back under a new id, as one more of its kind."""
        for kind, free in self._free.items():
            had = [(owed, was) for owed in free if (was := owed.placement_on(self.day))]
            for owed, was in (pair for pair in had if pair[0].kept.line.origin != "plan"):
                like = [one for one in self._left() if likeness(one.spot) == kind]
                if owed.spot.id not in self._taken and len(like) > was.others:
                    near = min(
                        like, key=lambda one: (abs((one.clock or 0) - was.clock), one.spot.id != was.item)
                    )
                    self._match(near, owed)

    def _may_be(self, sighting: Sighting, owed: Owed) -> bool:
        """Every spot of a booked plan's deal is some line's. Any other deal has ordinary spots too."""
        line = owed.kept.line
        if line.origin == "make-good":
            return sighting.no_charge or name_key(line.deal) in self._booked
        return line.origin == "plan"

    def _in_its_week(self, _: Sighting, owed: Owed) -> bool:
        return owed.kept.line.first_date <= self.day[1] <= owed.kept.line.last_date

    def _had_it(self, sighting: Sighting, owed: Owed) -> bool:
        """An as-run file names no program, but the spot's place in the log did."""
        was = owed.placement_on(self.day)
        in_place = was and name_key(sighting.program) in ("", name_key(was.program))
        return bool(was and in_place and was.item == sighting.spot.id)

    def _as_rebooked(self, sighting: Sighting, owed: Owed) -> bool:
        """Staff have said that the traffic system would place it, and it may do so in any show or week."""
        had = (one.placement_on(self.day) for one in self._candidates(sighting))
        is_new = not any(was and was.stands for was in had)
        return owed.spot.state == "rebooked" and is_new and owed.kept.line.first_date <= self.day[1]

    def _in_its_show(self, sighting: Sighting, owed: Owed) -> bool:
        shows = map(name_key, owed.kept.line.spot.programs)
        return name_key(sighting.program) in shows and self._in_its_week(sighting, owed)

    def _after_its_week(self, _: Sighting, owed: Owed) -> bool:
        return owed.kept.line.last_date < self.day[1] <= owed.kept.line.until

    def _by_counting(self, fits: Callable[[Sighting, Owed], bool]) -> None:
        for sighting in self._left():
            fitting = [
                one
                for one in self._candidates(sighting)
                if self._may_be(sighting, one) and fits(sighting, one)
            ]
            if fitting:
                self._match(sighting, min(fitting, key=lambda one: self._distance(sighting, one)))

    def _distance(self, sighting: Sighting, owed: Owed) -> tuple[bool, bool, dt.timedelta]:
        """The spot that is due nearest this day, so that the rest stay spread over theirs."""
        was, date = owed.placement_on(self.day), self.day[1]
        return not (was and was.item == sighting.spot.id), not was, abs((owed.spot.due or date) - date)

    def others(self) -> Counter[Likeness]:
        """The spots on air that are no line's."""
        return Counter(likeness(one.spot) for one in self._left() if one.clock is not None)

    def surplus(self) -> list[Sighting]:
        """Spots on air that a line has had already, or that a plan or an offer has no unit left for."""
        running = {
            (name_key(line.deal), line.origin)
            for line in self._standing
            if line.first_date <= self.day[1] <= line.last_date
        }

        def is_extra(one: Sighting) -> bool:
            deal = name_key(one.spot.deal or "")
            return (deal, "plan") in running or (one.no_charge and (deal, "make-good") in running)

        return [one for one in self._left() if one.clock is not None and (is_extra(one) or self.twin_of(one))]

    def nearest_line(self, sighting: Sighting) -> KeptLine | None:
        """The line that a surplus spot is counted against."""
        if owed := self.twin_of(sighting):
            return owed.kept
        deal, length = likeness(sighting.spot)
        own = [one for one in self._owed.values() if one.spot.number == 1 and one.likeness[0] == deal]

        def likelihood(one: Owed) -> tuple[bool, bool, bool]:
            return (
                one.likeness[1] == length,
                self._in_its_show(sighting, one),
                self._in_its_week(sighting, one),
            )

        running = [one for one in own if not (one.kept.line.loss or one.kept.cancelled)]
        return max(running, key=likelihood).kept if running else None

    def in_another_show(self) -> Iterator[tuple[Sighting, Owed]]:
        for sighting in self._sightings:
            owed, program = self.matches.get(sighting.spot.id), name_key(sighting.program)
            if owed and program and program not in map(name_key, owed.kept.line.spot.programs or [program]):
                yield sighting, owed
