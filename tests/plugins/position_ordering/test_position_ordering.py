import random
from itertools import pairwise, permutations

import pytest

from tests.builders import brk, filler, log, spot
from traffic_opt.api import BIN, SECOND, Budget, Linked, Placed, Problem, Worth
from traffic_opt_plugins.position_ordering import Settings, order_positions, search

AT = "20:00:20"


def judge(problem, order, given):
    """Frozen positions kept and dollars, straight from the constraints' definitions; None if illegal."""
    day, dollars = problem.log, 0.0
    spots = [item for item in order if item in day.spot_by_id]
    lengths = [day.item_by_id[item].length for item in order]
    for rule in problem.constraints:
        broken = 0
        if isinstance(rule, Linked):
            broken = not {
                "piggyback": (rule.first, rule.second) in pairwise(order),
                "sandwich": spots.index(rule.second) - spots.index(rule.first) > 1,
                "bookend": (spots[0], spots[-1]) == (rule.first, rule.second),
            }[rule.kind]
        elif isinstance(rule, Placed):
            for item in rule.spots:
                at = order.index(item)
                places = {spots.index(item) + 1, spots.index(item) - len(spots)} if item in spots else ()
                broken += bool(
                    (rule.positions and places and not places & set(rule.positions))
                    or rule.time_before not in (None, sum(lengths[:at]))
                    or rule.time_after not in (None, sum(lengths[at + 1 :]))
                )
            for pair in pairwise(order):
                if pair not in rule.exempt and pair[::-1] not in rule.exempt:
                    broken += any(a in rule.spots and b in rule.not_next_to for a, b in (pair, pair[::-1]))
        else:
            for item in rule.spots:
                at = order.index(item)
                share = day.breaks[0].audience_factor(
                    rule.demo, spots.index(item) + 1, sum(lengths[:at]), lengths[at]
                )
                dollars += (
                    rule.dollars[AT] * share * (lengths[at] / 30 / SECOND if rule.per_30_seconds else 1)
                )
        if broken and rule.penalty is None:
            return None
        dollars -= broken and broken * rule.penalty
    before = [item for item in day.breaks[0].items if item in day.spot_by_id]
    kept = [one for one, other in zip(before, spots, strict=False) if one == other]
    if set(order) == set(day.breaks[0].items):
        dollars -= problem.move_cost * (len(spots) - len(kept))
    elif day.breaks[0].audience_by_minute or day.breaks[0].audience_by_position:
        # Newcomers keep the seats that they were given, and a spot that stayed is paid to leave its place.
        stayers = (item for item in before if item in order)
        calm = [next(stayers) if item in before else item for item in given if item in day.spot_by_id]
        held = {before.index(item) for item in problem.frozen if item in before}
        for count, (owner, taker) in enumerate(zip(calm, spots, strict=True)):
            dollars -= problem.move_cost * (owner != taker and owner in before and count not in held)
        dollars -= problem.move_cost * (len(held) - len(problem.frozen.intersection(kept)))
    return len(problem.frozen.intersection(kept)), dollars


def random_case(seed, size, rules=6):
    """An invented break, and a legal order for it."""
    rng = random.Random(seed)
    items = [
        (spot if n < 3 or rng.random() < 0.8 else filler)(
            f"i{n}", rng.choice([6, 15, 15, 20, 30, 30, 43, 55])
        )
        for n in range(size)
    ]
    curves = {"audience_by_minute": {}, "audience_by_position": {}}
    for demo in "AB" if seed % 4 else "":
        curves[rng.choice(list(curves))][demo] = [rng.randint(700, 1300) for _ in range(size // 2 + 1)]
    new = rng.choice([0, 0, 1, 2])
    held = rng.sample(items[new:] + [spot("gone")] * bool(new), size - new + bool(new))
    day = log(brk(AT, *held, audience={"A": 1000, "B": 900}, **curves), bin=items[:new])
    ids = [item.id for item in rng.sample(items, size)]
    spots = [item for item in ids if item in day.spot_by_id]
    constraints = [
        Worth(
            says="",
            spots=[item],
            dollars={AT: rng.choice([100, 100, 250, 900])},
            demo=rng.choice("AB"),
            per_30_seconds=rng.random() < 0.8,
        )
        for item in spots
    ]
    for _ in range(rng.randint(0, rules)):
        common = {"says": "", "penalty": rng.choice([None, None, 5, 60])}
        first, second = rng.sample(spots, 2)
        at = rng.randrange(size)
        lengths = [day.item_by_id[item].length for item in ids]
        rule = rng.choice([
            *(Linked(kind=kind, first=first, second=second, **common)
              for kind in ("piggyback", "sandwich", "bookend")),
            Placed(spots=[first, second], positions=rng.choice([[1, 2, 3], [-1, -2], [1, -1]]), **common),
            Placed(spots=ids[::2], not_next_to=rng.sample(ids, 2), exempt=[(first, second)], **common),
            Placed(spots=[ids[at]], time_before=sum(lengths[:at]), **common),
            Placed(spots=[ids[at]], time_after=sum(lengths[at + 1 :]), **common),
            Placed(spots=[first], positions=[2, -1], time_before=sum(lengths[:at]), **common),
        ])  # fmt: skip
        if judge(Problem(day, [rule]), ids, ids) is not None:
            constraints.append(rule)
    frozen = frozenset(rng.sample(spots, rng.choice([0, 0, 1, 2])))
    problem = Problem(day, constraints, frozen, rng.choice([0, 0, 8]))
    return problem, {AT: tuple(ids), BIN: ("gone",) * bool(new)}


def run(problem, lineup, budget=None, **settings):
    budget = budget or Budget(work=1)
    result = order_positions(problem, lineup, budget, Settings(**settings))
    assert sorted(result[AT]) == sorted(lineup[AT])
    assert result[BIN] == lineup[BIN]
    return result[AT], budget.notes


@pytest.mark.parametrize("with_ceiling", [False, True])
def test_agrees_with_brute_force(with_ceiling, monkeypatch):
    if with_ceiling:
        monkeypatch.setattr(search, "SHORT_BREAK", 0)
    for seed in range(240):
        problem, lineup = random_case(seed, 3 + seed // 4 % 4)
        kept, dollars = max(
            filter(None, (judge(problem, order, lineup[AT]) for order in permutations(lineup[AT])))
        )
        order, notes = run(problem, lineup)
        assert judge(problem, order, lineup[AT]) == (kept, pytest.approx(dollars, abs=0.006)), seed
        assert not notes


@pytest.mark.parametrize("seed", range(6))
def test_the_ceiling_cuts_off_no_better_order(seed, monkeypatch):
    problem, lineup = random_case(seed, 13)
    order, notes = run(problem, lineup)
    monkeypatch.setattr(search, "SHORT_BREAK", 13)
    plain, plain_notes = run(problem, lineup, max_partial_orders=10**6)
    assert judge(problem, order, lineup[AT]) == pytest.approx(judge(problem, plain, lineup[AT]), abs=0.01)
    assert notes == plain_notes == []


def test_a_break_that_is_too_long_stays_legal_repeats_and_is_reported():
    problem, lineup = random_case(1, 20)
    order, notes = run(problem, lineup, max_partial_orders=2)
    assert judge(problem, order, lineup[AT]) > judge(problem, lineup[AT], lineup[AT])
    assert "1 break " in notes[0]
    assert run(problem, lineup, max_partial_orders=2)[0] == order


def test_newcomers_take_vacated_places_even_with_no_time():
    held = spot("a"), spot("b", 15), spot("c"), spot("d"), filler("p")
    day = log(brk(AT, *held), bin=[spot("x"), spot("y", 15)])
    lineup = {AT: tuple("xpcya"), BIN: ("b", "d")}
    assert run(Problem(day, []), lineup, Budget(seconds=0)) == (tuple("aycxp"), [])
    first = Placed(says="", spots=["x"], positions=[1])
    assert run(Problem(day, [first]), lineup, Budget(seconds=0)) == (tuple("xaycp"), [])


@pytest.mark.parametrize(("move_cost", "expected"), [(9.99, "ba"), (10, "ab")])
def test_an_untouched_break_is_reordered_only_if_that_pays(move_cost, expected):
    # Going first takes b from $90 to $110, and changes two positions.
    day = log(brk(AT, spot("a"), spot("b"), audience_by_position={"P18-49": (1100, 900)}))
    worth = Worth(says="", spots=["b"], dollars={AT: 100}, demo="P18-49")
    assert run(Problem(day, [worth], move_cost=move_cost), day.lineup)[0] == tuple(expected)
