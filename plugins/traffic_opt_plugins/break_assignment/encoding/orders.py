"""Constraints on the order inside a break: `Placed`, and the order that `Linked` asks for."""

from collections.abc import Collection, Iterator
from typing import Any

from numpy.typing import NDArray

from traffic_opt.api import Linked, Placed
from traffic_opt_plugins.break_assignment import arrays
from traffic_opt_plugins.break_assignment.arrays import HARD, NOT_NEXT_TO, NOWHERE, ORDER_RULE, STANDS
from traffic_opt_plugins.break_assignment.encoding.draft import Draft, cost_of

LINK_KINDS = {"piggyback": arrays.PIGGYBACK, "sandwich": arrays.SANDWICH, "bookend": arrays.BOOKEND}
Row = tuple[int, ...]


def _stands(item: int, cost: int, positions: Collection[int], before: int | None, after: int | None) -> Row:
    front, back = (sum(1 << abs(p) for p in set(positions) if p * sign > 0) for sign in (1, -1))
    return (
        item,
        cost,
        front,
        back,
        -1 if before is None else before,
        -1 if after is None else after,
        STANDS,
        NOWHERE,
    )


def _relates(item: int, cost: int, kind: int, other: int) -> Row:
    return item, cost, 0, 0, -1, -1, kind, other


def _placed(draft: Draft, placed: Placed) -> Iterator[Row]:
    cost, items = cost_of(placed.penalty), draft.numbers(placed.spots)
    for item in items:
        positions = placed.positions if draft.items[item]["paid"] else ()
        if positions or placed.time_before is not None or placed.time_after is not None:
            yield _stands(item, cost, positions, placed.time_before, placed.time_after)
    if others := draft.numbers(placed.not_next_to):
        first, last = draft.items["first"].tolist(), draft.items["last"].tolist()
        pairs = {
            (min(one, two), max(one, two))
            for one in items
            for two in others
            if one != two and first[one] <= last[two] and first[two] <= last[one]
        }
        for one, two in sorted(pairs - {tuple(draft.numbers(pair)) for pair in placed.exempt}):
            yield _relates(one, cost, NOT_NEXT_TO, two)
            yield _relates(two, cost, NOT_NEXT_TO, one)


def _linked(draft: Draft, link: Linked) -> Iterator[Row]:
    first, second = draft.item_number[link.first], draft.item_number[link.second]
    if link.kind in LINK_KINDS:
        draft.items["ordered"][first] = 1
        yield _relates(second, cost_of(link.penalty), LINK_KINDS[link.kind], first)
    if link.kind == "bookend" and link.penalty is None:  # implied, but it ends a hopeless order early
        yield _stands(first, HARD, [1], None, None)


def encode_order_rules(draft: Draft) -> NDArray[Any]:
    rows = [row for placed in draft.constraints(Placed) for row in _placed(draft, placed)]
    rows += [row for link in draft.constraints(Linked) for row in _linked(draft, link)]
    rows.sort(key=lambda row: row[-2] == NOT_NEXT_TO)  # last, where a look ahead can stop
    draft.items["ordered"][[row[0] for row in rows]] = 1
    return draft.pack_rows("order_rules", rows, ORDER_RULE)
