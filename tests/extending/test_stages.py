"""A station's plugin takes the place of each built-in stage."""

from pathlib import Path

from tests.builders import brk, log, optimized, plugin, plugins, spot
from tests.forecasting.histories import history
from tests.service.station import day
from traffic_opt import pipeline
from traffic_opt.api import BIN, Deal, Policy, Source, Weight
from traffic_opt.forecasting import with_forecast
from traffic_opt.stewardship import with_deal_values

DEALS = [Deal(id="D", demo="P18-49", cpm=10), Deal(id="dear", demo="P18-49", cpm=30)]


def test_a_reader():
    source, mine = Source(Path("day.json"), day()), log(brk("20:00", spot("a")))
    assert pipeline.read(source, plugins({"mine": plugin(read_log=lambda: None)})).channel == "INVENTED"
    assert pipeline.read(source, plugins({"mine": plugin(read_log=lambda: mine)})) == mine


def test_the_forecaster():
    def audience(extra):
        unrated = log(brk("20:05", spot("a"), audience={}))
        return with_forecast(unrated, plugins(extra), history(lambda *_: 500)).breaks[0].audience["P18-49"]

    mine = plugin(forecast_ratings=lambda targets: targets.assign(mean=77, sd=1, low=76, high=78))
    assert (round(audience({}), -2), round(audience({"mine": mine}))) == (500, 77)


def test_deal_weights(tmp_path):
    def weigh_deals(week):
        return {need.deal.id: Weight(value=7, reason=f"Owed {need.owed:.0f}.") for need in week.needs}

    behind = log(brk("20:00", spot("a")), deals=[DEALS[0].replace(guarantee=9000, units=3)])
    (deal,) = with_deal_values(
        behind, plugins({"mine": plugin(weigh_deals=weigh_deals)}, folder=tmp_path)
    ).deals
    assert (deal.weight, deal.weight_reason) == (7, "Owed 9000. Weighed on Tue 11 Aug alone.")


def test_break_assignment():
    breaks = [brk("20:00", spot("a", deal="dear")), brk("20:20", spot("b"), audience=2000)]
    three = log(
        *breaks, brk("20:40", spot("c"), audience=5000), deals=DEALS, policy=Policy(max_moved_share=1)
    )
    modest = {"20:00": ("b",), "20:20": ("a",), "20:40": ("c",), BIN: ()}
    proposal = optimized(three, {"mine": plugin(assign_breaks=lambda: modest)})
    assert (proposal.result.lineup, proposal.gain, optimized(three).gain) == (modest, 20, 80)


def test_ordering():
    spots, fading = (spot("b"), spot("c"), spot("a", deal="dear")), {"P18-49": (3000, 2000, 1000)}
    one = log(brk("20:00", *spots, audience=2000, audience_by_position=fading), deals=DEALS)
    mine = plugin(order_positions=lambda lineup: lineup | {"20:00": ("b", "a", "c")})
    assert optimized(one, {"mine": mine}).result.lineup["20:00"] == ("b", "a", "c")
    assert optimized(one).result.lineup["20:00"][0] == "a"
