"""Constraints that belong to the host, so that turning a plugin off cannot lose a spot or shift a program."""

from collections.abc import Collection, Iterable, Iterator

from traffic_opt.checker import Layout
from traffic_opt.model import BIN, Lineup, Log
from traffic_opt.model.constraints import AtMost, Constraint, OnlyIn, Placed
from traffic_opt.model.proposal import Holds
from traffic_opt.settings.site import Allow


def pin(log: Log, items: Iterable[str], rule: str, says: str, *, must_air: bool = True) -> Iterator[OnlyIn]:
    """Hold items in their original breaks, or in the bin."""
    for item in items:
        place = log.place_of[item]
        yield OnlyIn(rule=rule, says=says, spots=(item,), breaks=frozenset({place}), must_air=must_air)


def _keep_time(layout: Layout, item: str) -> Iterator[Placed]:
    log, place, before = layout.log, layout.place[item], layout.offset[item]
    neighbours, slot = layout.lineup[place], layout.slot[item]
    says = f"{layout.who(item)} keeps its place"
    opens = not any(other in log.spot_by_id for other in neighbours[:slot])
    if log.timed or log.item_by_id[item].hard_start or opens:
        yield Placed(rule="fixed_items", says=says, spots=(item,), time_before=before)
    elif not any(other in log.spot_by_id for other in neighbours[slot:]):
        after = layout.content[place] - before - log.item_by_id[item].length
        yield Placed(rule="fixed_items", says=says, spots=(item,), time_after=after)


def safeguards(log: Log, allow: Allow) -> Iterator[Constraint]:
    layout = Layout(log, log.lineup)
    fixed = sorted({i.id for i in log.fixed_items} | {i.id for i in log.item_by_id.values() if i.hard_start})
    fillers = [filler.id for filler in log.fillers if not filler.hard_start]
    resting = [] if allow.filler_trades else fillers
    yield from pin(log, fixed, "fixed_items", "Fixed items and hard starts stay")
    yield from pin(log, resting, "fixed_items", "Fillers stay", must_air=not allow.filler_drops)
    for item in layout.on_air([*fixed, *resting]):
        yield from _keep_time(layout, item)

    kept = [] if allow.binning else list(log.spot_by_id)
    yield OnlyIn(
        rule="no_binning",
        says="What is in the log stays in the log",
        spots=layout.on_air(kept + ([] if allow.filler_drops else fillers)),
        breaks=frozenset(log.break_by_id),
        must_air=True,
    )
    yield from pin(log, (f for f in fillers if log.place_of[f] == BIN), "fixed_items", "Fillers stay")
    if log.timed:
        content = [layout.content[brk.id] for brk in log.breaks]
        yield AtMost(
            rule="timing",
            says="A break keeps its exact length",
            spots=tuple(log.item_by_id),
            groups=[(brk.id,) for brk in log.breaks],
            counting="time",
            at_least=content,
            limit=[max(held, brk.length) for held, brk in zip(content, log.breaks, strict=True)],
        )


def held(log: Log, holds: Holds) -> Iterator[Constraint]:
    if holds.max_moves is not None:
        yield AtMost(
            rule="move_limit",
            says=f"Staff asked for at most {holds.max_moves} moves",
            spots=tuple(log.spot_by_id),
            groups=[(*log.break_by_id, BIN)],
            limit=holds.max_moves,
            counting="moves",
        )
    if holds.closed_breaks:
        layout, says = Layout(log, log.lineup), "A break that has aired, or is about to, stays as it is"
        inside = [item for item, place in log.place_of.items() if place in holds.closed_breaks]
        outside = [item for item, place in log.place_of.items() if place not in holds.closed_breaks]
        yield from pin(log, inside, "lock_out", says)
        for item in inside:
            yield Placed(rule="lock_out", says=says, spots=(item,), time_before=layout.offset[item])
        yield OnlyIn(
            rule="lock_out", says=says, spots=outside, breaks=log.break_by_id.keys() - holds.closed_breaks
        )


def without_lost_breaks(log: Log, lost: Collection[str]) -> tuple[Lineup, list[Constraint]]:
    """The log's lineup with the spots of these breaks in the bin, and what keeps everything out of them."""
    lineup, says = log.lineup, "A break that is lost to an overrun airs nothing"
    inside = [item for place in lost for item in lineup[place]]
    lineup[BIN] += tuple(item for item in inside if item in log.spot_by_id)
    unpaid = [item for item in inside if item not in log.spot_by_id]
    lineup |= {place: tuple(item for item in lineup[place] if item in unpaid) for place in lost}
    others = [item for item in log.item_by_id if item not in unpaid]
    shut = OnlyIn(rule="lost_break", says=says, spots=others, breaks=log.break_by_id.keys() - set(lost))
    return lineup, [shut, *pin(log, unpaid, "lost_break", says)]
