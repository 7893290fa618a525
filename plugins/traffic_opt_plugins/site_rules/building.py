"""Turns one rule into constraints."""

from collections.abc import Callable, Iterator, Mapping
from itertools import groupby
from typing import Any

from traffic_opt.api import (
    MINUTE,
    Apart,
    AtMost,
    Constraint,
    Crowding,
    Linked,
    Log,
    OnlyIn,
    Placed,
    Site,
    Worth,
    by_clock_hour,
    name_key,
)
from traffic_opt_plugins.site_rules.forms import Bonus, Crowd, Distance, Floor, Limit, Pairing, Rivals, Rule
from traffic_opt_plugins.site_rules.pairing import Ids, Matchmaker, across, disjoint
from traffic_opt_plugins.site_rules.selecting import Selection


def _periods(log: Log, per: str) -> list[list[str]]:
    """A program is one airing: its breaks in a row. A title is all of its airings.

    A break between programs belongs to none.
    """
    if per == "hour":
        return [[brk.id for brk in hour] for hour in log.breaks_by_hour().values()]
    if per == "title":
        titles: dict[str, list[str]] = {}
        for brk in (brk for brk in log.breaks if brk.program.strip()):
            titles.setdefault(name_key(brk.program), []).append(brk.id)
        return list(titles.values())
    keys: Mapping[str, Callable[[Any], object]] = {
        "break": lambda brk: brk.id,
        "program": lambda brk: name_key(brk.program),
        "day": lambda brk: log.day.date_at(brk.start),
    }
    breaks = [brk for brk in log.breaks if per != "program" or brk.program.strip()]
    return [[brk.id for brk in run] for _, run in groupby(breaks, keys[per])]


class Builder:
    def __init__(self, rule: Rule, selection: Selection, site: Site) -> None:
        self.site = site
        self.rule, self.select, self.log = rule, selection, selection.log
        self.spots = selection.spots("spots", rule.spots)
        # What a contract joins, a site's rule does not part.
        self.exempt = [(link.first, link.second) for link in self.log.whole_links]

    def constraints(self) -> Iterator[Constraint]:
        rule = self.rule
        if rule.at_most:
            yield from self._at_most(rule.at_most)
        elif rule.at_least:
            yield from self._at_least(rule.at_least)
        elif rule.apart:
            yield from self._apart(rule.apart)
        elif rule.linked:
            yield from self._linked(rule.linked)
        elif rule.not_next_to:
            breaks = self._scope()
            for value, spots, others in self._opposed("not_next_to", rule.not_next_to):
                yield Placed(
                    **self._terms(value), spots=spots, not_next_to=others, exempt=self.exempt, breaks=breaks
                )
        elif rule.position:
            yield Placed(**self._terms(), spots=self.spots, positions=rule.position, breaks=self._scope())
        elif rule.never_moved:
            yield from self._never_moved()
        elif rule.worth:
            yield self._worth(rule.worth)
        elif rule.crowding:
            yield from self._crowding(rule.crowding)
        else:
            yield OnlyIn(**self._terms(), spots=self.spots, breaks=self._open_breaks())

    def _terms(self, value: str = "") -> dict[str, Any]:
        return self.rule.words(value) | {"penalty": self.rule.penalty}

    def _scope(self) -> Ids | None:
        return None if self.rule.breaks is None else self.select.breaks("in", self.rule.breaks)

    def _open_breaks(self) -> Ids:
        if self.rule.only_in is not None:
            return self.select.breaks("only_in", self.rule.only_in)
        if self.rule.not_in is not None:
            return frozenset(self.log.break_by_id) - self.select.breaks("not_in", self.rule.not_in)
        barred = self.select.breaks("not_in_or_next_to", self.rule.not_in_or_next_to)
        return frozenset(self.log.break_by_id) - self.log.with_neighbors(barred)

    def _never_moved(self) -> Iterator[Constraint]:
        """Each keeps its break, and its time in it. A spot in the bin has neither yet."""
        for brk in self.log.breaks:
            before = 0
            for item in brk.items:
                if item in self.spots:
                    yield OnlyIn(**self._terms(), spots=[item], breaks=[brk.id], must_air=True)
                    yield Placed(**self._terms(), spots=[item], time_before=before, breaks=[brk.id])
                before += self.log.item_by_id[item].length

    def _at_most(self, form: Limit) -> Iterator[Constraint]:
        breaks = self.select.breaks("at_most.in", form.breaks)
        groups = [held for period in _periods(self.log, form.per) if (held := breaks.intersection(period))]
        if breaks and not groups:
            self.select.doubts.append("none of its breaks has a program")
        timed = form.spots is None
        limit = form.size
        for value, spots in self.select.by_value("at_most.each", form.each, self.spots).items():
            most = sum(self.log.spot_by_id[spot].length for spot in spots) if timed else len(spots)
            if groups and most > limit:
                cap = AtMost(
                    **self._terms(value),
                    spots=spots,
                    groups=groups,
                    limit=limit,
                    counting="time" if timed else "spots",
                )
                yield from by_clock_hour(cap, self.log, self.site) if timed and form.per == "hour" else [cap]

    def _at_least(self, form: Floor) -> Iterator[Constraint]:
        """A day that is short freezes nothing, since that would keep it short."""
        breaks = self.select.breaks("at_least.in", form.breaks)
        groups = [held for period in _periods(self.log, "day") if (held := breaks.intersection(period))]
        timed = form.spots is None
        for value, spots in self.select.by_value("at_least.each", form.each, self.spots).items():
            most = sum(self.log.spot_by_id[spot].length for spot in spots) if timed else len(spots)
            if groups and spots:
                yield AtMost(
                    **self._terms(value),
                    spots=spots,
                    groups=groups,
                    at_least=form.size,
                    limit=max(most, form.size),
                    counting="time" if timed else "spots",
                    freezes=False,
                )

    def _opposed(self, key: str, form: Rivals) -> Iterator[tuple[str, Ids, Ids]]:
        others = self.spots if form.others is None else self.select.spots(f"{key}.others", form.others)
        everyone = self.spots | others
        groups = self.select.by_value(f"{key}.same", form.same, everyone)
        sides = disjoint(list(self.select.by_value(f"{key}.different", form.different, everyone).values()))
        for value, group in groups.items():
            ones, twos = group & self.spots, group & others
            if form.different:
                for block in across(ones, twos, [held for side in sides if (held := side & group)]):
                    yield value, *block
            elif ones and twos and len(group) > 1:
                yield value, ones, twos

    def _apart(self, form: Distance) -> Iterator[Constraint]:
        for value, spots, others in self._opposed("apart", form):
            yield Apart(
                **self._terms(value),
                spots=spots,
                others=others,
                gap=round(form.minutes * MINUTE),
                breaks_between=form.breaks,
                exempt=self.exempt,
            )

    def _linked(self, form: Pairing) -> Iterator[Constraint]:
        seconds = self.spots if form.second is None else self.select.spots("linked.second", form.second)
        matchmaker = Matchmaker(self.log, consecutive=form.kind == "consecutive")
        for value, group in self.select.by_value("linked.same", form.same, self.spots | seconds).items():
            for first, second in matchmaker.pairs(group & self.spots, group & seconds):
                yield Linked(**self._terms(value), kind=form.kind, first=first, second=second)
        if single := sorted((self.spots | seconds) - matchmaker.taken):
            more = f", and neither have {len(single) - 1} more" if single[1:] else ""
            self.select.doubts.append(f"spot {single[0]} has no partner{more}")

    def _worth(self, form: Bonus) -> Constraint:
        dollars = dict.fromkeys(sorted(self.select.breaks("worth.in", form.breaks)), form.dollars)
        return Worth(
            **self.rule.words(), spots=self.spots, dollars=dollars, per_30_seconds=form.per_30_seconds
        )

    def _crowding(self, form: Crowd) -> Iterator[Constraint]:
        for value, spots in self.select.by_value("crowding.each", form.each, self.spots).items():
            if len(spots) > 1:
                yield Crowding(**self.rule.words(value), spots=spots, share=form.share)
