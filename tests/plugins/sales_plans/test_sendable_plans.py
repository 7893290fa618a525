"""Plans as a planner would judge them."""

import datetime as dt
import shutil
from collections import Counter
from pathlib import Path

import pytest

from benchmarks.plans import cases, write_case
from tests.plugins.sales_plans.test_single import ONE, SPREAD, TWO, cells, missed, plan
from traffic_opt.api import PlanningJob, Site
from traffic_opt.tables import xlsx_bytes
from traffic_opt_plugins.sales_plans import single

REQUESTS = Path(__file__).parents[3] / "fixtures" / "plans" / "requests"


def planned(name, folder=None, more="", **tables):
    """One of the invented requests, with `more` rows in its request and further tables."""
    source = REQUESTS / name
    if folder:
        source = shutil.copytree(source, folder, dirs_exist_ok=True)
        (folder / "request.csv").write_text((folder / "request.csv").read_text("utf-8") + more, "utf-8")
        for table, text in tables.items():
            (folder / f"{table}.csv").write_text(text, "utf-8")
    return single.run(PlanningJob("plan", source, {"time_limit": 600}), Site())


def test_four_shows_over_four_weeks_are_spread_and_land_on_the_total():
    result = planned("plan-lumps")
    assert len(cells(result)) == 16
    assert set(cells(result).values()) == {12, 13}
    assert (result.figures["impressions"], missed(result)) == (10_000_000, {})


def test_a_run_of_schedule_buy_leaves_prime_alone_and_covers_its_weeks():
    result = planned("ros-sells-only-prime")
    assert {show for show, _ in cells(result)} == {"Daytime", "Overnight"}
    daytime = [units for (show, _), units in cells(result).items() if show == "Daytime"]
    assert len(daytime) == 4
    assert max(daytime) - min(daytime) <= 1
    assert result.figures["dollars"] == pytest.approx(100_000, abs=90)


def test_a_few_commercials_cover_a_long_flight_and_not_just_its_cheapest_weeks(tmp_path):
    weeks = [ONE + dt.timedelta(weeks=n) for n in range(24)]
    result = plan(
        tmp_path,
        request=SPREAD + "units,6\n",
        inventory="show,week,units\n" + "".join(f"News,{week},9\n" for week in weeks),
        ranks="week,rank\n" + "".join(f"{week},{n}\n" for n, week in enumerate(weeks, 1)),
    )
    assert sorted(weeks.index(week) // 4 for _, week in cells(result)) == list(range(6))


def test_a_cap_holds_and_is_named_when_it_costs_a_goal(tmp_path):
    shows = "show,percent,cap\nMorning,25,5\nDaytime,25\nFringe,25\nLate,25\n"
    result = planned("plan-lumps", tmp_path, "cap,15\n", shows=shows)
    assert {units for (show, _), units in cells(result).items() if show == "Morning"} == {5}
    assert max(cells(result).values()) == 15
    assert any("reached their weekly cap" in line and "Morning" in line for line in result.lines)


def test_usual_tolerances_are_no_finer_than_a_commercial_but_given_ones_stand(tmp_path):
    assert missed(planned("small-buy-misses-goals")) == {}
    goals = planned("small-buy-misses-goals", tmp_path, "show tolerance,1\ngap,50\n").figures["goals"]
    assert {goal["high"] - goal["low"] for goal in goals if goal["kind"] == "show"} == {2}


def test_a_percentage_with_three_decimals_is_not_thousands():
    result = planned("percent-three-decimals")
    assert {goal["wanted"] for goal in result.figures["goals"] if goal["kind"] == "week"} == {7.69}
    assert missed(result) == {}


def test_a_cpm_below_the_card_is_a_discount():
    result = planned("no-discount")
    (held,), deal = result.offers[0].holdings, result.offers[0].deal
    assert (held.units, held.dollars, deal.cpm) == (56, 56 * 360, 6)  # the nearest to $20,000
    assert (result.figures["percent_to_card"], missed(result)) == (-10, {})
    assert "discount of 10.0%" in result.lines[1]


def test_pricing_at_the_card_says_why_the_cpm_is_missed(tmp_path):
    result = planned("no-discount", tmp_path, "pricing,card\n")
    assert missed(result) == {"CPM": 0.67}
    assert any(line.startswith("The rate card does not give this CPM") for line in result.lines)
    assert not any("divisible" in line for line in result.lines)


def test_a_negotiated_cpm_above_the_card_is_a_premium_in_every_quarter_and_option(tmp_path):
    quarters = f"quarter,from,to,budget\nA,{ONE},{TWO},165000\nB,2027-01-18,2027-01-31,55000\n"
    request = "field,value\nclient,A\ndemo,A25-54\nbudget,220000\nnegotiated cpm,22\n"
    result = planned("plan-lumps", tmp_path, request=request, quarters=quarters, weeks="week,percent\n")
    assert (result.figures["dollars"], result.figures["percent_to_card"]) == (220_000, 10)
    assert sum(h.dollars for h in result.offers[0].holdings if h.week <= TWO) == pytest.approx(165_000, 0.02)
    offered = {name: (one.deal.cpm, one.deal.units) for name, (one,) in result.options.items()}
    assert offered == {"Cut back 10%": (22, 180), "Expand 10%": (22, 220)}


def test_a_new_pin_leaves_the_rest_of_a_kept_plan_alone(tmp_path):
    before = cells(planned("plan-lumps"))
    keep = "show,week,length,units\n" + "".join(f"{s},{w},30,{n}\n" for (s, w), n in before.items())
    pins = f"show,week,units\nLate,{TWO},{before['Late', TWO] - 1}\n"
    after = cells(planned("plan-lumps", tmp_path, keep=keep, pins=pins))
    assert Counter(before) - Counter(after) == {("Late", TWO): 1}


def test_a_barred_show_and_week_give_their_shares_to_the_others(tmp_path):
    result = planned("plan-lumps", tmp_path, pins=f"show,week,units\nLate,,bar\n,{TWO},bar\n")
    assert (len(cells(result)), set(cells(result).values()), missed(result)) == (9, {22, 23}, {})


def test_a_file_replaces_a_sheet_and_what_is_not_read_is_named(tmp_path):
    (tmp_path / "old.xlsx").write_bytes(xlsx_bytes({"request": (["field", "value"], [["client", "B"]])}))
    result = planned("no-discount", tmp_path, pinns="show\nDaytime\n")
    assert result.lines[-1] == (
        "Not read: old.xlsx, sheet request (request.csv is used instead); pinns.csv (is it pins?)."
    )
    assert result.inputs == ["inventory.csv", "rate-card.csv", "request.csv"]


def test_the_search_beats_the_best_known_plan_for_a_small_upfront(tmp_path):
    write_case(cases()[0], tmp_path)
    (tmp_path / "request.csv").write_bytes((tmp_path / "request.csv").read_bytes() + b"gap,5\noptions,0\n")
    job = PlanningJob("plan", tmp_path, {"time_limit": 600})
    ours = single.run(job, Site()).figures
    shutil.copy(REQUESTS / "weak-search-better-plan.csv", tmp_path / "pins.csv")
    known = single.run(job, Site()).figures
    assert ours["goals_missed"] == 0
    assert ours["objective"] < known["objective"]
    assert ours["premium"] < known["premium"]
