"""The grid as a 0-1 program: a column for each show at each start, and a row for each slot and show."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import pairwise

from traffic_opt_plugins.program_grid.model import Case, Grid, Placement, Restriction, Show, Slot
from traffic_opt_plugins.program_grid.solving.zero_one import ZeroOneModel


def candidates(case: Case) -> list[Placement]:
    """Every placement that no restriction rules out by itself."""
    spans = {
        minutes: {start: case.week.covered(start, minutes) for start in case.week.starts(minutes)}
        for minutes in {show.minutes for show in case.shows}
    }
    return [
        Placement(show.name, start)
        for show in case.shows
        for start in _starts(case, show, spans[show.minutes])
    ]


def _starts(case: Case, show: Show, spans: Mapping[Slot, list[Slot]]) -> list[Slot]:
    starts = list(spans)
    for rule in case.restrictions:
        named = show.name in rule.shows
        if rule.kind == ("barred" if named else "reserved"):
            starts = [start for start in starts if rule.slots.isdisjoint(spans[start])]
        elif named and (
            rule.kind == "limited" or (rule.kind == "fixed" and case.most_airings(show.name) == 1)
        ):
            starts = [start for start in starts if start in rule.slots]
        elif named and rule.kind == "strip":
            starts = [start for start in starts if start.day in rule.days]
    return starts


def most_filled(case: Case, placements: Iterable[Placement]) -> int:
    """No grid fills more slots than this."""
    shows = {placed.show for placed in placements}
    minutes = sum(case.show[name].minutes * case.most_airings(name) for name in shows)
    return min(len(case.week.slots), minutes // case.week.slot_minutes)


class Formulation:
    def __init__(self, case: Case, gains: Mapping[Placement, float], filled: int = 0) -> None:
        """Grids of these placements that fill at least so many slots."""
        self.case, self.model = case, ZeroOneModel()
        self.columns = {placed: self.model.column(gain) for placed, gain in gains.items()}
        self.by_show: dict[str, dict[Slot, int]] = defaultdict(dict)
        self.by_slot: dict[Slot, dict[Placement, int]] = defaultdict(dict)
        self.products: dict[int, tuple[int, int]] = {}
        """Columns that are 1 when two placements both are."""
        self._windows: dict[tuple[Restriction, Slot], int] = {}
        self._strips: dict[tuple[int, ...], int] = {}
        """By the columns of a strip's airings, a column that may be 1 when they all are."""
        for placed, column in self.columns.items():
            self.by_show[placed.show][placed.start] = column
            for slot in case.week.covered(placed.start, case.show[placed.show].minutes):
                self.by_slot[slot][placed] = column
        self._fill(filled)
        for rule in case.restrictions:
            self._restrict(rule)
            if rule.kind in ("together", "order", "strip", "stripped"):
                self.model.tangled.update(c for show in rule.shows for c in self.by_show[show].values())
        self.model.tangled.update(self._windows.values(), self._strips.values(), *self._strips)

    def grid(self, chosen: Collection[int]) -> Grid:
        return tuple(placed for placed, column in self.columns.items() if column in chosen)

    def chosen(self, grid: Grid) -> set[int]:
        """The columns at 1 in a grid that keeps the restrictions."""
        ones = {self.columns[placed] for placed in grid}
        ones |= {column for column, factors in self.products.items() if ones.issuperset(factors)}
        ones |= {column for airings, column in self._strips.items() if ones.issuperset(airings)}
        for rule in {rule for rule, _ in self._windows}:
            starts = sorted(start for show, start in grid if show in rule.shows)
            ones |= {self._windows[rule, start] for start in starts[:: len(rule.shows)]}
        return ones

    def _fill(self, filled: int) -> None:
        case, week = self.case, self.case.week
        length = {name: case.show[name].minutes // week.slot_minutes for name in self.by_show}
        airings = {name: case.most_airings(name) for name in self.by_show}
        every_slot = filled == len(week.slots)
        every_show = filled == sum(length[name] * airings[name] for name in length)
        for slot in week.slots:
            self.model.row(self.by_slot[slot].values(), least=int(every_slot), most=1)
        for name, most in airings.items():
            self.model.row(self.by_show[name].values(), least=most if every_show else 0, most=most)
        if filled and not (every_slot or every_show):
            lengths = {column: float(length[placed.show]) for placed, column in self.columns.items()}
            self.model.add_row(lengths, filled, len(week.slots))

    def _at(self, show: str, starts: Iterable[Slot]) -> list[int]:
        columns = self.by_show[show]
        return [columns[start] for start in starts if start in columns]

    def _restrict(self, rule: Restriction) -> None:
        if rule.kind in ("airs", "fixed"):
            starts = self.case.week.slots if rule.kind == "airs" else sorted(rule.slots)
            for show in rule.shows:
                self.model.row(self._at(show, starts), least=1)
        elif rule.kind == "order":
            for earlier, later in pairwise(rule.shows):
                self._follow(earlier, later)
        elif rule.kind == "together":
            self._keep_together(rule)
        elif rule.kind == "strip":
            for show in rule.shows:
                self._strip(show, rule.days)
        elif rule.kind == "stripped":
            for show in rule.shows:
                strips = dict.fromkeys(self._strip_columns(show, rule.days), -float(len(rule.days)))
                self.model.add_row(dict.fromkeys(self.by_show[show].values(), 1.0) | strips, high=rule.count)
        elif rule.kind == "strips":
            minutes = {
                column: float(self.case.show[show].minutes)
                for show in rule.shows
                for column in self._strip_columns(show, rule.days)
            }
            self.model.add_row(minutes, rule.count * self.case.week.slot_minutes)
        elif rule.kind == "steady":
            staying = [self.columns[placed] for placed in self.case.today if placed in self.columns]
            self.model.row(staying, least=len(self.case.today) - rule.count)

    def _follow(self, earlier: str, later: str) -> None:
        minutes = self.case.show[earlier].minutes
        for joint in sorted(
            {*(start.after(minutes) for start in self.by_show[earlier]), *self.by_show[later]}
        ):
            self.model.equal(self._at(earlier, [joint.after(-minutes)]), self._at(later, [joint]))

    def _keep_together(self, rule: Restriction) -> None:
        """A column for each window of the block's length. The shows air in chosen ones, and only there."""
        week, shows = self.case.week, [self.case.show[name] for name in rule.shows]
        minutes = sum(show.minutes for show in shows)
        over: dict[Slot, list[int]] = defaultdict(list)
        for start in week.starts(minutes):
            window = self._windows[rule, start] = self.model.column()
            for slot in week.covered(start, minutes):
                over[slot].append(window)
            for show in shows:
                inside = week.covered(start, minutes - show.minutes + week.slot_minutes)
                self.model.row(self._at(show.name, inside), [window], least=0)
        for slot in week.slots:
            on_air = [column for placed, column in self.by_slot[slot].items() if placed.show in rule.shows]
            self.model.equal(on_air, over[slot])

    def _strip(self, show: str, days: tuple[int, ...]) -> None:
        times = sorted({start.minute for start in self.by_show[show]})
        self.model.row(self._at(show, [Slot(days[0], minute) for minute in times]), most=1)
        for minute in times:
            for day, following in pairwise(days):
                self.model.equal(
                    self._at(show, [Slot(day, minute)]), self._at(show, [Slot(following, minute)])
                )

    def _strip_columns(self, show: str, days: tuple[int, ...]) -> Iterator[int]:
        for minute in sorted({start.minute for start in self.by_show[show]}):
            airings = tuple(self._at(show, [Slot(day, minute) for day in days]))
            if len(airings) == len(days):
                if airings not in self._strips:
                    self._strips[airings] = self.model.column()
                    for airing in airings:
                        self.model.row([self._strips[airings]], [airing], most=0)
                yield self._strips[airings]
