import random

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.builders import plugins
from traffic_opt.api import Avail, Deal, Lot, Need, Week
from traffic_opt_plugins.deal_weights import shadow_prices
from traffic_opt_plugins.deal_weights.choices import Choices


def avail(viewers, units=1, error=0.1):
    return Avail(units, {"P": viewers}, {"P": error * viewers})


def need(name, owed, open_to=(0,), cpm=10, units=1, left=10, **deal):
    return Need(Deal(id=name, demo="P", cpm=cpm, **deal), [Lot(units, open_to)], owed, left)


def weights(avails, needs, **settings):
    found = plugins(plugins={"deal_weights": {"method": "risk"} | settings}).first(
        "weigh_deals", week=Week(avails, needs)
    )
    return {deal: weight.value for deal, weight in found.items()}


def test_a_deal_just_on_pace_has_an_even_chance_but_no_shadow_price():
    week = [avail(1000, units=3)], [need("behind", 20_000), need("on pace", 9_999), need("ahead", 5_000)]
    assert weights(*week) == {"behind": 1, "on pace": 0.5, "ahead": 0.05}
    assert weights(*week, method="shadow-prices", floor=0) == {"behind": 1, "on pace": 0, "ahead": 0}


def test_a_less_certain_forecast_raises_the_weight_of_a_deal_that_is_ahead():
    # 10 units of 1,000 +- 500: the finish is 10,000 +- 500 x sqrt(0.09 x 100 + 0.91 x 10) = 2,127.
    assert weights([avail(1000, error=0.5)], [need("A", 10_000 - 2127)]) == {"A": 0.16}
    assert weights([avail(1000, error=0.1)], [need("A", 10_000 - 2127)]) == {"A": 0.05}


def test_a_rival_for_the_good_break_raises_a_weight():
    def against(staff_weight):
        needs = [need("A", 16_000, (0, 1)), need("B", None, (0, 1), weight=staff_weight)]
        return weights([avail(1000), avail(2000)], needs)

    assert against(0).keys() == {"A"}
    assert against(0)["A"] + 0.3 < against(2)["A"]


def test_a_shadow_price_is_what_the_other_deal_loses():
    # An impression for the $40 deal is one less for the $10 deal, which is short: 10 / 40.
    needs = [need("dear", 15_000, (0, 1), cpm=40), need("cheap", 19_000, (0, 1))]
    assert weights([avail(1000), avail(2000)], needs, method="shadow-prices") == {"dear": 0.25, "cheap": 1}


@pytest.mark.parametrize("method", ["risk", "shadow-prices"])
def test_a_deal_whose_audience_is_unknown_gets_no_weight(method):
    unknown = Need(Deal(id="B", demo="Q", cpm=10), [Lot(1, [0])], 5, 10)
    assert weights([avail(1000, units=2)], [need("A", 1e9), unknown], method=method) == {"A": 1}


def test_columns_brought_in_by_rounds_give_the_duals_of_the_whole_program(monkeypatch):
    monkeypatch.setattr(shadow_prices, "COLUMNS_PER_ROUND", 2)
    chance = random.Random(1)
    avails = [avail(chance.uniform(500, 3000)) for _ in range(40)]
    needs = [
        need(f"D{n}", chance.uniform(15e3, 24e3), chance.sample(range(40), 25), chance.uniform(5, 40), 4)
        for n in range(10)
    ]
    program = shadow_prices._ShortfallModel(Choices(Week(avails, needs)))
    shortfalls = np.eye(len(program.rows))[:, -len(needs) :]
    rows = np.hstack([shortfalls, program.spots.toarray()])
    cost = np.arange(rows.shape[1]) < 10
    whole = linprog(cost, np.vstack([rows[:50], -rows[50:]]), [*program.upper[:50], *-program.lower[50:]])
    found = list(weights(avails, needs, method="shadow-prices", floor=0).values())
    assert found == pytest.approx(-whole.ineqlin.marginals[50:], abs=1e-3)
    assert any(0 < weight < 1 for weight in found)


@pytest.mark.parametrize(
    ("written", "gives_weights"),
    [
        ({}, False),
        ({"floor": 0.1}, True),
        ({"method": "risk"}, True),
        ({"method": "make-goods", "floor": 0}, False),
    ],
)
def test_a_site_gets_weights_only_if_it_has_written_a_setting_for_them(written, gives_weights):
    week = Week([avail(1000)], [need("A", 20_000)])
    assert bool(plugins(plugins={"deal_weights": written}).first("weigh_deals", week=week)) == gives_weights
