from collections import Counter
from dataclasses import replace

import pytest

from tests.builders import plugins
from tests.random_days import random_day
from traffic_opt.api import BIN, Budget
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt_plugins.break_assignment.engine import make_ready
from traffic_opt_plugins.break_assignment.search import search


@pytest.mark.parametrize("seed", [0, 3, 6, 9])  # timed logs, whose breaks keep their exact lengths
def test_every_move_is_in_one_small_trade_that_keeps_each_breaks_length(seed):
    day, site = random_day(seed, breaks=20)
    precheck = Precheck.of(day, plugins(**site))
    make_ready(budget := Budget(work=100_000))
    found = search(replace(precheck.problem(precheck.frozen(), 1.0), most_changes=5), budget, 2).lineup
    place = {item: at for at, items in found.items() for item in items}
    moved = [item for item in place if place[item] != day.place_of[item]]
    assert len(moved) > 10 and sorted(item for trade in found.trades for item in trade) == sorted(moved)
    for trade in found.trades:
        longer = Counter()
        for item in trade:
            longer[place[item]] += day.item_by_id[item].length
            longer[day.place_of[item]] -= day.item_by_id[item].length
        assert len(trade) <= 5 and not any(ticks for at, ticks in longer.items() if at != BIN)
