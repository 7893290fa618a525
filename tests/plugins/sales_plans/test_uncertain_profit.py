"""Budgets, and audience as a goal that may be missed."""

import random
from dataclasses import replace
from itertools import combinations
from statistics import NormalDist

import pytest

from tests.plugins.sales_plans import test_uncertain_solving as solving
from tests.plugins.sales_plans.test_uncertain import plan, write
from traffic_opt.api import InputError

# Each break assures 100,000 less 1.2816 deviations of 10,000 at 90%, which is 87,184.
BREAKS = "show,date,break,units,rate,mean,sd,scatter\n" + "".join(
    f"Quiz,2027-01-04,{n},1,{rate},100000,10000,{scatter}\n"
    for n, (rate, scatter) in enumerate([(1000, ""), (1000, ""), (1000, 1500), (1000, 4000)])
)
HEADER = "client,service level,impressions,budget,cpm,shortfall penalty,excess penalty\n"


def planned(folder, *clients):
    rows = "".join(row + "," * (6 - row.count(",")) + "\n" for row in clients)
    return plan(write(folder, breaks=BREAKS, clients=HEADER + rows))


def test_scarce_breaks_go_to_who_pays_most_and_none_is_sold_below_its_worth(tmp_path):
    result = planned(tmp_path, "Low,90%,,9000,10", "High,90%,,5200,30", "Middle,90%,,9000,20")
    sold = {one["client"]: (one["units"], one["promised"], one["price"]) for one in result.figures["clients"]}
    # A unit earns $872, $2,616 and $1,744. High's budget buys two, and the last break is worth $4,000.
    assert sold == {"High": (2, 173_333, 5199.99), "Middle": (1, 87_184, 1743.68)}
    assert result.figures["profit"] == pytest.approx(5199.99 + 1743.68 - 3500)
    assert [(one["client"], one["cause"]) for one in result.figures["unserved"]] == [("Low", "not worth it")]
    assert [(offer.deal.guarantee, round(offer.deal.cpm, 6)) for offer in result.offers] == [
        (173_333, 30),
        (87_184, 20),
    ]


@pytest.mark.parametrize(("penalties", "units"), [("", 3), ("20", 2), ("200", 3), ("200,50", 2)])
def test_a_soft_target_is_missed_when_that_costs_less(tmp_path, penalties, units):
    # Two units assure 174,369. The third costs $1,500, and assures 71,553 too many.
    (client,) = planned(tmp_path, f"A,90%,190000,,,{penalties}").figures["clients"]
    assert (client["units"], client["promised"]) == (units, 190_000 if units == 3 else 174_368)
    assert client["probability_pct"] >= 90


def test_a_budget_needs_a_cpm_or_a_target(tmp_path):
    with pytest.raises(InputError, match="unless there is a budget and a CPM"):
        planned(tmp_path, "A,90%,,5000")


def every_choice(case, client):
    if client.budget:
        yield (), client.budget
    for count in [client.units] if client.units else range(bool(client.budget), len(case.pods) + 1):
        for chosen in combinations(range(len(case.pods)), count):
            mean = sum(client.audience[at][0] for at in chosen) * client.seconds / 30
            sd = solving.covariance(client, chosen).sum() ** 0.5
            short = (client.target - mean + NormalDist().inv_cdf(client.level) * sd) / 1000
            lost = (client.shortfall_penalty or 0) + (client.cpm or 0)
            in_a = sum(case.pods[at].show == "A" for at in chosen)
            cost = sum(case.pods[at].rate for at in chosen) * client.seconds / 30
            cost += sum(goal.penalty * abs(in_a - goal.units) for goal in client.goals)
            yield chosen, cost + (lost * short if short > 0 else -client.excess_penalty * short)


@pytest.mark.parametrize("seed", range(16))
def test_tiny_cases_match_brute_force(seed, monkeypatch):
    rng, case, clients = random.Random(seed), solving.random_case(seed, breaks=5), []
    for client in case.clients:
        cpm = rng.choice([None, 900, 2500])
        clients.append(
            replace(
                client,
                cpm=cpm,
                budget=cpm and cpm * client.target / 1000,
                shortfall_penalty=rng.choice([None, 500]) if cpm else 2000,
                excess_penalty=rng.choice([0, 0, 400]),
                units=client.units and min(client.units, 2 if cpm else 1),
            )
        )
    case = replace(case, clients=clients)
    monkeypatch.setattr(solving, "choices", every_choice)
    best, figures = solving.brute_force(case, clients), solving.figures_of(case)
    assert figures["bound"] <= best + 0.01
    assert figures["cost"] == pytest.approx(best, rel=0.002)
