import itertools
import random

import numpy as np
import pytest

from tests.builders import FIXTURES, brk, filler, log, optimized, spot
from traffic_opt import optimize_file
from traffic_opt.api import BIN, Deal, Placed, Policy, Problem, Worth
from traffic_opt.checker import judge
from traffic_opt_plugins.break_assignment import engine
from traffic_opt_plugins.break_assignment.arrays import Seating
from traffic_opt_plugins.break_assignment.crossing import take_from
from traffic_opt_plugins.break_assignment.encoding import encode
from traffic_opt_plugins.break_assignment.search import read_out


@pytest.mark.parametrize(("case", "optimum"), [("first-or-last", 15_000), ("steep-and-flat", 20_504)])
def test_a_case_reaches_its_optimum(case, optimum):
    result = optimize_file(FIXTURES / "search" / case / "day.json", work_limit=20_000)
    assert result.after.total == pytest.approx(optimum)


def takes_them_all(spots, rules):
    """Whether the kernel finds an order for one break that takes all these spots from the bin at once."""
    day = log(brk("20:00", filler("promo", 10), length=3000), bin=spots)
    problem = Problem(day, [*rules, Worth(says="Airs", spots=day.spot_by_id, dollars={"20:00": 1})])
    s = encode(problem)
    s.run["random"] = 1
    engine.load(s, s.home_seating())
    everything = Seating(np.zeros_like(s.place_of), np.arange(len(s.items), dtype=np.int32))
    if not engine.adopt(s, np.arange(len(spots), dtype=np.int32), everything):
        return False
    lineup = read_out(problem, s).lineup
    assert lineup[BIN] == [] and judge(day, rules, lineup).violations == []
    return True


@pytest.mark.parametrize("count", [6, 14, 24, 70])
def test_position_rules_are_decided_exactly_in_a_break_of_any_size(count):
    answers = set()
    for rng in map(random.Random, range(25)):
        spots = [spot(f"s{n}", rng.choice([10, 15, 30])) for n in range(count)]
        sold = {one.id: rng.sample([1, 2, 3, -1, -2, -3], rng.randint(1, 3)) for one in rng.sample(spots, 5)}
        rules = [Placed(says="Sold", spots=[name], positions=given) for name, given in sold.items()]
        possible = any(
            len({p % (count + 1) for p in taken}) == 5 for taken in itertools.product(*sold.values())
        )
        assert takes_them_all(spots, rules) == possible
        answers.add(possible)
    assert answers == {True, False}


@pytest.mark.parametrize(("competitors", "possible"), [(13, True), (14, False)])
def test_competitors_are_spaced_out_by_every_other_item(competitors, possible):
    # Eleven plain spots and the promo can part thirteen competitors, and no more.
    spots = [spot(f"plain{n}") for n in range(11)] + [spot(f"cola{n}") for n in range(competitors)]
    colas = [one.id for one in spots[11:]]
    assert takes_them_all(spots, [Placed(says="Apart", spots=colas, not_next_to=colas)]) == possible


def test_a_spot_keeps_the_positions_of_the_break_that_it_goes_to():
    moving = spot("moving", positions={1}, positions_by_break={"21:00": {-1}})
    others = [spot(name, deal="flat", locked=name != "leaving") for name in ("leaving", "b", "c")]
    day = log(
        brk("20:00", moving, spot("a", deal="flat", locked=True)),
        brk("21:00", *others, audience=9000),
        deals=[Deal(id="D", demo="P18-49", cpm=10), Deal(id="flat", guaranteed=False)],
        policy=Policy(max_moved_share=1),
    )
    assert optimized(day).result.lineup["21:00"][-1] == "moving"


@pytest.mark.parametrize(
    ("starting_minute", "order"), [(False, ("long", "short")), (True, ("short", "long"))]
)
def test_pricing_at_the_starting_minute_changes_the_best_order(starting_minute, order):
    # The long spot pays more for each second, so it wants the whole of the first and better minute. Priced
    # at its start it has that anyway, and then the short spot can start there too.
    one = brk("20:00", spot("long", 70, deal="D"), spot("short", 20, deal="E"), audience=950)
    day = log(one, deals=[Deal(id="D", demo="P18-49", cpm=20), Deal(id="E", demo="P18-49", cpm=10)])
    minutes = {"audience_by_minute": {"P18-49": [1000, 900]}, "by_starting_minute": starting_minute}
    day = day.replace(breaks=[day.breaks[0].replace(**minutes)])
    assert optimized(day, min_gain_per_move=0).result.lineup["20:00"] == order


def test_a_spot_that_comes_back_takes_its_own_position_and_pays_for_no_reorder():
    minutes = {"audience_by_minute": {"P18-49": (1000, 1001)}}
    day = log(brk("20:00", *map(spot, "abc"), **minutes), brk("21:00", spot("x"), **minutes))
    worth = Worth(says="Airs", spots=day.spot_by_id, demo="P18-49", dollars={"20:00": 1, "21:00": 1})
    s = encode(problem := Problem(day, [worth], move_cost=5))
    s.run["random"] = 1
    # "x" has taken the first position, and not that of "c", which it replaced.
    engine.load(s, Seating(np.array([0, 0, 1, 0], np.int32), np.array([1, 2, 0, 0], np.int32)))
    take_from(s, s.home_seating().places)
    assert read_out(problem, s).lineup["20:00"] == ["a", "b", "c"]
