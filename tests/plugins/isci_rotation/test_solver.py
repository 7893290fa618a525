import json
import random
from collections import Counter
from itertools import pairwise

import pytest

from benchmarks.rotation import greedy, invented, preplaced
from tests.builders import SHARED, needs_shared
from traffic_opt.api import Rotation
from traffic_opt_plugins.isci_rotation.solver import beam, cost, search, solve


def solved(rotation, *args, **options):
    result = solve(rotation, *args, **options)
    assert Counter(result.sequence) == +Counter(rotation.counts)
    assert all(code in codes for code, codes in zip(result.sequence, rotation.allowed, strict=True))
    assert result.cost == cost(result.sequence)
    return result


def every_sequence(left, allowed):
    if not allowed:
        yield ()
        return
    for code in allowed[0]:
        if left.get(code):
            for rest in every_sequence(left | {code: left[code] - 1}, allowed[1:]):
                yield (code, *rest)


def scattered(seed, slots, codes, openness):
    """Each slot allows a random few codes, as dayparts and programs do; up to a quarter have aired."""
    chance = random.Random(seed)
    drawn, aired = chance.choices(codes, k=slots), chance.randint(0, slots // 4)
    allowed = [
        frozenset([code, *(other for other in codes if slot >= aired and chance.random() < openness)])
        for slot, code in enumerate(drawn)
    ]
    return Rotation(dict(Counter(drawn)), allowed)


def small(seed):
    return invented(10, 4, seed, dated=True) if seed % 2 else scattered(seed, 10, "ABCD", 0.6)


def changes(sequence, current):
    return sum(now not in (None, code) for code, now in zip(sequence, current, strict=True))


def test_cost_is_the_papers():
    # A: gaps 2 and 1 against 5/3, so 1/3 + 2/3. B: a gap of 3 against 5/2.
    assert cost("ABAAB") == pytest.approx(1.5)
    assert cost("ABAB") == cost("") == 0


@pytest.mark.parametrize("seed", range(60))
def test_small_cases_match_brute_force_and_keep_the_most_copy(seed):
    rotation = small(seed)
    current = random.Random(seed).choices([*rotation.counts, None, "GONE"], k=10)
    options = every_sequence(rotation.counts, rotation.allowed)
    least, fewest = min((round(cost(option), 9), changes(option, current)) for option in options)
    fresh, keeping = solved(rotation), solved(rotation, current)
    assert fresh.exact and keeping.exact
    assert [fresh.cost, keeping.cost] == pytest.approx([least, least])
    assert changes(keeping.sequence, current) == fewest


def test_a_beam_too_narrow_claims_no_proof_that_it_lacks(monkeypatch):
    cases = [scattered(seed, 18, "ABCD", 0.7) for seed in range(40)]
    best = [solved(rotation).cost for rotation in cases]
    monkeypatch.setattr(search, "NARROW", 2)
    results = [solved(rotation, effort=0) for rotation in cases]
    beaten = [result for result, least in zip(results, best, strict=True) if result.cost > least + 1e-6]
    assert beaten and not any(result.exact for result in beaten)


@pytest.mark.parametrize("current", ["ABCABCABC", "CBACBACBA", "BCABCABCA"])
def test_copy_that_is_already_best_stays(current):
    assert solved(preplaced(dict.fromkeys("ABC", 3)), current).sequence == tuple(current)


def test_rotation_continues_from_a_long_aired_prefix():
    result = solved(preplaced(dict.fromkeys("ABC", 2000), enumerate("CAB" * 1995, 1)))
    assert result.sequence == tuple("CAB" * 2000)
    assert result.exact


def test_a_large_flight_beats_the_greedy_rule_and_repeats():
    rotation = invented(500, 10, 0)
    result = solved(rotation, effort=0.1)
    assert result.cost < cost(greedy(rotation))
    assert not result.exact
    reordered = Rotation(dict(reversed(rotation.counts.items())), rotation.allowed)
    assert solve(reordered, effort=0.1) == result


def test_a_flight_solved_in_parts_is_nearly_as_good(monkeypatch):
    rotation = invented(300, 5, 1)
    whole = solved(rotation, effort=0.05)
    monkeypatch.setattr(search, "LONGEST", 150)
    monkeypatch.setattr(search, "OVERLAP", 40)
    assert solved(rotation, effort=0.05).cost < 1.2 * whole.cost
    assert not solved(invented(300, 8, 1, dated=True), effort=0.05).exact


@pytest.mark.parametrize("seed", range(4))
def test_tight_restrictions_still_give_a_sequence(seed):
    rotation = scattered(seed, 150, "ABCDEFGHIJKL", 0.08)
    assert len(solved(rotation, effort=0).sequence) == 150


def test_a_dead_end_falls_back_on_the_matching(monkeypatch):
    monkeypatch.setattr(beam.Beam, "run", lambda *_: beam.Found(None, 0.0))
    assert not solved(invented(120, 6, 2, dated=True)).exact


def test_of_equal_costs_the_smoother_is_taken():
    # All of A's gaps are under its ideal of 9, so only their sum counts towards the cost.
    allowed = [frozenset("B")] + [frozenset("AB")] * 30 + [frozenset("B")] * 59
    sequence = solved(Rotation({"A": 10, "B": 80}, allowed)).sequence
    gaps = [b - a for a, b in pairwise(slot for slot, code in enumerate(sequence) if code == "A")]
    assert max(abs(b - a) for a, b in pairwise(gaps)) <= 1


@pytest.mark.parametrize("counts", [{}, {"A": 1}, {"A": 4, "B": 0}, dict.fromkeys("ABCDEFGHIJKLMNOP", 1)])
def test_trivial_flights_cost_nothing(counts):
    result = solved(preplaced(counts))
    assert (result.cost, result.exact) == (0, True)


@pytest.mark.parametrize("allowed", [["AB"], ["A", "A"], ["AB", "C"], ["AC", "AC"], ["AB", ""]])
def test_an_impossible_rotation_is_refused(allowed):
    with pytest.raises(ValueError, match="slot"):
        solve(Rotation({"A": 1, "B": 1}, [frozenset(codes) for codes in allowed]))


@needs_shared
def test_the_listed_values_are_matched():
    for case in json.loads((SHARED / "data" / "isci-instances.json").read_text(encoding="utf-8")):
        free = solved(preplaced(case["counts"]))
        assert free.cost <= case["best_free"] + 1e-4, case["id"]
        if case["free_is_proved"]:
            assert free.exact and free.cost == pytest.approx(case["best_free"], abs=1e-4), case["id"]
        fixed = solved(preplaced(case["counts"], case["preplaced"]))
        assert fixed.cost <= case["best_preplaced"] + 1e-4, case["id"]
