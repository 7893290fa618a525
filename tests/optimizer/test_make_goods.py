"""Invented one-day flights, so that each deal's finish is what the log gives it."""

import pytest

from tests.builders import brk, log, plugin, plugins, spot
from traffic_opt import pipeline
from traffic_opt.api import AudienceCurve, Budget, Deal, Policy, Weight
from traffic_opt.base.errors import PluginError
from traffic_opt.model.deals import Projection
from traffic_opt.model.shortfall import expected_shortfall
from traffic_opt.optimizer.move_price import move_price
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.optimizer.run import NOTHING_SAVES, SAFER_RESULT
from traffic_opt.stewardship import with_deal_values

DAY = log().day.date
FREE = Policy(max_moved_share=1, brand_penalty=0, advertiser_penalty=0, uniformity_penalty=0)


def deal(name, cpm, guarantee, **terms):
    return Deal(id=name, demo="P18-49", cpm=cpm, guarantee=guarantee, first_date=DAY, last_date=DAY, **terms)


def sure(start, *spots, audience):
    return brk(start, *spots, audience=audience, audience_sd={"P18-49": 0})


def two_swaps(*deals):
    """Each swap takes 40,000 impressions from B, which has 100,000, and gives them to A, which has 20,000."""
    return log(
        sure("09:00", spot("a1", deal="A"), audience=10_000),
        sure("10:00", spot("a2", deal="A"), audience=10_000),
        sure("20:00", spot("b1", deal="B"), audience=50_000),
        sure("21:00", spot("b2", deal="B"), audience=50_000),
        deals=deals,
        policy=FREE,
    )


def optimized(day, tmp_path, extra=None, **site):
    found = plugins(extra, folder=tmp_path, **site)
    return pipeline.optimize(with_deal_values(day, found), found, Budget(work=20_000))


def test_a_deal_gets_what_it_lacks_and_no_more(tmp_path):
    # One swap clears A's $1,200. A second would add nothing for A, and leave B owed $400.
    proposal = optimized(two_swaps(deal("A", 30, 60_000), deal("B", 10, 60_000)), tmp_path)
    money = proposal.money
    assert (len(proposal.moves), money.saved, money.make_goods_before, money.make_goods_after) == (
        2,
        1200,
        1200,
        0,
    )
    assert proposal.gain == pytest.approx(1200)
    assert proposal.after.total <= proposal.bound <= proposal.after.total + 50
    assert any(
        "chance of a make-good goes from over 99% to under 1%" in move.reason for move in proposal.moves
    )


def test_audience_goes_to_the_cheaper_deal_if_only_that_one_is_short(tmp_path):
    proposal = optimized(two_swaps(deal("A", 10, 100_000), deal("B", 30, 15_000)), tmp_path)
    assert (len(proposal.moves), proposal.money.saved) == (4, 800)


def test_deals_that_are_all_safe_cause_no_move(tmp_path):
    assert optimized(two_swaps(deal("A", 30, 1000), deal("B", 10, 1000)), tmp_path).moves == ()


def test_a_deal_with_no_guarantee_keeps_its_linear_value(tmp_path):
    proposal = optimized(two_swaps(deal("A", 30, None), deal("B", 10, 15_000)), tmp_path)
    assert (proposal.money.audience_value, proposal.money.make_goods_avoided) == (2400, 0)


def test_staffs_weight_is_followed_even_at_a_cost_in_make_goods(tmp_path):
    favored = deal("A", 10, 1000, weight=5, weight_by_staff=True)
    proposal = optimized(two_swaps(favored, deal("B", 10, 100_000)), tmp_path, make_goods={"least_pace": 0})
    assert (len(proposal.moves), proposal.money.saved, proposal.notes) == (4, -800, ())


def overshooting():
    return {
        "steep": plugin(
            weigh_deals=lambda: {"A": Weight(value=1, reason=""), "B": Weight(value=0.01, reason="")}
        )
    }


def test_the_guard_replaces_a_weighted_result_that_would_raise_make_goods(tmp_path):
    # Two swaps save A $400 and cost B $1,200. One swap saves the $400 and costs nothing.
    day = two_swaps(deal("A", 10, 60_000), deal("B", 30, 60_000))
    guarded = optimized(day, tmp_path, overshooting())
    assert (guarded.money.saved, guarded.notes) == (400, (SAFER_RESULT,))
    assert optimized(day, tmp_path, overshooting(), make_goods={"guard": False}).money.saved == -800


def test_the_guard_leaves_the_original_if_no_move_saves(tmp_path):
    proposal = optimized(two_swaps(deal("A", 10, 1000), deal("B", 30, 100_000)), tmp_path, overshooting())
    assert (proposal.moves, proposal.notes) == ((), (NOTHING_SAVES,))


def test_with_deal_weights_turned_off_every_weight_stays_one(tmp_path):
    day = two_swaps(deal("A", 30, 1000), deal("B", 10, 1000))
    assert len(optimized(day, tmp_path, plugins={"deal_weights": {"enabled": False}}).moves) == 4


@pytest.mark.parametrize(("least_pace", "moves"), [(0.9, 0), (0.5, 2), (0, 4)])
def test_a_deal_is_not_starved_now_on_a_promise_of_later(least_pace, moves):
    # 100,000 of B's 200,000 are due today. Its later days are forecast to make up for any loss.
    promising = Projection(before=0, after=500_000, error=0, due=0.5, steers=True)
    last_day = Projection(before=0, after=0, error=0, due=1, steers=True)
    day = two_swaps(deal("A", 30, 100_000, projection=last_day), deal("B", 10, 200_000, projection=promising))
    found = plugins(make_goods={"least_pace": least_pace})
    assert len(pipeline.optimize(day, found, Budget(work=20_000)).moves) == moves


@pytest.mark.parametrize(("after", "moves"), [(0, 2), (1_000_000, 0)])
def test_a_small_saving_waits_while_later_days_can_still_help(after, moves):
    # The average spot is worth $400, so two moves must earn $80, or $12 on a last day. These earn $30.
    def projected(name, cpm, guarantee):
        return deal(
            name,
            cpm,
            guarantee + after,
            projection=Projection(before=0, after=after, error=0, due=0, steers=True),
        )

    day = two_swaps(projected("A", 30, 21_000), projected("B", 10, 1000))
    assert len(pipeline.optimize(day, plugins(), Budget(work=20_000)).moves) == moves


@pytest.mark.parametrize(
    ("site", "log_format", "price"),
    [
        ({}, "bxf", 48),
        ({"min_gain_share": 0.05}, "bxf", 20),
        ({"min_gain_per_move": 1}, "bxf", 1),
        ({}, "traffic-day/1", 1),
    ],
)
def test_a_moves_price_scales_with_the_spots_unless_it_is_written(site, log_format, price):
    day, found = (
        two_swaps(deal("A", 30, None), deal("B", 10, None)).replace(format=log_format),
        plugins(**site),
    )
    assert move_price(Precheck.of(day, found).verdict, found.site) == pytest.approx(price)


def test_expected_shortfall_by_hand():
    assert expected_shortfall(0, 1000) == pytest.approx(398.94, abs=0.01)  # 1,000 / sqrt(2 pi)
    assert (expected_shortfall(500, 0), expected_shortfall(-500, 0)) == (500, 0)
    assert expected_shortfall(700, 300) - expected_shortfall(-700, 300) == pytest.approx(700)


def test_the_range_holds_the_saving_and_widens_with_the_forecasts_error(tmp_path):
    def money(error):
        day = two_swaps(deal("A", 30, 200_000), deal("B", 10, 1000))
        day = day.replace(breaks=[one.replace(audience_sd={"P18-49": error}) for one in day.breaks])
        return optimized(day, tmp_path).money

    # A gains two breaks and loses two: 80,000 +- 2 x 1,000 at $30, and 80% is 1.28 deviations each way.
    narrow, none = money(1000), money(0)
    assert (narrow.low, narrow.saved, narrow.high) == pytest.approx((2400 - 77, 2400, 2400 + 77), abs=10)
    assert (none.low, none.saved, none.high) == (2400, 2400, 2400)


@pytest.mark.parametrize(
    "points",
    [[(0, 0)], [(0, 0), (0, 1)], [(0, 0), (1, 1), (2, 3)], [(0, 0), (1, float("nan"))], [(-1, 0), (1, 1)]],
)
def test_a_curve_that_is_not_concave_or_not_a_curve_is_refused(points):
    rule = plugin(constraints=lambda: [AudienceCurve(says="Odd", spots=["a"], demo="P18-49", points=points)])
    with pytest.raises(PluginError, match="plugin odd: AudienceCurve needs"):
        pipeline.check(log(brk("20:00", spot("a"))), plugins({"odd": rule}))
