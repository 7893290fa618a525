"""The snapshot that makes a whole plan for each client."""

import pytest

from tests.plugins.sales_plans.test_snapshot import FIXTURE, OLD_ONE, OLD_TWO, ONE, TWO, inventory
from traffic_opt.api import PlanningJob, Site
from traffic_opt_plugins.sales_plans import snapshot


def figures(folder, **options):
    return snapshot.run(PlanningJob("snapshot", folder, options), Site()).figures


def planned(folder, tables):
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(rows), "utf-8")
    return figures(folder, plan_each=True)


def test_each_client_gets_whole_units_in_its_mix_and_the_sum_may_pass_the_inventory(tmp_path):
    bought = [
        f"{c},{show},{week},{paid}"
        for c in "AB"
        for show, paid in (("Drama", 300), ("Quiz", 100))
        for week in (OLD_ONE, OLD_TWO)
    ]
    tables = {
        "rate-card": ["show,price", "Drama,100", "Quiz,50"],
        "inventory": ["show,week,units,breaks", *inventory()],
        "budgets": ["client,budget", "A,1630", "B,1600"],
        "last-year": ["client,show,week,dollars", *bought],
    }
    found = planned(tmp_path, tables)
    # $1,600 is 6 units of Drama and 4 of Quiz a week, of 10 each. A's last $30 buys nothing.
    assert [week["week"] for week in found["weeks"]] == [ONE, TWO]
    assert found["sell_out"] == {"Drama": [120, 120], "Quiz": [80, 80]}
    assert (found["dollars"]["estimated"], found["dollars"]["unplaced"]) == (3200, 30)
    assert not [notice for notice in found["notices"] if notice["kind"] == "no room"]


def test_the_plans_keep_within_the_budgets_and_agree_with_the_fitted_estimate():
    planned, fitted = figures(FIXTURE, plan_each=True), figures(FIXTURE)
    for ours, theirs in zip(planned["clients"], fitted["clients"], strict=True):
        assert 0.9 * theirs["estimated"] <= ours["estimated"] <= theirs["estimated"] + 0.01
    assert planned["sell_out_pct"] == pytest.approx(fitted["sell_out_pct"], abs=3)
    assert all(show["estimated"] == int(show["estimated"]) for show in planned["shows"])


def test_small_clients_do_not_all_land_in_the_first_week(tmp_path):
    tables = {
        "rate-card": ["show,price", "Drama,100", "Quiz,50"],
        "inventory": ["show,week,units,breaks", *inventory()],
        "budgets": ["client,budget", *(f"c{n},100" for n in range(20))],
        "last-year": ["client,show,week,dollars", f"c0,Drama,{OLD_ONE},1", f"c0,Drama,{OLD_TWO},1"],
    }
    first, second = planned(tmp_path, tables)["sell_out"]["Drama"]
    assert first + second == 200
    assert 50 <= first <= 150
