import threading
import time

import numpy as np
import pytest

from tests.builders import optimized, plugin, plugins
from tests.random_days import brute_force, random_day, random_rule, with_positions
from traffic_opt import pipeline
from traffic_opt.api import Budget
from traffic_opt.checker import judge
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt_plugins.break_assignment.bounds import build, solvers
from traffic_opt_plugins.break_assignment.bounds.conflicts import Conflicts
from traffic_opt_plugins.break_assignment.bounds.quick_bound import quick_bound
from traffic_opt_plugins.break_assignment.chain import Chain, Round
from traffic_opt_plugins.break_assignment.encoding import encode
from traffic_opt_plugins.break_assignment.merging import Merger
from traffic_opt_plugins.break_assignment.search import read_out, search


def problem_of(seed, curves=False, **size):
    day, site = random_day(seed, **size)
    found = plugins(random_rule(seed) if seed % 2 else None, **site)
    precheck = Precheck.of(with_positions(day, seed) if curves else day, found)
    return precheck.plain_problem(precheck.frozen())


def bounds(problem, capsys, integer=True):
    """The quick bound, the linear one, and the integer one."""
    arrays = encode(problem)
    conflicts = Conflicts(arrays)
    quick, options = quick_bound(arrays, conflicts, 60)
    found, matrix = [quick], build(conflicts, options)
    for solver in (solvers.linear, solvers.integer)[: 1 + integer]:
        solver(matrix, time.time() + 600)
        said = [line.split() for line in capsys.readouterr().out.splitlines()]
        found.append(min(float(words[1]) for words in said if words[0] == "bound") + options.constant)
    return found


@pytest.mark.parametrize("seed", range(100, 128))
def test_no_bound_is_below_the_optimum_of_a_brute_forced_day(seed, capsys):
    problem = problem_of(seed, curves=seed % 4 < 2, breaks=3, most=2, extras=False)
    assert min(bounds(problem, capsys)) >= brute_force(problem.log, problem.constraints) - 1e-3


@pytest.mark.parametrize("seed", range(8))
def test_each_bound_is_above_and_near_what_the_search_finds(seed, capsys):
    problem = problem_of(seed, curves=seed > 3, breaks=16)
    lineup = search(problem, Budget(work=400_000), threads=2).lineup
    score = judge(problem.log, problem.constraints, lineup).score.total
    quick, linear = bounds(problem, capsys, integer=False)
    assert score - 1e-3 <= min(linear, quick) and linear <= 1.15 * score and quick <= 1.2 * score


def test_a_proof_tightens_the_bound_that_every_result_carries():
    day, site = random_day(4, breaks=8, extras=False)
    quick = optimized(day, **site)
    proved = pipeline.optimize(day, plugins(**site), Budget(work=100_000, prove=600))
    assert proved.after.total <= proved.bound < quick.bound
    assert proved.gap_percent < quick.gap_percent / 2 and proved.notes == ()


def test_a_proof_with_no_time_says_so():
    day, site = random_day(4, breaks=8, extras=False)
    proposal = pipeline.optimize(day, plugins(**site), Budget(work=10_000, prove=1e-9))
    assert proposal.bound > proposal.after.total and "ran out" in proposal.notes[0]


def test_a_bound_below_the_result_is_not_believed():
    day, site = random_day(4)
    proposal = optimized(day, {"boast": plugin(bound_score=lambda: 1.0)}, **site)
    assert proposal.bound > proposal.after.total
    assert "plugin boast" in proposal.notes[0]


def test_merging_short_rounds_gives_a_legal_lineup_better_than_any_of_them():
    problem = problem_of(2, breaks=40, extras=False)
    arrays = encode(problem)
    chains = [Chain(arrays.fork(), np.uint64(seed)) for seed in range(6)]
    for chain in chains:
        chain.cool(Round(2000, 600, 20e6, 1e6, threading.Event()), 0, 1, lambda: None)
    leader = max(chains, key=lambda chain: chain.best)
    before, merger = leader.best, Merger(leader.arrays, Budget(seconds=600))
    merger.offer(chain.arrays.best_place_of.copy() for chain in chains)
    while merger.running:
        time.sleep(0.05)
        merger.collect()
    assert leader.best > before
    verdict = judge(problem.log, problem.constraints, read_out(problem, leader.arrays).lineup)
    assert verdict.violations == [] and verdict.score.total == pytest.approx(leader.best / 1e6, abs=1e-3)
