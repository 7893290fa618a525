"""Constraints on the order inside a break: `Placed`, and the order that `Linked` asks for."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from traffic_opt.api import Linked, Placed
from traffic_opt_plugins.break_assignment import records
from traffic_opt_plugins.break_assignment.encoding.draft import Draft, cost_of
from traffic_opt_plugins.break_assignment.records import END, HARD, NOWHERE, ORDER_RULE, STANDS

LINK_KINDS = {"piggyback": records.PIGGYBACK, "sandwich": records.SANDWICH, "bookend": records.BOOKEND}


class Rule(NamedTuple):
    """An `ORDER_RULE`."""

    cost: int
    from_front: int = 0
    from_back: int = 0
    time_before: int = -1
    time_after: int = -1
    kind: int = STANDS
    other: int = NOWHERE


Demand = tuple[int, Rule, Collection[int] | None]
"""An item, its rule, and the breaks in which that holds; None is all."""


def _placed(draft: Draft, placed: Placed) -> Iterator[Demand]:
    timing = Rule(
        cost_of(placed.penalty),
        time_before=-1 if placed.time_before is None else placed.time_before,
        time_after=-1 if placed.time_after is None else placed.time_after,
    )
    whole = timing._replace(
        from_front=sum(1 << position for position in set(placed.positions) if position > 0),
        from_back=sum(1 << -position for position in set(placed.positions) if position < 0),
    )
    breaks = None if placed.breaks is None else draft.place_numbers(placed.breaks)
    for item in draft.numbers(placed.spots):
        rule = whole if draft.items["paid"][item] else timing
        if rule != Rule(rule.cost):
            yield item, rule, breaks


def _linked(draft: Draft, link: Linked) -> Iterator[Demand]:
    """The second spot holds the rule."""
    first, second = draft.item_number[link.first], draft.item_number[link.second]
    if link.kind in LINK_KINDS:
        draft.items["ordered"][first] = 1
        draft.seats["kin"][first] = -1 - first  # no other item can stand in for it
        yield second, Rule(cost_of(link.penalty), kind=LINK_KINDS[link.kind], other=first), None
    if link.kind == "bookend" and link.penalty is None:  # implied, but it books the two positions
        yield first, Rule(HARD, from_front=1 << 1), None
        yield second, Rule(HARD, from_back=1 << 1), None


def _frozen_positions(draft: Draft, swings: NDArray[np.float64]) -> Iterator[Demand]:
    """Ordering keeps a frozen spot in position, so the search must not count on a gain from shifting it."""
    log, frozen = draft.problem.log, draft.problem.frozen
    for place in np.flatnonzero(swings).tolist():
        spots = [item for item in log.breaks[place].items if item in log.spot_by_id]
        for position, spot in enumerate(spots[: records.MAX_POSITION], 1):
            if spot in frozen:
                yield draft.item_number[spot], Rule(int(swings[place]), from_front=1 << position), [place]


def encode_order_rules(
    draft: Draft, placements: int, swings: NDArray[np.float64]
) -> tuple[NDArray[np.int32], NDArray[Any]]:
    """Where each placement's list of rules starts, and the lists. Equal lists are stored once."""
    demands = [one for placed in draft.constraints(Placed) for one in _placed(draft, placed)]
    demands += [one for link in draft.constraints(Linked) for one in _linked(draft, link)]
    everywhere: dict[int, list[Rule]] = defaultdict(list)
    in_one_break: dict[tuple[int, int], list[Rule]] = defaultdict(list)
    for item, rule, breaks in (*demands, *_frozen_positions(draft, swings)):
        draft.items["ordered"][item] = 1
        if breaks is None:
            everywhere[item].append(rule)
        for place in breaks or ():
            in_one_break[item, place].append(rule)

    rules = [Rule(0, kind=END)]
    starts: dict[tuple[Rule, ...], int] = {}

    def start_of(*listed: Rule) -> int:
        if listed not in starts:
            starts[listed] = len(rules)
            rules.extend((*listed, rules[0]))
        return starts[listed]

    rules_at = np.zeros(placements, np.int32)
    spans = draft.items[["row", "first", "last"]].tolist()
    for item, general in everywhere.items():
        row, first, last = spans[item]
        rules_at[row : row + last - first + 1] = start_of(*general)
    for (item, place), special in in_one_break.items():
        row, first, last = spans[item]
        if first <= place <= last:
            rules_at[row + place - first] = start_of(*everywhere.get(item, ()), *special)
    return rules_at, np.array(list(map(tuple, rules)), ORDER_RULE)
