import itertools
import random

import pytest

from traffic_opt.model.make_goods import MakeGoodChoice, MakeGoodLimit, MakeGoodProblem
from traffic_opt_plugins.make_good_offers import Settings, choose_make_goods, together


def invented(seed, deals, shows):
    chance = random.Random(seed)
    cells = [(deal, show) for deal in range(deals) for show in range(shows) if chance.random() < 0.7]
    choices = [
        MakeGoodChoice(str(deal), chance.uniform(50, 400), chance.uniform(50, 400), 2, 0, after_flight=False)
        for deal, _ in cells
    ]
    limits = [
        MakeGoodLimit({at: 1 for at, cell in enumerate(cells) if cell[1] == show}, chance.randint(1, 3))
        for show in range(shows)
    ]
    return MakeGoodProblem(choices, limits, {str(deal): chance.uniform(400, 900) for deal in range(deals)})


def gain(problem, units):
    """None if it breaks a limit."""
    cleared = dict.fromkeys(problem.owed, 0)
    for at, count in units.items():
        cleared[problem.choices[at].deal] += count * problem.choices[at].liability
    taken = [(sum(units.get(at, 0) for at in limit.amounts), limit.most) for limit in problem.limits]
    if any(
        have > most for have, most in (*taken, *zip(cleared.values(), problem.owed.values(), strict=True))
    ):
        return None
    return sum(
        problem.choices[at].liability ** 2 * count / _cost(problem.choices[at]) for at, count in units.items()
    )


def _cost(choice):
    return choice.liability + 0.1 * choice.saleable_value


def test_the_deal_with_one_show_gets_it_where_the_baseline_gives_it_away():
    # Large could take either show, and Small only the cheap one.
    choices = [("Large", 100, 10), ("Large", 100, 20), ("Small", 90, 10)]
    problem = MakeGoodProblem(
        [MakeGoodChoice(*choice, 1, 0, after_flight=False) for choice in choices],
        [MakeGoodLimit({0: 1, 2: 1}, 1)],
        {"Large": 150, "Small": 90},
    )
    assert choose_make_goods(problem, Settings(method="greedy")) == {0: 1}
    assert choose_make_goods(problem, Settings()) == {1: 1, 2: 1}


@pytest.mark.parametrize("seed", range(5))
def test_a_small_problem_is_solved_as_well_as_by_trying_everything(seed):
    problem = invented(seed, 3, 3)
    tries = itertools.product(range(3), repeat=len(problem.choices))
    best = max(gain(problem, dict(enumerate(units))) or 0 for units in tries)
    assert gain(problem, choose_make_goods(problem, Settings())) == pytest.approx(best, rel=1e-3)


def test_a_problem_too_large_for_scip_keeps_its_limits_and_beats_the_baseline(monkeypatch):
    monkeypatch.setattr(together, "MOST_FOR_SCIP", 0)
    problem = invented(1, 40, 50)
    greedy, best = (choose_make_goods(problem, Settings(method=name)) for name in ("greedy", "or-tools"))
    assert gain(problem, best) > gain(problem, greedy)
