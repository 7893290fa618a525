"""An hourly cap, against a count of every second in every arrangement."""

import itertools
import random
from collections import Counter

import pytest

from tests.builders import brk, broken_rules, filler, log, plugins, spot
from traffic_opt.api import BIN, HOUR, SECOND, AtMost, Site, by_clock_hour
from traffic_opt.checker import judge
from traffic_opt.optimizer.precheck import Precheck


def fullest_hour(day, lineup, capped):
    seconds = Counter()
    for one in day.breaks:
        at = one.start
        for item in lineup[one.id]:
            end = at + day.item_by_id[item].length
            seconds.update(tick // HOUR for tick in range(at, end, SECOND) if item in capped)
            at = end
    return max(seconds.values(), default=0)


def arrangements(day):
    for order in itertools.permutations(day.item_by_id):
        for first, second in itertools.combinations_with_replacement(range(len(order) + 1), 2):
            lineup = dict(
                zip(day.break_by_id, (order[:first], order[first:second], order[second:]), strict=True)
            )
            if all(sum(day.item_by_id[i].length for i in lineup[b.id]) <= b.length for b in day.breaks):
                yield lineup | {BIN: ()}


@pytest.mark.parametrize("seed", range(40))
def test_no_arrangement_that_passes_is_over_the_cap_and_the_original_is_judged_exactly(seed):
    chance = random.Random(seed)
    items = [chance.choice([spot, spot, spot, filler])(name, chance.choice([15, 30])) for name in "abcd"]
    cuts = sorted(chance.choices(range(5), k=2))
    starts = (
        "20:10",
        chance.choice(["20:59:15", "20:59:30", "20:59:50"]),
        chance.choice(["21:30", "21:59:40"]),
    )
    held = (items[: cuts[0]], items[cuts[0] : cuts[1]], items[cuts[1] :])
    day = log(*(brk(start, *own, length=120) for start, own in zip(starts, held, strict=True)))
    capped, limit = set(list(day.spot_by_id)[seed % 2 :]), chance.choice([30, 45, 60])
    cap = AtMost(says="Cap", spots=capped, groups=[day.break_by_id], limit=limit * SECOND, counting="time")
    constraints = list(by_clock_hour(cap, day, Site(allow={"filler_trades": True})))
    assert bool(judge(day, constraints).violations) == (fullest_hour(day, day.lineup, capped) > limit)
    for lineup in arrangements(day):
        assert judge(day, constraints, lineup).violations or fullest_hour(day, lineup, capped) <= limit


def test_the_built_in_cap_splits_a_break_unless_the_site_says_not_to():
    day = log(brk("20:59:30", spot("a"), spot("b")), brk("21:30", spot("c"), spot("d")))
    cap = {"hourly_cap": {"max_seconds": 60}}
    (found,) = Precheck.of(day, plugins(plugins=cap)).findings
    assert "plus 30 s that air outside the hour, but there are 120 s" in found.message
    assert broken_rules(day, plugins=cap, split_breaks_at_the_hour=False) == []


def test_a_soft_cap_charges_for_the_seconds_in_the_hour():
    day = log(brk("20:59:30", spot("a"), spot("b")), brk("21:30", spot("c"), spot("d")))
    rule = {"name": "minutes", "penalty": 2, "at_most": {"seconds": 60, "per": "hour"}}
    assert Precheck.of(day, plugins(rules=[rule])).verdict.score.penalties["minutes"] == 2 * 30


def test_only_a_limit_on_time_can_be_split():
    with pytest.raises(ValueError, match='counting="time"'):
        list(by_clock_hour(AtMost(says="Cap", spots=[], groups=[], limit=1), log(), Site()))
