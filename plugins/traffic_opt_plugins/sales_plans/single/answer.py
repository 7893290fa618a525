"""A finished plan as sentences, figures, tables and an offer."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from traffic_opt.api import Deal, Holding, Offer, PlanningResult, PlanningTable
from traffic_opt_plugins.sales_plans.inputs import UNIT_SECONDS, Market
from traffic_opt_plugins.sales_plans.single.advice import Shortage
from traffic_opt_plugins.sales_plans.single.outcomes import GoalResult
from traffic_opt_plugins.sales_plans.single.request import Request, Slot, worth
from traffic_opt_plugins.sales_plans.single.solving import Solution

MOST_LISTED = 6
_TOTALS = ("Commercials", "30-second units", "Dollars", "Impressions", "CPM")


@dataclass(frozen=True)
class Alternative:
    name: str
    holdings: Sequence[Holding]
    goals_missed: int


def _by_slot(holdings: Sequence[Holding]) -> Counter[Slot]:
    return Counter({(h.show, h.week, h.seconds): h.units for h in holdings})


def _some(texts: Sequence[str]) -> str:
    more = f"; and {len(texts) - MOST_LISTED} more" if len(texts) > MOST_LISTED else ""
    return "; ".join(texts[:MOST_LISTED]) + more


def _lack(short: Shortage) -> str:
    lacks = {f"{short.units:g} units": short.units, f"{short.breaks} breaks free of rivals": short.breaks}
    return f"{short.show}, week of {short.week}, {' and '.join(text for text, n in lacks.items() if n)}"


@dataclass(frozen=True)
class Answer:
    request: Request
    market: Market
    solution: Solution
    premium: float
    holdings: Sequence[Holding]
    goals: Sequence[GoalResult]
    shortages: Sequence[Shortage]
    options: Sequence[Alternative]

    def result(self) -> PlanningResult:
        return PlanningResult(
            title=f"Sales plan for {self.request.client}",
            lines=list(self._lines()),
            figures=self._figures(),
            tables=[table for table in self._tables() if table.rows],
            offers=[self._offer()] if self.holdings else [],
        )

    def _totals(self, holdings: Sequence[Holding]) -> dict[str, Any]:
        stock, demo = self.market.stock, self.request.demo
        dollars = sum(h.dollars for h in holdings)
        seen = sum(h.units * worth(stock[h.show, h.week], h.seconds, "impressions", demo) for h in holdings)
        return {
            "commercials": sum(h.units for h in holdings),
            "units": round(sum(h.units * h.seconds for h in holdings) / UNIT_SECONDS, 4),
            "dollars": round(dollars, 2),
            "impressions": round(seen),
            "cpm": round(1000 * dollars / seen, 2) if seen else None,
        }

    @property
    def _gap_pct(self) -> float | None:
        """Rounded up, so that it never claims more than was proven."""
        gap = self.solution.gap_pct
        return None if gap is None else math.ceil(gap * 1000 - 1e-4) / 1000

    def _lines(self) -> Iterator[str]:
        totals, missed = self._totals(self.holdings), [goal for goal in self.goals if not goal.met]
        cpm = f", at a CPM of ${totals['cpm']:,.2f}" if totals["cpm"] else ""
        yield (
            f"{totals['commercials']} commercials for ${totals['dollars']:,.0f} deliver "
            f"{totals['impressions']:,} impressions in {self.request.demo}{cpm}."
        )
        if self._gap_pct is None:
            yield "Time ran out before a plan met the total. Allow more time, or a wider tolerance."
        else:
            yield f"Proven within {self._gap_pct:.2f}% of the least premium inventory and penalties possible."
        yield from (f"Inconsistent: {note}" for note in self.request.inconsistencies)
        if not missed:
            yield f"Every goal is met ({len(self.goals)} in all)."
            return
        listed = _some([f"{goal.goal}, {goal.remark}" for goal in missed])
        yield f"Goals missed, {len(missed)} of {len(self.goals)}: {listed}."
        if self.shortages:
            yield f"Inventory is short: {_some([_lack(short) for short in self.shortages])}."
        else:
            yield (
                "Were units divisible, the inventory would do. Look at tolerances that are finer than one "
                "commercial, at pins and bars, and at goals that pull against each other."
            )

    def _figures(self) -> dict[str, Any]:
        bound = self.solution.bound
        return {
            "client": self.request.client,
            "demo": self.request.demo,
            **self._totals(self.holdings),
            "gap_pct": self._gap_pct,
            "objective": round(self.solution.cost, 4),
            "bound": None if bound is None else round(bound, 4),
            "premium": round(self.premium, 4),
            "goals_missed": sum(not goal.met for goal in self.goals),
            "inconsistencies": list(self.request.inconsistencies),
            "goals": [asdict(goal) for goal in self.goals],
            "shortages": [asdict(short) | {"week": str(short.week)} for short in self.shortages],
            "plan": [
                {
                    "show": h.show,
                    "week": str(h.week),
                    "seconds": h.seconds,
                    "units": h.units,
                    "dollars": h.dollars,
                }
                for h in self.holdings
            ],
            "options": [
                {"name": option.name, **self._totals(option.holdings), "goals_missed": option.goals_missed}
                | {"changes": self._changes(option)}
                for option in self.options
            ],
        }

    def _changes(self, option: Alternative) -> list[dict[str, Any]]:
        change = _by_slot(option.holdings)
        change.subtract(_by_slot(self.holdings))
        return [
            {"show": show, "week": str(week), "seconds": seconds, "units": units}
            for (show, week, seconds), units in sorted(change.items())
            if units
        ]

    def _tables(self) -> Iterator[PlanningTable]:
        yield self._shows_by_weeks()
        yield PlanningTable(
            "Totals", ["", *_TOTALS], [[name, *self._totals(part).values()] for name, part in self._parts()]
        )
        yield PlanningTable(
            "Goals against results",
            ["Goal", "Measure", "Wanted", "From", "To", "Result", "Outcome"],
            [[g.goal, g.measure, g.wanted, g.low, g.high, g.result, g.remark] for g in self.goals],
        )
        yield PlanningTable(
            "Inventory short",
            ["Show", "Week", "30-second units", "Breaks free of rivals"],
            [[short.show, str(short.week), short.units, short.breaks] for short in self.shortages],
            note="The least that would bring the goals within reach. Other weeks or shows may do as well.",
        )
        yield PlanningTable(
            "Options",
            ["Option", *_TOTALS, "Goals missed"],
            [[o.name, *self._totals(o.holdings).values(), o.goals_missed] for o in self.options],
        )
        yield PlanningTable(
            "Changes for each option",
            ["Option", "Show", "Week", "Length", "Commercials"],
            [[option.name, *change.values()] for option in self.options for change in self._changes(option)],
        )

    def _parts(self) -> Iterator[tuple[str, Sequence[Holding]]]:
        yield "Whole plan", self.holdings
        if len(self.request.quarters) > 1:
            for quarter in self.request.quarters:
                yield quarter.name, [h for h in self.holdings if h.week in quarter.span]
        for show in dict.fromkeys(h.show for h in self.holdings):
            yield show, [h for h in self.holdings if h.show == show]

    def _shows_by_weeks(self) -> PlanningTable:
        units, weeks = _by_slot(self.holdings), sorted({h.week for h in self.holdings})
        lines = sorted({(h.show, h.seconds) for h in self.holdings}, key=lambda line: (line[0], -line[1]))
        counts = [(show, length, [units[show, week, length] for week in weeks]) for show, length in lines]
        for length in sorted({length for _, length in lines}, reverse=True):
            shows = [show for show, own in lines if own == length]
            counts.append(
                ("All shows", length, [sum(units[show, w, length] for show in shows) for w in weeks])
            )
        rows: list[list[Any]] = [
            [show, length, *(n or None for n in row), sum(row)] for show, length, row in counts
        ]
        return PlanningTable("Shows by weeks", ["Show", "Length", *map(str, weeks), "Total"], rows)

    def _offer(self) -> Offer:
        request, totals = self.request, self._totals(self.holdings)
        weeks = [holding.week for holding in self.holdings]
        deal = Deal(
            id=request.deal,
            demo=request.demo,
            cpm=totals["cpm"] or 0,
            guaranteed=True,
            guarantee=totals["impressions"],
            first_date=max(request.first_date, min(weeks)),
            last_date=min(request.last_date, max(weeks) + dt.timedelta(days=6)),
            units=totals["units"],
        )
        return Offer(deal, self.holdings)
