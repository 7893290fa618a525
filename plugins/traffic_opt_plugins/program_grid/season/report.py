"""A planned season as tables, sentences, figures and a listing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from traffic_opt.api import PlanningTable
from traffic_opt_plugins.program_grid import report, xmltv
from traffic_opt_plugins.program_grid.checking import in_order
from traffic_opt_plugins.program_grid.model import Case, Grid, Placement, Scores, Slot, clock
from traffic_opt_plugins.program_grid.season.planning import PlannedWeek
from traffic_opt_plugins.program_grid.season.tables import Season


@dataclass(frozen=True)
class SeasonReport:
    case: Case
    season: Season
    scores: Scores
    weeks: Sequence[PlannedWeek]
    todays: Sequence[PlannedWeek]
    """Today's grid, carried through the same season. Empty if there is none."""

    def line(self) -> str:
        total, base = (sum(week.score for week in weeks) for weeks in (self.weeks, self.todays))
        versus = ", " + report.against(total, base, "today's grid would", self.scores) if self.todays else ""
        empty = sum(week.empty for week in self.weeks)
        gaps = f" Slots left empty for want of shows: {empty}." if empty else ""
        apart = ", apart from its specials" if self.season.specials else ""
        amount = report.amount(total, self.scores)
        return f"The {self.season.weeks}-week season scores {amount}{apart}{versus}.{gaps}"

    def figures(self) -> list[dict[str, Any]]:
        return [
            {
                "week": self.season.date(number).isoformat(),
                "score": week.score,
                "base": self.todays[number].score if self.todays else 0.0,
                "grid": report.airings(self.case, week.aired),
                "repeats": report.airings(self.case, week.repeats),
                "specials": [
                    report.airing(Placement(one.show.name, one.start), one.show.minutes)
                    for one in week.specials
                ],
                "empty_slots": week.empty,
            }
            for number, week in enumerate(self.weeks)
        ]

    def tables(self) -> Iterator[PlanningTable]:
        rows = [
            [
                self.season.date(number).isoformat(),
                report.rounded(week.score, self.scores),
                report.rounded(self.todays[number].score, self.scores) if self.todays else None,
                report.rounded(week.lost_to_specials, self.scores),
                len(week.repeats),
                week.empty,
            ]
            for number, week in enumerate(self.weeks)
        ]
        header = ["Week of", "Score", "Today's grid", "Lost to specials", "Repeats", "Empty slots"]
        note = (
            "A special's own audience is in neither score. Each week is the best, given the weeks before it."
        )
        yield PlanningTable("The season", header, rows, note=note)
        changes = [
            [self.season.date(number, start.day).isoformat(), clock(start.minute), show, what]
            for number in range(len(self.weeks))
            for start, show, what in sorted(self._changes(number))
        ]
        yield PlanningTable("Changes during the season", ["Date", "Start", "Show", "Change"], changes)

    def _changes(self, number: int) -> Iterator[tuple[Slot, str, str]]:
        week, last = self.weeks[number], self.weeks[max(number - 1, 0)]
        earlier_repeats = {placed.show for one in self.weeks[:number] for placed in one.repeats}
        first_repeats = {p.show: p for p in reversed(in_order(week.repeats)) if p.show not in earlier_repeats}
        kinds = {
            "leaves the slot": set(last.regular) - set(week.regular),
            "takes the slot": set(week.regular) - set(last.regular),
            "pre-empted": set(week.regular) - set(week.aired),
            "fills in": set(week.aired) - set(week.regular),
            "goes into repeats": set(first_repeats.values()),
            "special": {Placement(one.show.name, one.start) for one in week.specials},
        }
        for what, placements in kinds.items():
            yield from ((start, show, what) for show, start in placements)

    def listing(self) -> bytes:
        """Each special is a show of its own here, since two may have one title and differ in length."""
        shows = list(self.case.shows)
        grids: list[Grid] = [week.aired for week in self.weeks]
        for number, one in enumerate(self.season.specials):
            shows.append(replace(one.show, name=f"\0{number}", version_of=one.show.name))
            grids[one.week] += (Placement(shows[-1].name, one.start),)
        return xmltv.write(replace(self.case, shows=tuple(shows)), *grids)
