"""Promises 1 to 3 of docs/contributing/architecture.md, on seeded days that break their own rules."""

from collections import Counter

import pytest

from tests.builders import broken_rules, optimized
from tests.random_days import random_day, random_rule
from traffic_opt.api import BIN


def times(day):
    starts = {}
    for brk in day.breaks:
        at = brk.start
        for item in brk.items:
            starts[item], at = at, at + day.item_by_id[item].length
        starts[brk.id] = at
    return starts


@pytest.mark.parametrize("seed", range(60))
def test_a_result_keeps_the_promises(seed):
    (day, site), rule = random_day(seed), random_rule(seed) if seed % 2 else None
    proposal = optimized(day, rule, work=40_000, **site)
    result = proposal.result
    assert not [note for note in proposal.notes if "Warning" in note]

    assert Counter(item for items in result.lineup.values() for item in items) == Counter(
        list(day.item_by_id)
    )
    assert result.item_by_id == day.item_by_id
    assert site["allow"]["binning"] or all(day.place_of[s] == BIN for s in result.bin if s in day.spot_by_id)

    before = broken_rules(day, rule, **site)
    for name, *items in broken_rules(result, rule, **site):
        assert any(name == old and set(items) <= set(held) for old, *held in before)
    for _, *items in before:
        assert all(result.place_of[item] == day.place_of[item] for item in items)
        assert set(items) & day.spot_by_id.keys() <= proposal.frozen.keys()

    assert proposal.gain >= 0
    if day.timed:
        still = [*day.break_by_id, *(item.id for item in day.fixed_items)]
        assert [times(result)[name] for name in still] == [times(day)[name] for name in still]


def test_the_seeded_days_leave_room_to_gain():
    gains = [optimized(day, work=40_000, **site).gain for day, site in map(random_day, range(10))]
    assert min(gains) > 0
