"""The case and the scores of one week of a season, given what has aired so far."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from traffic_opt_plugins.program_grid.model import Case, Grid, Restriction, Scores, Show, Slot
from traffic_opt_plugins.program_grid.season.tables import Season


@dataclass
class Progress:
    """Where a season stands as one of its weeks begins."""

    case: Case
    season: Season
    week: int = 0
    aired: Counter[str] = field(default_factory=Counter)
    homes: dict[str, frozenset[Slot]] = field(default_factory=dict)
    """The starts that each show has, or last had."""

    def left(self, name: str) -> int | None:
        """Its new episodes, if they are counted."""
        episodes = self.season.run(name).episodes
        return None if episodes is None else max(episodes - self.aired[name], 0)

    def airings(self, name: str) -> int:
        most, left = self.case.most_airings(name), self.left(name)
        return most if left is None or self.season.run(name).repeat_share is not None else min(most, left)

    def _ends(self, name: str) -> bool:
        """By the end of this week, with a slot to hand on."""
        is_short = self.left(name) == 0 or self.airings(name) < self.case.most_airings(name)
        return is_short or self.season.run(name).last < self.season.date(self.week, 6)

    def days(self, name: str) -> frozenset[int]:
        """Those on which the show can air this week."""
        run = self.season.run(name)
        is_special = any(one.show.name == name for one in self.season.specials) and not any(
            placed.show == name for placed in self.case.today
        )
        is_waiting = run.replaces and run.first < self.season.monday and not self._ends(run.replaces)
        is_replaced = self.left(name) == 0 and any(
            other.replaces == name and other.first <= self.season.date(self.week)
            for other in self.season.runs.values()
        )
        if is_special or is_waiting or is_replaced or not self.airings(name):
            return frozenset()
        return frozenset(day for day in range(7) if run.first <= self.season.date(self.week, day) <= run.last)

    def is_whole(self, name: str) -> bool:
        """It can air as in any ordinary week."""
        return len(self.days(name)) == 7 and self.airings(name) == self.case.most_airings(name)

    def _standing_rules(self) -> Iterator[Restriction]:
        """A rule that puts a show on the air lapses while the show cannot air in full."""
        for rule in self.case.restrictions:
            whole = tuple(filter(self.is_whole, rule.shows))
            if rule.kind in ("strips", "steady"):  # these are about the step from today's grid
                if not self.week and all(self.is_whole(placed.show) for placed in self.case.today):
                    yield rule
            elif rule.kind in ("limited", "barred") or whole == rule.shows:
                yield rule
            elif whole and rule.kind not in ("together", "order"):
                yield rule if rule.kind == "reserved" else replace(rule, shows=whole)

    def _dates(self) -> Iterator[Restriction]:
        for name in self.case.show:
            days = self.days(name)
            if closed := frozenset(slot for slot in self.case.week.slots if slot.day not in days):
                yield Restriction(f"the season: when {name} is available", "barred", (name,), closed)

    def open_case(self) -> Case:
        """The week with the shows that are available, wherever they may go."""
        shows: list[Show] = [replace(s, airings=self.airings(s.name) or s.airings) for s in self.case.shows]
        return replace(self.case, shows=tuple(shows), restrictions=(*self._standing_rules(), *self._dates()))

    def repeat_shares(self) -> dict[str, float]:
        """For shows that are short of new episodes, the share of this week's airings that are repeats."""
        return {
            name: 1 - left / self.airings(name)
            for name, run in self.season.runs.items()
            if run.repeat_share is not None and (left := self.left(name) or 0) < self.airings(name)
        }

    def scores(self, scores: Scores) -> Scores:
        if not (repeating := self.repeat_shares()):
            return scores
        drawn, costs = {}, dict(scores.costs)
        for name, share in repeating.items():
            run = self.season.run(name)
            drawn[name] = 1 - share * (1 - (run.repeat_share or 0.0))
            if name in costs and run.repeat_cost is not None:
                costs[name] += share * (run.repeat_cost - costs[name])
        values = {
            placed: (value + scores.costs.get(placed.show, 0.0)) * drawn.get(placed.show, 1.0)
            - costs.get(placed.show, 0.0)
            for placed, value in scores.values.items()
        }
        lead_ins = {pair: effect * drawn.get(pair[1], 1.0) for pair, effect in scores.lead_ins.items()}
        return replace(scores, values=values, costs=costs, lead_ins=lead_ins)

    def advance(self, regular: Grid, aired: Grid) -> None:
        for name in {placed.show for placed in regular}:
            starts = frozenset(start for show, start in regular if show == name)
            self.homes[name] = starts if self.is_whole(name) else starts | self.homes.get(name, frozenset())
        self.aired.update(placed.show for placed in aired)
        self.week += 1
