"""Makes an hourly cap count the seconds that air in each clock hour.

A constraint counts whole breaks, but how much of a break airs before the hour depends on its order. So a
break that crosses the hour is counted at the most that any order could put there.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate

from traffic_opt.base.clock import HOUR, Ticks, format_length
from traffic_opt.model import Break, Log
from traffic_opt.model.constraints import AtMost, Constraint, OnlyIn, Placed
from traffic_opt.settings.site import Site


@dataclass(frozen=True)
class _Part:
    """What an hour has of one break."""

    break_id: str
    crosses: bool
    span: Ticks
    """The break's time that lies in the hour."""
    offsets: dict[str, Ticks]
    """Where each capped spot starts in the break."""
    held: Ticks
    """Of capped spots, in the whole break."""
    aired: Ticks
    """Of those, in the hour."""
    earlier: Ticks
    """What capped spots must fill before any of them can reach the hour."""

    @property
    def counts_as_full(self) -> bool:
        return self.crosses and self.held - self.earlier >= self.span

    @property
    def most(self) -> Ticks:
        """In the hour, in the worst order."""
        return self.span if self.counts_as_full else max(self.held - self.earlier, 0)


def _parts(log: Log, brk: Break, capped: frozenset[str], visitors: Ticks) -> Iterator[tuple[int, _Part]]:
    """By hour. `visitors` is the length of the uncapped items that could move into the break."""
    lengths = {item: log.item_by_id[item].length for item in brk.items}
    starts = zip(brk.items, accumulate(lengths.values(), initial=0), strict=False)
    offsets = {item: start for item, start in starts if item in capped}
    held, content = sum(lengths[item] for item in offsets), sum(lengths.values())
    size = max(brk.length, content, 1)
    hours = range(brk.start // HOUR, (brk.start + size - 1) // HOUR + 1)
    for hour in hours:
        opens, closes = max(hour * HOUR - brk.start, 0), min((hour + 1) * HOUR - brk.start, size)
        aired = sum(max(min(at + lengths[item], closes) - max(at, opens), 0) for item, at in offsets.items())
        earlier = max(opens - (content - held) - visitors, 0)
        yield hour, _Part(brk.id, len(hours) > 1, closes - opens, offsets, held, aired, earlier)


def _safe_limits(parts: list[_Part], limit: Ticks) -> Iterator[tuple[list[str], Ticks]]:
    """Groups of breaks, with limits that keep the hour's cap in any order."""
    room = limit - sum(part.span for part in parts if part.counts_as_full)
    counted = [part for part in parts if not part.counts_as_full]
    yield [part.break_id for part in counted], room + sum(part.earlier for part in counted)
    if any(part.earlier for part in counted):  # time that a break leaves unused before the hour is no credit
        yield [part.break_id for part in counted if not part.earlier], room


def _as_it_stands(cap: AtMost, parts: list[_Part], limit: Ticks) -> Iterator[Constraint]:
    """An exact count, which stays true under a hard cap because the crossing breaks keep their spots."""
    outside = sum(part.held - part.aired for part in parts)
    says = f"{cap.says}, plus {format_length(outside)} that air outside the hour" if outside else cap.says
    yield replace(cap, says=says, groups=[[part.break_id for part in parts]], limit=limit + outside)
    says = f"{cap.says}, so a break that crosses a full hour keeps its spots"
    for part in parts if cap.penalty is None else ():
        if part.crosses:
            yield replace(cap, says=says, groups=[[part.break_id]], limit=part.held)
            yield OnlyIn(rule=cap.rule, says=says, spots=part.offsets, breaks=[part.break_id], must_air=True)
            for spot, offset in part.offsets.items():
                yield Placed(rule=cap.rule, says=says, spots=[spot], time_before=offset)


def by_clock_hour(cap: AtMost, log: Log, site: Site) -> Iterator[Constraint]:
    """Constraints in place of `cap`, a limit on time whose groups are the breaks that start in each hour."""
    if cap.counting != "time" or not isinstance(limit := cap.limit, int) or cap.at_least or cap.count_once:
        raise ValueError('by_clock_hour takes one limit, with counting="time" and nothing else')
    if not site.split_breaks_at_the_hour:
        yield cap
        return
    capped, breaks = frozenset(cap.spots), {place for group in cap.groups for place in group}
    movable = (*log.spots, *(log.fillers if site.allow.filler_trades else ()))
    visitors = sum(item.length for item in movable if item.id not in capped)
    hours: dict[int, list[_Part]] = {}
    for brk in log.breaks:
        for hour, part in _parts(log, brk, capped, visitors) if brk.id in breaks else ():
            hours.setdefault(hour, []).append(part)
    limits: list[tuple[list[str], Ticks]] = []
    for parts in hours.values():
        fits = cap.penalty is None and sum(part.most for part in parts) <= limit
        if fits or not any(part.crosses for part in parts):
            limits += [(group, most) for group, most in _safe_limits(parts, limit) if group]
        else:
            yield from _as_it_stands(cap, parts, limit)
    yield replace(cap, groups=[group for group, _ in limits], limit=[most for _, most in limits])
