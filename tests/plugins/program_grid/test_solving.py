import random
from dataclasses import replace
from itertools import permutations

import pytest

from traffic_opt_plugins.program_grid.checking import empty_slots, faults, score
from traffic_opt_plugins.program_grid.model import Case, Placement, Restriction, Scores, Show, Slot, Week
from traffic_opt_plugins.program_grid.solving import Conflict, best_grid, search, under, zero_one
from traffic_opt_plugins.program_grid.what_if import WhatIf

AMPLE = 600
KINDS = (
    "airs",
    "fixed",
    "limited",
    "barred",
    "reserved",
    "together",
    "order",
    "strip",
    "stripped",
    "strips",
    "steady",
)


def week_of(days, slots):
    return Week(tuple(Slot(day, 1200 + 30 * at) for day in range(days) for at in range(slots)))


def scores_of(case, value, **more):
    places = [Placement(show.name, start) for show in case.shows for start in case.week.starts(show.minutes)]
    return Scores({placed: value(placed) for placed in places}, **more)


def every_grid(case, at=0, grid=()):
    if at >= len(case.week.slots):
        yield grid
        return
    yield from every_grid(case, at + 1, grid)
    slot = case.week.slots[at]
    for show in case.shows:
        aired = sum(placed.show == show.name for placed in grid)
        if aired < case.most_airings(show.name) and case.week.fits(slot, show.minutes):
            yield from every_grid(case, at + show.minutes // 30, (*grid, Placement(show.name, slot)))


def invent(seed):
    rng = random.Random(seed)
    week = week_of(*rng.choice([(2, 3), (2, 3), (1, 5), (3, 2)]))
    names = "ABCDE"[: rng.randint(3, 5)]
    shows = tuple(
        Show(name, rng.choice([30, 30, 30, 60, 90]), airings=rng.choice([1, 1, 1, 2])) for name in names
    )
    rules = []
    for at in range(rng.randint(1, 4)):
        kind = rng.choice(KINDS)
        count = rng.randint(2, 3) if kind in ("together", "order") else rng.randint(1, 2)
        slots = frozenset(rng.sample(week.slots, rng.randint(1, 3)))
        rules.append(
            Restriction(
                f"{kind} {at}", kind, tuple(rng.sample(names, count)), slots, (0, 1), rng.randint(0, 2)
            )
        )
    case = Case(week, shows, restrictions=tuple(rules))
    density = rng.choice([0, 0.25, 1])
    lead_ins = {(a, b): rng.randint(-2, 2) for a in names for b in names if rng.random() < density}
    scale = {slot: rng.randint(1, 2) for slot in week.slots}
    scores = scores_of(case, lambda _: rng.randint(-1, 2), lead_ins=lead_ins, lead_in_scale=scale)
    return replace(case, today=rng.choice(list(every_grid(case)))), scores


def can_be_kept(case):
    return any(not faults(case, grid) for grid in every_grid(case))


@pytest.mark.parametrize("seed", range(100))
def test_small_grids_match_brute_force(seed, monkeypatch):
    monkeypatch.setattr(zero_one, "FIRST_CORE", 4 if seed % 2 else 1500)
    case, scores = invent(seed)

    def merit(grid):
        days = {(show, start.day) for show, start in case.today}
        nearness = len(set(grid) & set(case.today)) + sum((show, start.day) in days for show, start in grid)
        return -len(empty_slots(case, grid)), score(case, scores, grid), nearness

    if valid := [grid for grid in every_grid(case) if not faults(case, grid)]:
        found = best_grid(case, scores, AMPLE)
        assert found.optimal
        assert merit(found.grid) == max(map(merit, valid))
        return
    with pytest.raises(Conflict) as raised:
        best_grid(case, scores, AMPLE)
    named = raised.value.restrictions
    assert not can_be_kept(under(case, named))
    assert all(can_be_kept(under(case, [other for other in named if other != rule])) for rule in named)


def test_too_many_pairs_are_solved_in_parts(monkeypatch):
    monkeypatch.setattr(search, "MOST_PAIR_COLUMNS", 0)
    case = Case(week_of(1, 5), tuple(Show(name, 30) for name in "ABCDE"))
    chain = {("D", "B"): 1, ("B", "E"): 1, ("E", "A"): 1, ("A", "C"): 1}
    found = best_grid(
        case,
        scores_of(case, lambda _: 1, lead_ins=dict.fromkeys(permutations("ABCDE", 2), -1) | chain),
        AMPLE,
    )
    assert "".join(placed.show for placed in found.grid) == "DBEAC"
    assert (found.score, found.optimal) == (9, True)


EARLY, MIDDLE, LATE = week_of(1, 3).slots
ABC = Case(
    week_of(1, 3),
    tuple(Show(name, 30) for name in "ABC"),
    today=(Placement("A", EARLY), Placement("B", MIDDLE), Placement("C", LATE)),
)


@pytest.mark.parametrize(
    ("kind", "kept", "broken", "fault"),
    [
        ("fixed", "A", "B", "B does not start there"),
        ("limited", "A", "B", "B starts at Mon 20:30"),
        ("barred", "B", "A", "A is on at Mon 20:00"),
        ("reserved", "A", "B", "A is on at Mon 20:00"),
        ("airs", "A", "D", "D does not air"),
        ("together", "BA", "AC", "the block at Mon 20:00 is not back to back"),
        ("together", "BC", "CD", "the block at Mon 21:00 is incomplete"),
        ("order", "AB", "BA", "the block at Mon 20:00 is out of order"),
        ("strip", "D", "A", "A airs at Mon 20:00"),
    ],
)
def test_the_check_names_what_a_grid_breaks(kind, kept, broken, fault):
    def check(shows):
        rule = Restriction("Wish", kind, tuple(shows), frozenset([EARLY]))
        return faults(replace(ABC, shows=(*ABC.shows, Show("D", 30)), restrictions=(rule,)), ABC.today)

    assert check(kept) == []
    assert check(broken) == [f"Wish: {fault}"]


def test_the_check_finds_impossible_grids():
    grid = (Placement("A", EARLY), Placement("B", EARLY), Placement("A", LATE.after(30)))
    assert faults(ABC, grid) == [
        "A and B are both on at Mon 20:00",
        "A at Mon 21:30 runs outside the week's hours",
        "A airs 2 times, and its limit is 1",
    ]


def what_if(case, late=3):
    """A earns 3 more ratings when late, and 2 more profit in the middle."""
    ratings = scores_of(case, lambda placed: 10 + late * (placed == ("A", LATE)))
    profit = scores_of(case, lambda placed: 5 + 2 * (placed == ("A", MIDDLE)))
    return WhatIf(case, {"ratings": ratings, "profit": profit}, best_grid(case, ratings, AMPLE), AMPLE, 0)


def test_each_best_grid_is_scored_by_every_objective():
    assert {line["grid"]: line["scores"] for line in what_if(ABC).compare()} == {
        "today": {"ratings": 30, "profit": 15},
        "best for ratings": {"ratings": 33, "profit": 15},
        "best for profit": {"ratings": 30, "profit": 17},
    }


def test_only_the_restriction_that_binds_has_a_price():
    rules = (Restriction("B airs", "airs", ("B",)), Restriction("C late", "fixed", ("C",), frozenset([LATE])))
    prices = what_if(replace(ABC, restrictions=rules)).prices()
    assert [(line["restriction"], line["price"]) for line in prices] == [
        ("C late", 3),
        ("B airs", 0),
        ("All of them", 3),
    ]


def test_noise_spreads_the_gain_as_the_arithmetic_says():
    low, _, high = what_if(ABC).noise()
    # A and C swap. The gain of 3 has a deviation of 10% of sqrt(13² + 3 x 10²) = 2.17, so 92% of weeks gain.
    assert high["high_gain"] - high["low_gain"] == pytest.approx(2 * 1.645 * 2.17, rel=0.1)
    assert high["beats_today_pct"] == pytest.approx(92, abs=3)
    assert (low["beats_today_pct"], low["mean_gain"]) == (100, pytest.approx(3, abs=0.1))
    assert low["planning_loss"] == 0  # an error of 2% never hides a gain of 3
    assert 0 < what_if(ABC, late=0.5).noise()[-1]["planning_loss"] <= 0.5
