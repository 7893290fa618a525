"""Which breaks a deal may have, as the bits of one number. Each deal asks this of ten thousand breaks."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache, reduce
from operator import or_

from traffic_opt.base.clock import DAY, Ticks
from traffic_opt.model import Spot, Window, name_key
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.make_goods.supply import Cell, Supply
from traffic_opt.stewardship.open_breaks import OpenBreak, Tenant
from traffic_opt.stewardship.sold_terms import Sold


def members(bits: int) -> Iterator[int]:
    return (number for number in range(bits.bit_length()) if bits >> number & 1)


def _union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)


class BreakSets:
    """As the breaks stand when it is made."""

    def __init__(self, site: Site, supply: Supply, *, with_promos: bool) -> None:
        self.site, self.supply, self.with_promos = site, supply, with_promos
        self.breaks = [(cell, brk) for cell in supply.cells for brk in cell.breaks]
        self.every = (1 << len(self.breaks)) - 1
        self._cell_at: list[tuple[Cell, int]] = []
        """For each bit, its cell and that cell's first bit."""
        self._named: dict[tuple[str, object], int] = defaultdict(int)
        self._by_clock = {brk.clock: brk for _, brk in self.breaks}
        self._dates = {brk.date for _, brk in self.breaks}
        start = 0
        for cell in supply.cells:
            self._add(cell, start)
            start += len(cell.breaks)
        self.with_room = cache(lambda length: self._where(lambda _, brk: self.room(brk) >= length))
        self.with_audience = cache(self._with_audience)
        self._in_window = cache(self._covered_by)
        self.between = cache(self._between)

    def _add(self, cell: Cell, start: int) -> None:
        own: dict[tuple[str, object], int] = defaultdict(int)
        for number, brk in enumerate(cell.breaks):
            own["date", brk.date] |= 1 << number
            own["clock", brk.clock] |= 1 << number
            for show in (name_key(brk.show), *brk.beside):
                own["near", show] |= 1 << number
            for tenant in brk.tenants:
                own["advertiser", tenant.advertiser] |= 1 << number
                own["category", tenant.category] |= 1 << number
        whole = (1 << len(cell.breaks)) - 1
        own["show", name_key(cell.show)] = own["channel", name_key(cell.channel)] = whole
        own["by name only", cell.by_name_only] = whole
        for key, bits in own.items():
            self._named[key] |= bits << start
        self._cell_at += [(cell, start)] * len(cell.breaks)

    def cells_in(self, bits: int) -> list[tuple[Cell, int, int]]:
        """Those that have one of these breaks, in order, each with its first bit and its own bits."""
        found = []
        while bits:
            cell, start = self._cell_at[bits.bit_length() - 1]
            found.append((cell, start, own := bits >> start))
            bits ^= own << start
        return found[::-1]

    def room(self, brk: OpenBreak) -> Ticks:
        return brk.unsold + brk.promo * self.with_promos

    def _where(self, holds: Callable[[Cell, OpenBreak], object]) -> int:
        return int("0" + "".join("1" if holds(*one) else "0" for one in reversed(self.breaks)), 2)

    def _with_audience(self, demo: str) -> int:
        return self._where(lambda cell, brk: self.room(brk) and self.supply.viewers(cell, brk, demo))

    def _covered_by(self, window: Window) -> int:
        """Its hours and its days are judged apart, since there are few of each and many breaks."""
        hours = Window(start=window.start, end=window.end, daily=window.daily, excluded=window.excluded)
        spot, days = Spot(id="-", length=0, windows=[hours]), window.replace(start=0, end=DAY, daily=True)
        clocks = (clock for clock, brk in self._by_clock.items() if brk.allows(spot) != window.excluded)
        return self._of("clock", clocks) & self._of(
            "date", (one for one in self._dates if days.covers(0, one))
        )

    def _of(self, kind: str, names: Iterable[object]) -> int:
        return _union(self._named.get((kind, name), 0) for name in names)

    def _in_program(self, name: str) -> int:
        """A plan may sell a daypart as a show."""
        windows = self.site.daypart_windows(name)
        return self._of("show", [name_key(name)]) or _union(map(self._in_window, windows))

    def _between(self, first: dt.date | None, last: dt.date) -> int:
        return self._of("date", [date for date in self._dates if (first or date) <= date <= last])

    def within_terms(self, sold: Sold) -> int:
        spot = sold.spot
        bits = self._of("channel", ["", name_key(sold.channel)]) if sold.channel else self.every
        bits &= (
            _union(map(self._in_program, spot.programs))
            if spot.programs
            else self._of("by name only", [False])
        )
        if wanted := [window for window in spot.windows if not window.excluded]:
            bits &= _union(map(self._in_window, wanted))
        barred = _union(self._in_window(window) for window in spot.windows if window.excluded)
        barred |= self._of("near", map(name_key, spot.not_in_or_next_to))
        if spot.barred_programs or spot.not_in_or_next_to:  # a break that names no program may be in one
            barred |= self._of("show", [""])
        return bits & ~barred & ~self._of("show", map(name_key, spot.barred_programs))

    def clashing(self, tenant: Tenant) -> int:
        """The breaks that have the advertiser or a competitor."""
        own = self._of("advertiser", filter(None, [tenant.advertiser]))
        return own | self._of("category", filter(None, [tenant.category]))
