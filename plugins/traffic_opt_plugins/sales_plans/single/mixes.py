"""The tables `shows`, `lengths`, `weeks` and `quarters`, and what is inconsistent in them."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from traffic_opt.api import SECOND
from traffic_opt.tables import Column, Row, TableFolder
from traffic_opt_plugins.sales_plans.inputs import Market, amount, cells, monday, percent
from traffic_opt_plugins.sales_plans.inputs.market import MOST_UNITS
from traffic_opt_plugins.sales_plans.single.form import Form, parse_basis
from traffic_opt_plugins.sales_plans.single.request import K, Mix, Quarter, Share, Target, spelt

_SHARE = [Column("percent", ["%", "share", "weight", "mix"]), Column("tolerance")]
_CAP = Column("cap", ["weekly cap", "max per week"])
_KEYS = {"show": ["program"], "week": ["week of", "date"], "length": ["seconds", "unit length"]}
_QUARTERS = [
    Column("quarter", ["name"], required=True),
    Column("first_date", ["first week", "start", "from"], required=True),
    Column("last_date", ["last week", "end", "to"], required=True),
    Column("target"),
    Column("budget"),
    Column("basis"),
    Column("tolerance"),
]
LONGEST_SECONDS = 1800
WHOLE_FLIGHT = "the flight"


def seconds_in(row: Row) -> int:
    seconds, rest = divmod(row.need(row.length, "length"), SECOND)
    if rest or not 0 < seconds <= LONGEST_SECONDS:
        raise row.error("length", f"is not a whole number of seconds from 1 to {LONGEST_SECONDS}")
    return int(seconds)


class MixReader:
    """Gathers in `notes` what it had to settle."""

    def __init__(self, folder: TableFolder, form: Form, market: Market) -> None:
        self.folder, self.form, self.market = folder, form, market
        self.notes: list[str] = []
        self.show_caps: dict[str, float] = {}

    def _shares(self, kind: str, key_of: Callable[[Row], K]) -> dict[K, Share | None]:
        columns = [Column(kind, _KEYS[kind], required=True), *_SHARE, *([_CAP] if kind == "show" else [])]
        table = self.folder.optional(f"{kind}s", columns)
        if table and table.others and "percent" not in table.columns:
            raise table.error(f"the header has no column 'percent'. Is it {min(table.others.items())[1]!r}?")
        shares: dict[K, Share | None] = {}
        for row in table or ():
            key, share, tolerance = key_of(row), percent(row, "percent"), percent(row, "tolerance")
            if key in shares:
                raise row.error(kind, f"is a {kind} that has a row already")
            shares[key] = None if share is None else Share(share, *self.form.tolerance(kind, tolerance))
            if kind == "show" and (cap := amount(row, "cap", MOST_UNITS)) is not None:
                self.show_caps[str(key)] = cap
        return shares

    def _mix(self, kind: str, what: str, shares: Mapping[K, Share | None], otherwise: Iterable[K]) -> Mix[K]:
        """Shares that cannot add up to 100% are scaled, so that their proportions hold."""
        if not shares:
            return Mix(self.form.basis(kind), dict.fromkeys(otherwise))
        kept = {key: share for key, share in shares.items() if share is None or share.percent}
        total = sum(share.percent for share in kept.values() if share)
        if total > 99.99 and None in kept.values():  # nothing is left for the blanks
            kept = {key: share for key, share in kept.items() if share}
        if total and None not in kept.values() and abs(total - 100) > 0.01:
            self.notes.append(f"{what} add up to {total:g}%. They were scaled to 100%.")
            kept = {key: s and replace(s, percent=s.percent * 100 / total) for key, s in kept.items()}
        return Mix(self.form.basis(kind), kept)

    def shows(self) -> Mix[str]:
        return self._mix(
            "show", "The shows' shares", self._shares("show", self.market.show_in), self.market.shows
        )

    def lengths(self) -> Mix[int]:
        return self._mix("length", "The lengths' shares", self._shares("length", seconds_in), [30])

    def quarters(self, flight: Sequence[dt.date], totals: Sequence[Target]) -> tuple[Quarter, ...]:
        """`flight` holds the weeks between the request's dates that have inventory."""
        weights = self._shares("week", lambda row: monday(row.need(row.date, "week")))
        spans = self._spans(totals[0]) or [(WHOLE_FLIGHT, flight[0], flight[-1], None)]
        quarters = []
        for name, first, last, target in spans:
            weeks = [week for week in flight if first <= week <= last]
            shares = {week: weights.pop(week) for week in weeks if week in weights}
            if weeks:
                mix = self._mix("week", f"The weights of {name}", shares, weeks)
                quarters.append(Quarter(name, target, frozenset(weeks), mix))
            elif target and target.amount:
                self.notes.append(
                    f"{name} asks for {spelt(target.amount, target.basis)}, but has no week on sale within "
                    "the request's dates. It was left out."
                )
        if lost := sorted(week for week, share in weights.items() if share and share.percent):
            self.notes.append(
                "These weeks have a weight, but lie outside the request's dates, its quarters or the "
                f"inventory, and were left out: {', '.join(map(str, lost))}."
            )
        for total in totals:
            quarters = self._adding_up(quarters, total)
        return tuple(quarters)

    def _spans(self, total: Target) -> list[tuple[str, dt.date, dt.date, Target | None]]:
        spans: list[tuple[str, dt.date, dt.date, Target | None]] = []
        for row in self.folder.optional("quarters", _QUARTERS) or ():
            name = row.need(row.text, "quarter")
            start, end = row.need(row.date, "first_date"), row.need(row.date, "last_date")
            if end < start:
                raise row.error("last_date", "is before the first date")
            first, last = monday(start), monday(end)
            if spans and first == spans[-1][2] and start != first:  # calendar quarters share a week
                first += dt.timedelta(weeks=1)
            for other, begins, ends, _ in spans:
                if other == name or (first <= ends and begins <= last):
                    raise row.error("quarter", f"has the name, or some of the weeks, of {other!r} above")
            spans.append((name, first, last, self._target(row, total)))
        return spans

    def _target(self, row: Row, total: Target) -> Target | None:
        budget, wanted = cells.total(row, "budget"), cells.total(row, "target")
        tolerance = self.form.tolerance("quarter", percent(row, "tolerance"))
        if budget is not None and wanted is not None:
            raise row.error("target", "stands beside a budget. Give one of them.")
        if budget is not None:
            return Target("dollars", budget, *tolerance)
        if wanted is None:
            return None
        return Target(row.get("basis", parse_basis) or total.basis, wanted, *tolerance)

    def _adding_up(self, quarters: list[Quarter], total: Target) -> list[Quarter]:
        targets = {q.name: q.target for q in quarters if q.target and q.target.basis == total.basis}
        asked = sum(target.amount for target in targets.values())
        others_take_the_rest = len(targets) < len(quarters) and asked < total.amount
        if not asked or others_take_the_rest or abs(asked - total.amount) <= 1e-6 * total.amount:
            return quarters
        self.notes.append(
            f"The quarters add up to {spelt(asked, total.basis)}, and the total is "
            f"{spelt(total.amount, total.basis)}. The quarters were scaled to the total."
        )
        scaled = {name: replace(t, amount=t.amount * total.amount / asked) for name, t in targets.items()}
        return [replace(q, target=scaled.get(q.name, q.target)) for q in quarters]
