import random

import pytest

from tests.builders import plugins
from tests.random_days import random_day, random_rule
from traffic_opt.api import BIN
from traffic_opt.checker import judge
from traffic_opt.optimizer.existing_violations import excuse
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.optimizer.trades.draft import Draft


@pytest.mark.parametrize("seed", range(12))
def test_a_draft_clashes_exactly_when_the_checker_finds_a_violation(seed):
    day, site = random_day(seed)
    precheck = Precheck.of(day, plugins(random_rule(seed), **site | {"plugins": {"repeats": {}}}))
    constraints = excuse(precheck.constraints, precheck.verdict.violations)
    draft, chance, outcomes = Draft(precheck.verdict.layout, constraints), random.Random(seed), set()
    for _ in range(150):
        one, two = chance.sample(list(day.item_by_id), 2)
        slots = {one: (day.place_of[two], chance.randrange(4)), two: (day.place_of[one], chance.randrange(4))}
        if chance.random() < 0.2:
            slots = {one: (chance.choice([BIN, day.place_of[two]]), 0)}
        draft.put(slots)
        outcomes.add(is_legal := not draft.clashes(slots))
        assert is_legal == (not judge(day, constraints, draft.lineup()).violations), slots
        draft.take_back(slots)
    assert outcomes == {True, False} and draft.lineup() == day.lineup
