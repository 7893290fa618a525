"""Two shows and two weeks of ten units each. A unit of Drama costs $100, and one of Quiz $50."""

import datetime as dt
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from traffic_opt.api import Holding, InputError, PlanningJob, Site
from traffic_opt_plugins.sales_plans import snapshot
from traffic_opt_plugins.sales_plans.snapshot.fitting import fit

FIXTURE = Path(__file__).parents[3] / "fixtures" / "plans" / "snapshot"
ONE, TWO = "2027-10-04", "2027-10-11"
OLD_ONE, OLD_TWO = "2026-10-05", "2026-10-12"  # 52 weeks before
HEADERS = {
    "rate_card": "show,price",
    "inventory": "show,week,units,breaks",
    "budgets": "client,category,budget,requested,premium,like,closed",
    "last_year": "client,show,week,dollars",
    "show_map": "last year,this year,share",
    "request_mix": "client,show,week,share",
    "deals": "client,status,show,week,length,units,dollars",
    "thresholds": "show,raise at,cut at",
    "conflicts": "show,week,category,units",
}


def inventory(breaks="", quiz_units=10):
    units = {"Drama": 10, "Quiz": quiz_units}
    return [f"{show},{week},{units[show]},{breaks}" for show in units for week in (ONE, TWO)]


BASE = {
    "rate_card": ["Drama,100", "Quiz,50"],
    "inventory": inventory(),
    "budgets": ["Acme,Autos,800"],
    "last_year": [f"Acme,Drama,{OLD_ONE},300", f"Acme,Quiz,{OLD_TWO},100"],
}


@pytest.fixture
def take(tmp_path):
    def figures(booked=(), **tables):
        for name, rows in (BASE | tables).items():
            padded = [row + "," * (HEADERS[name].count(",") - row.count(",")) for row in rows]
            (tmp_path / f"{name}.csv").write_text("\n".join([HEADERS[name], *padded]), encoding="utf-8")
        return snapshot.run(PlanningJob("snapshot", tmp_path, booked=booked), Site()).figures

    return figures


def notices(figures):
    return {(notice["kind"], notice["name"]): notice["dollars"] for notice in figures["notices"]}


def drama(units, dollars, week=ONE):
    return Holding("ACME", "Autos", "drama", dt.date.fromisoformat(week), 30, units, dollars)


def test_a_budget_follows_last_years_shares(take):
    # 75% of $800 buys 6 Dramas, and 25% buys 4 Quizzes: 10 units of 40.
    figures = take()
    assert figures["sell_out"] == {"Drama": [60, 0], "Quiz": [0, 40]}
    assert figures["sell_out_pct"] == 25
    assert [show["points_above_average"] for show in figures["shows"]] == [5, -5]
    assert not figures["notices"]


def test_a_premium_buys_fewer_units(take):
    # $600 / $125 = 4.8, and $200 / $62.50 = 3.2.
    assert take(budgets=["Acme,Autos,800,,25%"])["sell_out"] == {"Drama": [48, 0], "Quiz": [0, 32]}


@pytest.mark.parametrize("shares", [("75%", "25%"), ("0.75", "0.25")])
def test_one_show_becomes_two(take, shares):
    # $600 / $100 and $200 / $50.
    show_map = [f"Movie,Drama,{shares[0]}", f"Movie,Quiz,{shares[1]}"]
    figures = take(last_year=[f"Acme,Movie,{OLD_ONE},5"], show_map=show_map)
    assert figures["sell_out"] == {"Drama": [60, 0], "Quiz": [40, 0]}


def test_blank_shares_follow_the_inventory(take):
    # 20 units to 60: $200 / $100 = 2 of 10, and $600 / $50 = 12 of 30.
    tables = {"last_year": [f"Acme,Movie,{OLD_ONE},5"], "show_map": ["Movie,Drama", "Movie,Quiz"]}
    assert take(inventory=inventory(quiz_units=30), **tables)["sell_out"] == {
        "Drama": [20, 0],
        "Quiz": [40, 0],
    }


def test_two_shows_become_one_and_a_show_without_history_is_not_cut(take):
    # The map beats the name: $600 and $200 both go to Drama.
    figures = take(show_map=["Quiz,Drama"])
    assert figures["sell_out"] == {"Drama": [60, 20], "Quiz": [0, 0]}
    assert ("no history", "Quiz") in notices(figures)
    assert [(move["show"], move["rate"]) for move in figures["rate_moves"]] == [("Drama", "cut")]


def test_an_unmapped_show_keeps_its_dollars_and_its_week(take):
    # Half of $800 was in Gone, in week two. It splits 3 to 1: $300 of Drama, and $100 more of Quiz.
    figures = take(last_year=[*BASE["last_year"], f"Acme,Gone,{OLD_TWO},400", "Acme,Quiz,2027-03-01,70"])
    assert figures["sell_out"] == {"Drama": [30, 30], "Quiz": [0, 40]}
    assert notices(figures) == {("unmapped show", "Gone"): 400, ("other weeks", "last year"): 70}


def test_new_clients_borrow_a_pattern(take):
    # Drama, week one: Rival $200 + Twin $100 + half of Other's $200 = 4 units. Quiz: Other's $100 = 2.
    figures = take(
        budgets=["Acme,Autos,0", "Rival,autos,200", "Twin,Food,100,,,Acme", "Other,Toys,200"],
        last_year=[f"Acme,Drama,{OLD_ONE},100", f"Left,Quiz,{OLD_TWO},100"],
    )
    assert figures["sell_out"] == {"Drama": [40, 0], "Quiz": [0, 20]}
    assert [client["pattern"] for client in figures["clients"]] == [
        None,
        "its category",
        "Acme",
        "all clients",
    ]
    assert set(notices(figures)) == {("new client", "Rival"), ("new client", "Other"), ("no budget", "Left")}


def test_a_request_replaces_the_budget_the_mix_and_the_weights(take):
    # $400, all in Quiz: $100 and $300 buy 2 and 6.
    mix = ["Acme,Quiz,,100", f"Acme,,{ONE},25", f"Acme,,{TWO},75"]
    figures = take(budgets=["Acme,Autos,800,400"], request_mix=mix)
    assert figures["sell_out"] == {"Drama": [0, 0], "Quiz": [20, 60]}


def test_deals_use_up_the_estimate(take):
    # Booked 2 and signed 4 fill Drama's $600. Two open 15s are $50 of Quiz, which leaves $150 of it.
    deals = [f"Acme,signed,Drama,{ONE},60,2", f"Acme,open,Quiz,{TWO},15,2"]
    figures = take(booked=[drama(2, 200)], deals=deals)
    assert figures["dollars"] == {"signed": 600, "open": 50, "estimated": 150, "unplaced": 0}
    assert figures["sell_out"] == {"Drama": [60, 0], "Quiz": [0, 40]}


@pytest.mark.parametrize("status", ["signed", "open"])
def test_a_plan_in_the_table_and_in_the_books_counts_once(take, status):
    # 3 of the table's 4 are booked. The client is closed, so nothing more is estimated.
    deals = [f"Acme,{status},Drama,{ONE},30,4,400"]
    figures = take(booked=[drama(3, 300)], deals=deals, budgets=["Acme,Autos,800,,,,yes"])
    assert figures["sell_out"] == {"Drama": [40, 0], "Quiz": [0, 0]}
    assert sum(figures["dollars"].values()) == 400
    assert notices(figures) == {("booked already", "Acme"): 300}


def test_deals_beyond_the_budget_or_without_one_count_in_full(take):
    figures = take(booked=[drama(9, 900), drama(5, 500, "2026-01-05")], deals=[f"Zed,open,Quiz,{ONE},30,2"])
    assert figures["sell_out"] == {"Drama": [90, 0], "Quiz": [20, 0]}
    assert notices(figures) == {
        ("over budget", "Acme"): 100,
        ("no budget", "Zed"): 100,
        ("outside the inventory", "ACME"): 500,
    }


def test_demand_can_exceed_the_inventory(take):
    # Each wants 6 Dramas and 4 Quizzes.
    figures = take(budgets=["Acme,Autos,800", "Twin,Food,800,,,Acme"])
    assert figures["sell_out"] == {"Drama": [120, 0], "Quiz": [0, 80]}
    assert [figures["rate_moves"][0][key] for key in ("show", "last_week", "rate")] == ["Drama", ONE, "raise"]


def test_breaks_limit_a_client_and_the_rest_is_reported(take):
    # One to a break: 2 x (2 x $100 + 2 x $50) = $600 of the $800.
    figures = take(inventory=inventory(breaks=2))
    assert figures["sell_out"] == {"Drama": [20, 20], "Quiz": [20, 20]}
    assert notices(figures)["no room", "Acme"] == 200


def test_availability_is_the_less_of_open_breaks_and_unsold_units(take):
    # Drama, week one: 6 of 10 units go (2 booked, 4 estimated), so Food has 4 and Autos 8 - 6 = 2.
    # Quiz, week two: 4 go, so Autos has 8 - 4 = 4, and Food 8 - 3 sold elsewhere = 5. Other cells have 8.
    figures = take(booked=[drama(2, 200)], inventory=inventory(breaks=8), conflicts=[f"Quiz,{TWO},food,3"])
    assert figures["availability_by_week"] == {"Autos": [2 + 8, 8 + 4], "food": [4 + 8, 8 + 5]}
    assert figures["availability_by_show"] == {"Autos": [2 + 8, 8 + 4], "food": [4 + 8, 8 + 5]}


def test_management_sets_the_thresholds(take):
    # Drama is at 60 and 0, and Quiz at 0 and 40. Quiz keeps the general threshold for a raise.
    figures = take(thresholds=[",60,10", "Quiz,,40"])
    moves = [(m["show"], m["first_week"], m["last_week"], m["rate"]) for m in figures["rate_moves"]]
    assert moves == [("Drama", ONE, ONE, "raise"), ("Drama", TWO, TWO, "cut"), ("Quiz", ONE, TWO, "cut")]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"show_map": ["Old,Drama,60", "Old,Quiz,30"]}, r"show_map.csv.*add up to 90%"),
        ({"show_map": ["Old,Drama,60", "Old,Quiz"]}, "all the shares"),
        ({"show_map": ["Old,Drama,50", "Old,Drama,50"]}, "already"),
        ({"show_map": ["Old,Dramma"]}, "Did you mean 'Drama'"),
        ({"budgets": ["Acme,Autos,1", "ACME,Autos,2"]}, "has a budget already"),
        ({"budgets": ["Acme,Autos,-1"]}, "is not between"),
        ({"budgets": ["Acme,Autos,1", "Total,,1"]}, "looks like a sum"),
        ({"budgets": ["Acme,Autos"]}, "is required"),
        ({"budgets": ["Acme,Autos,1,,-100"]}, "premium"),
        ({"budgets": ["New,Autos,1,,,Acmee"]}, "Did you mean 'Acme'"),
        ({"request_mix": ["Acme,Quiz,,80"]}, "add up to 80%"),
        ({"request_mix": [f"Acme,Quiz,{ONE},100"]}, "not both"),
        ({"request_mix": ["Acme,,2020-01-06,100"]}, "not in a week"),
        ({"request_mix": ["Zed,Quiz,,100"]}, "has no budget"),
        ({"deals": [f"Acme,maybe,Quiz,{ONE},30,1"]}, "'signed' or 'open'"),
        ({"deals": [f"Acme,open,Quiz,{ONE},30,1.5"]}, "whole number"),
        ({"thresholds": [",50,60"]}, "cuts at 60%"),
        ({"thresholds": [",0.9,0.5"]}, "Write 90%"),
        ({"thresholds": ["Quiz,90,50", "quiz,80,40"]}, "second time"),
    ],
)
def test_bad_tables_are_refused(take, tables, message):
    with pytest.raises(InputError, match=message):
        take(**tables)


@pytest.mark.parametrize("seed", range(10))
def test_fitting_keeps_the_limits_and_the_dollars(seed):
    rng = np.random.default_rng(seed)
    room = rng.uniform(0, 100, (6, 9)) * (rng.random((6, 9)) > 0.2)
    shares = rng.random((6, 9)) * (rng.random((6, 9)) > 0.6)
    # The totals of a plan that fits can be met. Four times as much may not fit, but no dollar is lost.
    possible = room * rng.uniform(0.1, 0.7, (6, 9))
    by_show, by_week = possible.sum(axis=1), possible.sum(axis=0)
    plan = fit(shares, by_show, by_week, room)
    assert plan.sum(axis=1) == pytest.approx(by_show, abs=0.05)
    assert plan.sum(axis=0) == pytest.approx(by_week, abs=0.05)
    for times in (1, 2, 4):
        plan = fit(shares, times * by_show, times * by_week, room)
        assert ((plan >= 0) & (plan <= room)).all()
        assert plan.sum() == pytest.approx(min(times * possible.sum(), room.sum()), abs=0.01)


def test_the_template_gives_the_same_snapshot_as_the_fixture(tmp_path):
    for name, data in snapshot.template().files.items():
        (tmp_path / name).write_bytes(data)
    result = snapshot.run(PlanningJob("snapshot", FIXTURE), Site())
    assert replace(snapshot.run(PlanningJob("snapshot", tmp_path), Site()), inputs=result.inputs) == result
    # 1.25 + 1.65 (requested) + 0.9 + 1.6 + 1.4 + 0.4 million.
    assert sum(result.figures["dollars"].values()) == pytest.approx(7_200_000, abs=0.1)
    assert json.loads(json.dumps(result.figures, allow_nan=False)) == result.figures
    maps = [table for table in result.tables if table.heat]
    assert len(maps) == 4
    for table in maps:
        assert [len(row) for row in table.heat] == [len(table.header)] * len(table.rows)
        assert all(shade is None or 0 <= shade <= 1 for row in table.heat for shade in row)
