import datetime as dt
import random
from dataclasses import replace
from itertools import combinations, product
from statistics import NormalDist

import numpy as np
import pytest

from traffic_opt.api import Holding, TrafficOptError
from traffic_opt_plugins.sales_plans.uncertain import solving
from traffic_opt_plugins.sales_plans.uncertain.case import Case, Client, Goal, Pod
from traffic_opt_plugins.sales_plans.uncertain.checking import faults
from traffic_opt_plugins.sales_plans.uncertain.planning import JointPlan, make_plan
from traffic_opt_plugins.sales_plans.uncertain.report import report
from traffic_opt_plugins.sales_plans.uncertain.requests import prepare

WEEK = dt.date(2027, 1, 4)
NO_LIMIT = 1e5


def random_case(seed, breaks=6):
    rng = random.Random(seed)
    pods = [
        Pod("AB"[at % 2], WEEK, str(at), rng.choice([30, 45, 60]), rng.randint(50, 150))
        for at in range(breaks)
    ]
    clients = [
        Client(
            f"c{n}",
            target=rng.randint(60, 200),
            level=rng.choice([0.5, 0.8, 0.95]),
            audience={at: (rng.randint(60, 160), rng.randint(0, 45)) for at in range(breaks)},
            correlation=rng.choice([0, 0.4, 1]),
            units=rng.choice([None, None, 2, 3]),
            seconds=rng.choice([15, 30, 30]),
            category=rng.choice(["", "autos", "autos"]),
            goals=[Goal("A", None, rng.randint(0, 2), 40)] * rng.randint(0, 1),
        )
        for n in range(3)
    ]
    return Case(pods, clients)


def covariance(client, chosen):
    sd = np.array([client.audience[at][1] for at in chosen]) * client.seconds / 30
    return np.outer(sd, sd) * np.where(np.eye(len(sd)), 1, client.correlation)


def choices(case, client):
    """Every set of breaks that serves the client, with its cost."""
    for count in [client.units] if client.units else range(1, len(case.pods) + 1):
        for chosen in combinations(range(len(case.pods)), count):
            mean = sum(client.audience[at][0] for at in chosen) * client.seconds / 30
            if (
                mean - NormalDist().inv_cdf(client.level) * covariance(client, chosen).sum() ** 0.5
                >= client.target
            ):
                in_a = sum(case.pods[at].show == "A" for at in chosen)
                cost = sum(case.pods[at].rate for at in chosen) * client.seconds / 30
                yield chosen, cost + sum(goal.penalty * abs(in_a - goal.units) for goal in client.goals)


def brute_force(case, clients):
    def fits(combination):
        for at, pod in enumerate(case.pods):
            here = [client for client, (chosen, _) in zip(clients, combination, strict=True) if at in chosen]
            if sum(c.seconds for c in here) > pod.seconds or sum(c.category == "autos" for c in here) > 1:
                return False
        return True

    def cost(combination):
        return sum(dollars for _, dollars in combination)

    ordered = sorted(product(*(choices(case, client) for client in clients)), key=cost)
    return next(map(cost, filter(fits, ordered)), None)


def figures_of(case):
    return report(case, make_plan(case, NO_LIMIT, 0)).figures


@pytest.mark.parametrize("seed", range(20))
def test_tiny_cases_match_brute_force(seed):
    case, served = random_case(seed), []
    for client in case.clients:
        if brute_force(case, [*served, client]) is not None:
            served.append(client)
    figures = figures_of(case)
    assert [row["client"] for row in figures["clients"]] == [client.name for client in served]
    assert figures["cost"] == pytest.approx(brute_force(case, served))
    assert not figures["gap_pct"]


@pytest.mark.parametrize("seed", range(20, 40))
def test_the_bound_without_branching_is_never_above_the_optimum(seed):
    case = random_case(seed)
    best = brute_force(case, case.clients[:2])
    airtime, requests = prepare(case)
    search = solving.Search(airtime, requests[:2], 0).find(0)
    search.finish(0)
    assert search.plan is None if best is None else search.bound - 1e-6 <= best <= search.cost + 1e-6


@pytest.mark.parametrize("correlation", [0, 0.3, 1])
def test_simulation_confirms_the_probability_of_delivery(correlation):
    case = random_case(1, breaks=16)
    clients = [replace(c, correlation=correlation, units=None, target=250, level=0.9) for c in case.clients]
    case = replace(case, clients=clients)
    outcome = make_plan(case, NO_LIMIT, 0)
    rows, rng, draws = report(case, outcome).figures["clients"], np.random.default_rng(0), 200_000
    assert len(rows) == 3
    for key, row in enumerate(rows):
        client, chosen = clients[key], outcome.placements[key]
        means = [client.audience[at][0] * client.seconds / 30 for at in chosen]
        audiences = rng.multivariate_normal(means, covariance(client, chosen), draws)
        delivered = 100 * (audiences.sum(axis=1) >= client.target).mean()
        assert delivered == pytest.approx(row["probability_pct"], abs=0.3)  # over four standard errors
        assert delivered > 89.7


def plain_case(breaks=4, **terms):
    pods = [Pod("A", WEEK, str(at), 60, 100 + at) for at in range(breaks)]
    client = Client("one", 160, 0.8, dict.fromkeys(range(breaks), (100, 20)), category="autos")
    return Case(pods, [replace(client, **terms)])


def test_a_higher_service_level_costs_another_unit():
    # Two units promise 200 - 40 z: 166 at 80%, 149 at 90%. Three promise 300 - 60 z: 160.4 at 99%.
    steps = figures_of(plain_case())["service_levels"]
    assert [(s["service_level_pct"], s["extra_cost"], s["units"]) for s in steps] == [
        (90, 102, 3), (95, 102, 3), (99, 102, 3),
    ]  # fmt: skip
    assert steps[0]["assured_as_planned"] == 148
    assert {step["note"] for step in figures_of(plain_case(units=2))["service_levels"]} == {"out of reach"}


def test_a_client_that_cannot_be_served_is_told_why():
    case = plain_case(breaks=3)
    one = case.clients[0]
    case = replace(case, clients=[replace(one, name="huge", target=999), one, replace(one, name="rival")])
    result = report(case, make_plan(case, NO_LIMIT, 0))
    assert [offer.holdings[0].client for offer in result.offers] == ["one"]
    assert result.lines[-2].startswith("huge cannot be served, even with no other client")
    assert result.lines[-1] == (
        "rival cannot be served together with the clients above it in the table. "
        "It asks for 160 impressions at 80%; what is left can promise 83."
    )


@pytest.mark.parametrize(
    ("category", "units", "served"),
    [("Autos", 2, 1), ("Autos", 3, 0), ("food", 4, 1), ("", 6, 1), ("", 7, 0), ("", 99, 0)],
)
def test_booked_units_take_room_and_keep_rivals_out(category, units, served):
    case = replace(plain_case(), booked=[Holding("other", category, "a", WEEK, 30, units, 1)])
    assert len(figures_of(case)["clients"]) == served


@pytest.mark.parametrize(
    ("terms", "booked", "placements", "fault"),
    [
        ({}, None, {0: [0]}, "misses its service level"),
        ({"units": 3}, None, {0: [0, 1]}, "has 2 units, not 3"),
        ({"audience": {0: (500, 1)}}, None, {0: [0, 1]}, "barred show"),
        ({"seconds": 90}, None, {0: [0]}, "overfull"),
        ({}, None, {0: [0, 0]}, "one and one share"),
        ({}, None, {0: [0, 1], 1: [1, 2]}, "one and two share"),
        ({}, ("", 7), {0: [0, 1]}, "no room left"),
        ({}, ("autos", 3), {0: [0, 1]}, "too few breaks"),
        ({"rivals": frozenset({"other"})}, ("", 1), {0: [0, 1, 2, 3]}, "booked competitor"),
    ],
)
def test_the_check_finds_each_fault_and_withholds_the_plan(terms, booked, placements, fault):
    case = plain_case(**terms)
    held = [Holding("other", booked[0], "A", WEEK, 30, booked[1], 1)] if booked else []
    case = Case(case.pods, [*case.clients, replace(case.clients[0], name="two")], held)
    assert fault in " ".join(faults(case, placements))
    with pytest.raises(TrafficOptError, match="withheld"):
        report(case, JointPlan(placements, 0, {}, {}))
