"""Keeps part of a trade that is too large to give up whole, as a day file's may be. No move is added."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from traffic_opt.model.constraints import AtMost, Constraint, OnlyIn, Worth
from traffic_opt.model.trades import Trade
from traffic_opt.optimizer.review.revision import Revision
from traffic_opt.optimizer.run import Run
from traffic_opt.optimizer.trades.holding import as_in, moved_by

SEEN = "A move that staff have seen"


def _either(places: Mapping[str, str], others: Mapping[str, str]) -> list[Constraint]:
    return [
        OnlyIn(says=SEEN, spots=[item], breaks={at, others[item]}, must_air=True)
        for item, at in places.items()
    ]


def salvage(revision: Revision, dropped: Sequence[Trade]) -> None:
    """Make those of the dropped trades' moves that still hold and pay."""
    if any(map(revision.is_large, dropped)):
        places = {item: place for trade in dropped for item, (place, _) in trade.slots.items()}
        run = revision.further(places)
        run.steering = _either(places, run.log.place_of)
        revision.search(run, None, new=False)


def send_home(revision: Revision, items: Collection[str]) -> None:
    """Take these items out of the large trades, with as few other moves as must be undone for that."""
    held = revision.hold()
    start = held.gate.start.layout
    homes = {
        item: start.place[item]
        for one in held.trades
        if revision.is_large(one)
        for item in moved_by(one, start)
    }
    if not (wanted := [item for item in items if item in homes]):
        return
    gate = held.gate.going_on(held.verdict, (item for item in revision.log.item_by_id if item not in homes))
    # Going home counts as a move in this search, but takes none from a limit on moves.
    free = gate.precheck.without(lambda one: isinstance(one, AtMost) and one.counting == "moves")
    run = Run(replace(gate, precheck=free, constraints=free.constraints, forced=True), revision.budget)
    run.move_price, run.most_changes = revision.mean_value(), None
    dollars = len(homes) * run.move_price
    run.steering = [
        *_either(homes, run.log.place_of),
        *(Worth(says=SEEN, spots=[item], dollars={homes[item]: dollars}) for item in wanted),
    ]
    revision.trades = [
        trade.replace(items=[item for item in trade.items if item in trade.slots or item in trade.copies])
        for trade in as_in(run.best().layout.lineup, held.trades, start)
    ]
