"""The breaks that a spot may move to, as far as its order does not say."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from traffic_opt.api import BIN, DAY, Break, Log, Site, Spot, name_key
from traffic_opt_plugins.rules.silent_orders.settings import Settings

Breaks = frozenset[str]


class Range(NamedTuple):
    case: str
    """Which of the assumptions it counts toward."""
    says: str = ""
    breaks: Breaks | None = None
    """None leaves the spot free."""


def _has_times(spot: Spot) -> bool:
    """A window of only dates or weekdays runs from midnight to midnight, and says nothing of the hour."""
    wanted = [window for window in spot.windows if not window.excluded]
    return bool(wanted) and not any(one.daily and (one.start, one.end) == (0, DAY) for one in wanted)


def _runs(breaks: Sequence[Break], keys: Sequence[Hashable]) -> dict[str, Breaks]:
    """For each break, the breaks in a row that share its key."""
    runs: dict[str, Breaks] = {}
    for _, run in groupby(zip(breaks, keys, strict=True), key=lambda pair: pair[1]):
        ids = frozenset(brk.id for brk, _ in run)
        runs |= dict.fromkeys(ids, ids)
    return runs


class Ranges:
    def __init__(self, log: Log, site: Site, settings: Settings) -> None:
        self.log, self.site, self.settings = log, site, settings
        self._audiences: dict[tuple[str, str], Breaks] = {}
        self._shows: dict[str, Breaks] = {}

    def of(self, spot: Spot) -> Iterator[Range]:
        home = self.log.break_by_id.get(self.log.place_of[spot.id])
        if home and spot.locked:
            return
        # An order line may be sold by its hours, under a name that no log has.
        by_its_hours = spot.origin is not None and _has_times(spot)
        booked = spot.deal in self.log.booked_shows and not (spot.programs or by_its_hours)
        if self.settings.keep_booked_shows and booked:
            yield self._booked(spot.deal or "", home, has_a_line=spot.origin is not None)
        elif home is None and not (_has_times(spot) or spot.programs):
            yield self._from_bin(spot)
        if home and (found := self._on_air(spot, home)):
            yield found

    def _on_air(self, spot: Spot, home: Break) -> Range | None:
        deal, settings = self.log.deal_by_id.get(spot.deal or ""), self.settings
        fixed_rate = not deal.by_audience if deal else bool(spot.rate)
        # A spot that breaks its own order must be free to leave its program, or no repair could move it.
        fixed_rate = fixed_rate and home.id in self.log.breaks_open_to(spot)
        if not (_has_times(spot) or spot.programs):
            if not (fixed_rate and settings.keep_program):
                return self._in_daypart(home)
            if home.program.strip():
                return self._in_program("program", home)
            return self._in_unnamed_program(home, deal.demo if deal else "")
        if not (fixed_rate and settings.min_audience_share):
            return None
        if (breaks := self._with_its_audience(home, deal.demo if deal else "")) is None:
            return self._in_program("unmeasured", home)
        # Sold by program, it is as free inside its own as a spot whose order names none.
        return Range(
            "audience", self._keeps_audience, breaks if _has_times(spot) else breaks | self._airing[home.id]
        )

    def _in_daypart(self, home: Break) -> Range:
        if not self.settings.keep_daypart:
            return Range("anywhere")
        name, breaks = self._daypart[home.id]
        where = name or "its stretch between dayparts"
        return Range("daypart", f"With no window or program, a spot stays in {where}", breaks)

    def _in_program(self, case: str, home: Break) -> Range:
        """A long program may run into a cheaper daypart, and an unnamed one may run all day."""
        breaks, named = self._airing[home.id], home.program.strip()
        if self.settings.keep_daypart or not named:
            breaks &= self._daypart[home.id][1]
        return Range(case, f"A fixed-rate spot stays in {named or 'its daypart'}", breaks)

    def _in_unnamed_program(self, home: Break, demo: str) -> Range:
        """Where the log names no program, a like audience in the daypart is the nearest thing to it."""
        similar = self._with_its_audience(home, demo) if self.settings.min_audience_share else None
        if similar is None:
            return self._in_daypart(home)
        return Range(
            "audience", f"{self._keeps_audience}, in its daypart", similar & self._daypart[home.id][1]
        )

    @property
    def _keeps_audience(self) -> str:
        return f"A fixed-rate spot keeps at least {self.settings.min_audience_share:.0%} of its audience"

    def _with_its_audience(self, home: Break, demo: str) -> Breaks | None:
        """In the deal's demo, or else in the widest that the break has. None if it has no audience."""
        if not home.audience:
            return None
        if demo not in home.audience:
            demo = max(sorted(home.audience), key=self._demo_sizes.__getitem__)
        if (home.id, demo) not in self._audiences:
            least = self.settings.min_audience_share * home.audience[demo]
            similar = (brk.id for brk in self.log.breaks if brk.audience.get(demo, -1) >= least)
            self._audiences[home.id, demo] = frozenset(similar)
        return self._audiences[home.id, demo]

    def _booked(self, deal: str, home: Break | None, *, has_a_line: bool) -> Range:
        shows = self.log.booked_shows[deal]
        if deal not in self._shows:
            keys = set(map(name_key, shows))
            self._shows[deal] = frozenset(brk.id for brk in self.log.breaks if name_key(brk.program) in keys)
        says, sold = f"Deal {deal} was booked in {' and '.join(shows)}", self._shows[deal]
        if home and home.id in sold and has_a_line:  # each show has its own number of units
            own = frozenset(
                one for one in sold if name_key(self.log.break_by_id[one].program) == name_key(home.program)
            )
            return Range("booked", f"Deal {deal} was booked in {home.program}", own)
        if home is None or home.id in sold:
            return Range("booked", says, sold)
        # The log may only spell the show another way.
        own = self._airing[home.id] if home.program.strip() else frozenset({home.id})
        return Range("off plan", f"{says}; a spot that was placed elsewhere stays in its program", own)

    def _from_bin(self, spot: Spot) -> Range:
        """The scheduler gave it no place, but may have placed others of its contract line."""
        dayparts = self._dayparts_of_lines.get((spot.contract, spot.line))
        if not (dayparts and self.settings.keep_daypart):
            return Range("bin anywhere")
        says = "With no window or program, a spot from the bin airs in a daypart that its contract line has"
        return Range("bin like line", says, frozenset[str]().union(*dayparts))

    @cached_property
    def _dayparts_of_lines(self) -> dict[tuple[str, str], set[Breaks]]:
        dayparts: dict[tuple[str, str], set[Breaks]] = {}
        for spot in self.log.spots:
            if spot.contract and (place := self.log.place_of[spot.id]) != BIN:
                dayparts.setdefault((spot.contract, spot.line), set()).add(self._daypart[place][1])
        return dayparts

    @cached_property
    def _daypart(self) -> dict[str, tuple[str | None, Breaks]]:
        """For each break, its daypart's name and breaks on its broadcast date."""
        day, breaks = self.log.day, self.log.breaks
        keys = [(day.date_at(brk.start), self.site.daypart_at(day, brk.start)) for brk in breaks]
        runs, whole = _runs(breaks, keys), dict.fromkeys(keys, frozenset[str]())
        for brk, key in zip(breaks, keys, strict=True):
            whole[key] |= {brk.id}
        pairs = zip(breaks, keys, strict=True)
        return {brk.id: (key[1], whole[key] if key[1] else runs[brk.id]) for brk, key in pairs}

    @cached_property
    def _airing(self) -> dict[str, Breaks]:
        """For each break, those of the same airing of its program: the late news is not the morning's."""
        airings: dict[str, Breaks] = {}
        for named in (True, False):
            breaks = [brk for brk in self.log.breaks if bool(brk.program.strip()) == named]
            airings |= _runs(breaks, [name_key(brk.program) for brk in breaks])
        return airings

    @cached_property
    def _demo_sizes(self) -> Counter[str]:
        sizes = Counter[str]()
        for brk in self.log.breaks:
            sizes.update(brk.audience)
        return sizes
