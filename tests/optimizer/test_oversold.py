import json
import random

import pytest

from tests.builders import brk, broken_rules, log, optimized, plugins, spot
from tests.random_days import brute_force
from traffic_opt import pipeline
from traffic_opt.api import BIN, Deal, InputError, Policy, Separation
from traffic_opt.checker import judge
from traffic_opt.optimizer.explain.blocking_rules import Obstacles
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.optimizer.priority_classes import classes_first

DEALS = [
    Deal(id="flat", guaranteed=False),
    Deal(id="points", demo="P18-49", cpp=100, universe=100_000, guaranteed=False),
]
BINNING = {"allow": {"binning": True}, "min_gain_per_move": 0}


def flat(name, rate, length=30, **fields):
    return spot(name, length, deal="flat", rate=rate, **fields)


def day(*breaks, **fields):
    return log(*breaks, **{"deals": DEALS, "policy": Policy(max_moved_share=1)} | fields)


@pytest.mark.parametrize("seed", range(6))
def test_tiny_days_match_brute_force(seed):
    rng = random.Random(seed)
    spots = [
        spot(
            f"s{n}", rng.choice([15, 30]), deal=rng.choice(DEALS).id, rate=rng.randint(50, 300), priority=rank
        )
        for n, rank in enumerate(rng.choices([1, 2, 3], k=6))
    ]
    breaks = [brk(start, length=45, audience=rng.randint(500, 3000)) for start in ("20:00", "21:00")]
    oversold, site = day(*breaks, bin=spots), plugins(**BINNING)
    precheck = Precheck.of(oversold, site)
    steered = [*precheck.constraints, *classes_first(precheck, site.site.allow, 0)]
    found = judge(oversold, steered, optimized(oversold, **BINNING).result.lineup)
    assert found.score.total == pytest.approx(brute_force(oversold, steered), abs=0.01)


def test_a_higher_class_airs_before_any_number_of_lower():
    waiting = [flat("top", 1, 60, priority=1), *(flat(f"s{n}", 900, 15, priority=2) for n in range(4))]
    proposal = optimized(day(brk("20:00", length=60), bin=waiting))
    assert proposal.result.lineup["20:00"] == ("top",)
    assert proposal.blocked["s0"] == "Its one break is full; every spot it could replace has a higher class."


def test_classes_never_take_the_score_below_the_original():
    placed = brk("20:00", flat("rich", 500, priority=2))
    oversold = day(placed, bin=[flat("top", 10, priority=1), flat("richer", 900, priority=3)])
    proposal = optimized(oversold, **BINNING)
    assert proposal.result.lineup["20:00"] == ("rich",)
    assert any("priority class" in note for note in proposal.notes)


def test_placed_spots_make_way_only_with_binning():
    oversold = day(brk("20:00", flat("low", 100)), bin=[flat("top", 200, priority=1)])
    assert optimized(oversold).blocked["top"].endswith("earns $100 less, but may not go to the bin.")
    assert optimized(oversold, **BINNING).result.lineup[BIN] == ("low",)


def test_the_sentence_counts_breaks_and_prices_a_replacement():
    full = [brk(start, flat(start, 410)) for start in ("20:00", "21:00")]
    autos = brk("22:00", flat("car", 900, category="Autos"), length=60)
    assert optimized(day(*full, autos, bin=[flat("van", 100, category="Autos")]), work=0).blocked == {
        "van": "Of its 3 breaks, 2 are full and 1 holds another Autos spot; "
        "the cheapest spot it could replace earns $310 more."
    }


def test_obstacles_name_rules_and_dollars():
    apart = Separation(by="advertiser", between=("adv a", "adv b"), minutes=5)
    oversold = day(brk("20:00", flat("a", 50)), bin=[flat("b", 70)], separations=[apart])
    precheck = Precheck.of(oversold, plugins())
    found = Obstacles(precheck.verdict, precheck.constraints).at("b", "20:00")
    assert {one.rule: one.dollars for one in found} == {"break_length": None, "separation": None, "value": 70}


def test_points_owe_no_make_good_and_need_a_universe():
    placed = brk("20:00", spot("p", deal="points"), audience=2000)
    proposal = optimized(day(placed, bin=[flat("f", 250)]), **BINNING)
    assert (proposal.before.total, proposal.after.total) == (200, 250)
    assert broken_rules(day(placed, deals=[DEALS[1].replace(universe=None)])) == [("missing_audience", "p")]


def test_day_files_give_points_and_classes(tmp_path):
    document = {
        "format": "traffic-day/1",
        "date": "2026-08-11",
        "breaks": [{"id": "b", "start": "20:00:00", "length": 30, "spots": ["s"], "audience": {"HH": 30}}],
        "deals": [{"id": "d", "demo": "HH", "cpp": 50}],
        "spots": [{"id": "s", "length": 30, "deal": "d", "priority": "P2"}],
    }
    path, site = tmp_path / "day.json", plugins(ratings={"universes": {"HH": 1000}})
    path.write_text(json.dumps(document))
    read = pipeline.load(path, site).log
    assert (read.spots[0].priority, read.deals[0].value_in(read.breaks[0])) == (2, 150)
    path.write_text(json.dumps(document).replace("P2", "soon"))
    with pytest.raises(InputError, match="priority"):
        pipeline.load(path, site)
