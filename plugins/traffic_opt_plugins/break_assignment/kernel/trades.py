"""Keeps the moves in small trades, each of which leaves every break a legal length by itself.

A move goes from one legal lineup to another. So it makes a trade, together with the earlier trades of the
items that it shifts. An item that goes back to its own break leaves its trade, which is how trades shrink.
"""

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import inlined, outlined


@inlined
def _mark_joined(s: Arrays, mark: int) -> None:
    for index in range(s.run[0].size):
        step = s.move[index]
        if step.source != step.target:
            s.joined[s.trade_of[step.item]] = mark
    s.joined[0] = 0


@outlined
def join_trades(s: Arrays) -> bool:
    """Make one trade of all that the move touches, unless that is too large. Its items have been shifted."""
    run = s.run[0]
    # An item that only now leaves its break takes part under a name of its own, which no trade has.
    for index in range(run.size):
        step = s.move[index]
        if step.source != step.target and not s.trade_of[step.item]:
            s.trade_of[step.item] = step.item + 1
    _mark_joined(s, 1)
    size = 0
    name = 0
    for item in range(run.item_count):
        if s.joined[s.trade_of[item]] and s.place_of[item] != s.items[item].home:
            size += 1
            name = name or item + 1
    if size > run.most_changes:
        _mark_joined(s, 0)
        for index in range(run.size):
            if s.move[index].source == s.items[s.move[index].item].home:
                s.trade_of[s.move[index].item] = 0
        return False
    for item in range(run.item_count):
        if s.joined[s.trade_of[item]]:
            s.trade_of[item] = name if s.place_of[item] != s.items[item].home else 0
    for trade in range(run.item_count + 1):
        s.joined[trade] = 0
    return True
