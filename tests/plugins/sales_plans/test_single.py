import datetime as dt
import json
import math
import random
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from traffic_opt.api import Holding, InputError, LinearSolution, PlanningJob, Site
from traffic_opt_plugins.sales_plans import run_planning, single
from traffic_opt_plugins.sales_plans.inputs import plan_folder
from traffic_opt_plugins.sales_plans.single import solving
from traffic_opt_plugins.sales_plans.single.checking import violations
from traffic_opt_plugins.sales_plans.single.planning import load

UPFRONT = Path(__file__).parents[3] / "fixtures" / "plans" / "upfront"
ONE, TWO = dt.date(2027, 1, 4), dt.date(2027, 1, 11)
REQUEST = "field,value\nclient,Alder\ncategory,Cereal\ndemo,W25-54\ngap,0\nspread,no\n"
SPREAD = REQUEST.replace("spread,no\n", "")
TABLES = {
    "request": REQUEST + "budget,4000\n",
    "rate_card": "show,price,F25-54\nDrama,1000,50000\nNews,1000,40000\n",
    "inventory": "show,week,units,breaks\n"
    + "".join(f"{s},{w},3,3\n" for s in ("Drama", "News") for w in (ONE, TWO)),
    "ranks": f"show,week,rank\nDrama,,1\nNews,,2\n,{ONE},1\n",
}


def job(folder, booked=(), **tables):
    for name, text in (TABLES | tables).items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return PlanningJob("plan", folder, {"time_limit": 600}, booked)


def plan(folder, booked=(), **tables):
    return single.run(job(folder, booked, **tables), Site())


def loaded(folder, **tables):
    return load(job(folder, **tables), plan_folder(folder, Site()))


def cells(result):
    return {(h.show, h.week): h.units for h in result.offers[0].holdings}


def missed(result):
    return {goal["goal"]: goal["missed_by"] for goal in result.figures["goals"] if not goal["met"]}


def test_the_least_premium_show_and_week_sell_first(tmp_path):
    result = plan(tmp_path)
    assert cells(result) == {("News", TWO): 3, ("News", ONE): 1}
    assert result.figures["premium"] == 3 * 1 + 1.5
    deal = result.offers[0].deal
    assert (deal.guaranteed, deal.demo, deal.cpm, deal.guarantee) == (True, "F25-54", 25, 160_000)
    assert (deal.first_date, deal.last_date, deal.units) == (ONE, dt.date(2027, 1, 17), 4)


def test_an_impressions_target_and_a_cpm(tmp_path):
    result = plan(tmp_path, request=REQUEST + "impressions,200000\ncpm,20\n")
    assert {show for show, _ in cells(result)} == {"Drama"}
    assert result.figures["impressions"] == 200_000


def test_booked_plans_take_time_and_rivals_take_breaks(tmp_path):
    booked = [
        Holding("Birch", "Cars", "NEWS", TWO, 60, 1, 2000),
        Holding("Oak", "cereal", "News", ONE, 15, 1, 500),
    ]
    result = plan(tmp_path, booked, conflicts=f"show,week,category,units\nNews,{ONE},Cereal,1\n")
    assert cells(result) == {("News", TWO): 1, ("News", ONE): 1, ("Drama", TWO): 2}


def test_pins_and_bars(tmp_path):
    result = plan(tmp_path, pins=f"show,week,length,units\nDrama,{ONE},30,1\n,{TWO},,bar\n")
    assert cells(result) == {("Drama", ONE): 1, ("News", ONE): 3}


def test_a_missed_goal_comes_with_the_inventory_that_it_lacks(tmp_path):
    request = REQUEST + "budget,10000\nshow tolerance,0\n"
    result = plan(tmp_path, request=request, shows="show,percent\nDrama,80\nNews,20\n")
    assert missed(result) == {"Drama": -20, "News": 20}
    short = result.figures["shortages"]
    assert {each["show"] for each in short} == {"Drama"}
    assert sum(each["units"] for each in short) == 2


def test_a_budget_beyond_the_inventory(tmp_path):
    result = plan(tmp_path, request=REQUEST + "budget,20000\n")
    assert missed(result) == {"Budget": 12_000 - 19_000}
    assert result.figures["gap_pct"] == 0
    assert any(line.startswith("Inventory is short") for line in result.lines)


def test_options_only_drop_or_only_add(tmp_path):
    less, more = plan(tmp_path, request=REQUEST + "budget,4000\noptions,25\n").figures["options"]
    assert (less["dollars"], more["dollars"]) == (3000, 5000)
    assert [[change["units"] for change in option["changes"]] for option in (less, more)] == [[-1], [1]]


def test_what_is_inconsistent_is_said(tmp_path):
    result = plan(
        tmp_path,
        request=REQUEST + "budget,4000\nlast date,2027-01-17\nweek tolerance,1\n",
        quarters="quarter,from,to,budget\nQ1,2027-01-04,2027-03-28,3000\nQ2,2027-03-29,2027-06-27,1000\n",
        weeks=f"week,percent\n{ONE},40\n{TWO},40\n2027-04-05,100\n",
    )
    notes = " ".join(result.figures["inconsistencies"])
    for said in ("Q1 add up to 80%", "Q2 asks for $1,000", "left out: 2027-04-05", "add up to $3,000"):
        assert said in notes
    assert cells(result) == {("News", ONE): 2, ("News", TWO): 2}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"request": REQUEST}, "give a 'budget'"),
        ({"request": REQUEST + "budgit,1\n"}, "row 7.*Did you mean 'budget'"),
        ({"request": REQUEST + "budget,-1\n"}, "is not between 0"),
        ({"request": REQUEST + "budget,1\nshow basis,euros\n"}, "is not units, impressions or dollars"),
        ({"request": REQUEST + "budget,1\nfirst date,2030-01-01\n"}, "hold none of the weeks"),
        ({"request": REQUEST + "budget,1\npricing,negotiated\n"}, "needs a 'cpm'"),
        ({"request": REQUEST + "budget,1\ncpm,2\nnegotiated cpm,3\n"}, "Give one of them"),
        ({"shows": "show,percent\nDrame,100\n"}, "Did you mean 'Drama'"),
        ({"shows": "show,pct\nDrama,100\n"}, "no column 'percent'"),
        ({"pins": f"show,week,units\nNews,{ONE},4\n"}, "take 120 seconds, and 90 are left"),
        ({"pins": f"show,week,length,units\nNews,{ONE},15,4\n"}, "take 4 breaks, and 3 are free"),
        ({"rate_card": "show,price,HH\nDrama,1,1\nNews,1,1\n"}, "no audience in F25-54"),
        ({"inventory": f"show,week,units\nNews,{ONE},1\nNews,2027-01-05,1\n"}, "has a row for already"),
        ({"Rate Card": TABLES["rate_card"]}, "Keep one of them"),
    ],
)
def test_bad_input(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        plan(tmp_path, **tables)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"units": 4}, "more time"),
        ({"units": 4, "seconds": 15}, "than breaks"),
        ({"units": 3}, "than the cap"),
        ({"show": "Drama"}, "barred"),
        ({"seconds": 60}, "not asked for"),
        ({"week": dt.date(2027, 2, 1)}, "outside the flight"),
        ({"show": "Quiz"}, "not on sale"),
        ({"week": TWO}, "are pinned"),
    ],
)
def test_the_check_finds_each_broken_constraint(tmp_path, change, fault):
    request, market, _ = loaded(
        tmp_path, pins=f"show,week,units\nDrama,,0\nNews,{TWO},1\n", shows="show,cap\nDrama,\nNews,2\n"
    )
    pinned = Holding("Alder", "Cereal", "News", TWO, 30, 1, 1000)
    free = replace(pinned, week=ONE)
    assert violations([pinned, free], request, market) == []
    assert fault in " ".join(violations([pinned, replace(free, **change)], request, market))


def test_a_plan_survives_a_solver_that_returns_nothing(tmp_path, monkeypatch):
    program = loaded(tmp_path, request=REQUEST + "budget,4200\n")[2]
    monkeypatch.setattr(solving, "branch", lambda *_, **__: LinearSolution(bound=-math.inf))
    assert solving.solve(program, 600, 0).x.sum() == 4


def brute_force(program, market):
    """The least cost among plans that meet the total, or among all if none does."""
    counts = {
        (show, week): [
            pair
            for pair in product(range(4), repeat=2)
            if 15 * pair[0] + 30 * pair[1] <= 30 * stock.capacity and sum(pair) <= stock.breaks
        ]
        for (show, week), stock in sorted(market.stock.items())
    }
    assert program.slots == [(*cell, seconds) for cell in counts for seconds in (15, 30)]
    plans = (np.ravel(pairs) for pairs in product(*counts.values()))
    plans = (x for x in plans if program.left(x)[0].min() >= 0)  # the usual cap
    return min((program.misses_total(x), program.cost(x)) for x in plans)


@pytest.mark.parametrize("seed", range(18))
def test_tiny_cases_match_brute_force(tmp_path, seed):
    rng = random.Random(seed)
    grid = list(product(("Drama", "News"), (ONE, TWO)))
    bases = "".join(
        f"{kind} basis,{rng.choice(['units', 'units', 'dollars', 'impressions'])}\n"
        f"{kind} tolerance,{rng.randint(0, 12)}\n"
        for kind in ("show", "week", "length")
    )
    share = rng.randint(20, 80)
    tables = {
        "request": f"{REQUEST if seed % 2 else SPREAD}budget,{rng.randint(20, 65)}00\n"
        f"pricing,{'card' if seed % 3 else ''}\n"
        f"total tolerance,{rng.choice([0, 5, 10])}\ncpm,24\n{bases}",
        "rate_card": "show,week,price,F25-54\n"
        + "".join(f"{s},{w},{rng.randint(6, 15)}00,{rng.randint(30, 60)}000\n" for s, w in grid),
        "inventory": "show,week,units,breaks\n"
        + "".join(f"{s},{w},{rng.choice([1, 1.5, 2])},{rng.randint(1, 3)}\n" for s, w in grid),
        "shows": f"show,percent\nDrama,{share}\nNews,{100 - share}\n",
        "weeks": f"week,percent\n{ONE},35\n{TWO},65\n",
        "lengths": "length,percent\n30,70\n15,30\n",
    }
    _, market, program = loaded(tmp_path, **tables)
    solution = solving.solve(program, 600, 0)
    misses_total, cost = brute_force(program, market)
    assert program.misses_total(solution.x) == misses_total
    assert solution.cost == pytest.approx(cost)
    assert solution.bound == pytest.approx(cost, rel=1e-4)


def test_the_template_plans_as_it_stands(tmp_path):
    for name, data in run_planning(PlanningJob("plan-template", tmp_path), Site(), None).files.items():
        (tmp_path / name).write_bytes(data)
    result = run_planning(PlanningJob("plan", tmp_path, {"time_limit": 600}), Site(), None)
    assert missed(result) == {}
    assert result.figures["inconsistencies"] == []


def test_the_upfront_request_is_proven_within_one_percent():
    result = single.run(PlanningJob("plan", UPFRONT, {"time_limit": 600}), Site())
    figures = json.loads(json.dumps(result.figures, allow_nan=False))
    assert 0 <= figures["gap_pct"] <= 1
    assert figures["dollars"] == pytest.approx(4_900_000, rel=0.01)
    assert missed(result) == {}
    assert [table.title for table in result.tables[:3]] == [
        "Shows by weeks",
        "Totals",
        "Goals against results",
    ]
    assert sum(row[-1] for row in result.tables[0].rows if row[0] == "All shows") == figures["commercials"]
