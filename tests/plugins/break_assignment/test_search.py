from dataclasses import replace

import pytest

from tests.builders import brk, log, optimized, plugins, spot
from tests.random_days import brute_force, random_day, random_rule, with_positions
from traffic_opt.api import Budget, Deal, Link, OnlyIn, Policy, Problem
from traffic_opt.checker import judge
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt_plugins.break_assignment import schedule
from traffic_opt_plugins.break_assignment.search import search


def problem_of(seed, repair=False, positions=False, **size):
    day, site = random_day(seed, **size)
    day = with_positions(day, seed) if positions else day
    precheck = Precheck.of(day, plugins(random_rule(seed) if seed % 2 else None, **site))
    problem = precheck.problem(precheck.frozen(repair=repair), 0, repair=repair)
    return replace(problem, frozen=frozenset())  # their positions have a price that is no part of the score


@pytest.mark.parametrize("seed", range(40))
def test_the_running_score_equals_the_checkers(seed):
    problem = problem_of(seed, positions=seed % 4 > 1)
    found = search(problem, Budget(work=60_000, seed=seed), threads=2)
    verdict = judge(problem.log, problem.constraints, found.lineup)
    assert verdict.violations == []
    assert found.score == pytest.approx(verdict.score.total, abs=1e-3)


@pytest.mark.parametrize("seed", range(20))
def test_a_repair_keeps_every_hard_constraint(seed):
    problem = problem_of(seed, repair=True)
    found = search(problem, Budget(work=60_000, seed=seed), threads=2)
    assert judge(problem.log, problem.constraints, found.lineup).violations == []


@pytest.mark.parametrize("seed", range(36))
def test_tiny_days_match_brute_force(seed):
    problem = problem_of(seed, positions=seed > 23, breaks=3, most=2, extras=seed % 12 == 0)
    found = search(problem, Budget(work=600_000), threads=2)
    assert found.score == pytest.approx(brute_force(problem.log, problem.constraints), abs=1e-3)


def test_a_sandwich_never_goes_where_nothing_can_stand_between():
    # The pair would earn ten times as much at 21:00, but would fill that break alone.
    day = log(
        brk("20:00", spot("a", 15), spot("between", locked=True), spot("b", 15)),
        brk("21:00", spot("cheap", deal="flat"), audience=10_000),
        links=[Link(kind="sandwich", first="a", second="b")],
        policy=Policy(max_moved_share=1),
    )
    assert optimized(day).result.lineup == day.lineup


def test_a_work_limit_gives_the_same_log_for_the_same_seed():
    day, site = random_day(7, breaks=30)
    first, again, other = (optimized(day, work=40_000, seed=seed, **site).result for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("seed", range(4))
def test_no_move_or_swap_stays_that_earns_too_little(seed):
    """Even after a search far too short to have found that out by chance."""
    day, site = random_day(3 * seed + 1, breaks=30, extras=False)
    site |= {"min_gain_per_move": 20, "plugins": {"positions": {"enabled": False}}}
    day = day.replace(links=(), spots=[s for s in day.spots if s.id != "waiting"])
    proposal, constraints = optimized(day, work=4000, **site), Precheck.of(day, plugins(**site)).constraints
    original, moves = judge(day, constraints), [move for move in proposal.moves if move.kind == "move"]
    swaps = [(a, b) for a in moves for b in moves if (a.from_break, a.to_break) == (b.to_break, b.from_break)]
    assert moves
    for undone in [*((move,) for move in moves), *swaps]:
        lineup = {place: list(items) for place, items in proposal.result.lineup.items()}
        for move in undone:
            lineup[move.to_break].remove(move.item)
            lineup[move.from_break].append(move.item)
        verdict = judge(day, constraints, lineup)
        assert verdict.new_violations(original) or proposal.after.total - verdict.score.total >= 20 * len(
            undone
        )


def test_chains_that_follow_each_other_keep_a_true_score(monkeypatch):
    monkeypatch.setattr(schedule, "ON_CURVES", replace(schedule.ON_CURVES, tries_per_stage=5000))
    problem = problem_of(5, positions=True, breaks=30)
    found, again = (search(problem, Budget(work=200_000), threads=2) for _ in range(2))
    verdict = judge(problem.log, problem.constraints, found.lineup)
    assert found == again and verdict.violations == []
    assert found.score == pytest.approx(verdict.score.total, abs=1e-3)


def test_ragged_lengths_with_no_slack_are_traded_several_for_several():
    # Only 7 + 11 + 13 = 6 + 8 + 17 keeps both breaks full.
    early = [spot(f"a{n}", n) for n in (7, 11, 13)]
    late = [spot(f"b{n}", n, deal="flat") for n in (6, 8, 17)]
    others = [spot(f"c{n}", n, deal="flat") for n in (41, 47, 53)]
    deals = [Deal(id="D", demo="P18-49", cpm=10), Deal(id="flat", guaranteed=False)]
    breaks = brk("20:00", *early), brk("20:30", *late, audience=9000), brk("20:45", *others)
    day = log(*breaks, deals=deals, timed=True, policy=Policy(max_moved_share=1))
    assert set(optimized(day).result.lineup["20:30"]) == {"a7", "a11", "a13"}


def test_a_problem_whose_original_is_illegal_never_reaches_the_kernel():
    problem = Problem(log(brk("20:00", spot("a"))), [OnlyIn(says="Nowhere", spots=["a"], breaks=[])])
    with pytest.raises(ValueError, match="breaks a hard constraint"):
        search(problem, Budget(work=1000), threads=1)
