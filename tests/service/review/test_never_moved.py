"""A political spot stays where it is, whatever else happens to its day."""

from pathlib import Path

import pytest

from tests.builders import brk, filler, log, optimized, spot
from tests.plugins.site_rules.writing import rules
from tests.service.evening import Evening
from tests.service.station import refused
from traffic_opt.api import Deal
from traffic_opt.service.review.late_order import TypedOrder

POLITICAL = (Path(__file__).parents[3] / "examples" / "rules" / "political.toml").read_text(encoding="utf-8")
RICH = {"deals": [Deal(id="D", demo="P18-49", cpm=10), Deal(id="rich", demo="P18-49", cpm=90)]}
ROAM = {"policy": {"max_moved_share": 1}}
VOTE = spot("vote", category="Political")
TEMPTATIONS = {
    "a better break": (log(brk("10:00", VOTE), brk("21:00", length=30, audience=9000), **ROAM), {}),
    "an oversold day": (
        log(brk("21:00", VOTE), bin=[spot("new", deal="rich", priority=1)], **RICH, **ROAM),
        {"allow": {"binning": True}},
    ),
    "a better position for another": (
        log(
            brk("21:00", VOTE, spot("new", deal="rich"), audience_by_position={"P18-49": (1900, 100)}), **RICH
        ),
        {},
    ),
    "a promo that could leave": (
        log(
            brk("10:00", spot("new", 15, deal="rich")),
            brk("21:00", filler("promo", 30), VOTE, audience=9000, audience_by_minute={"P18-49": (9000,)}),
            **RICH,
            **ROAM,
        ),
        {"allow": {"filler_trades": True, "filler_drops": True}},
    ),
    "a repair": (
        log(brk("10:00", VOTE.replace(programs=["News"])), brk("21:00", length=30, program="News"), **ROAM),
        {"repair": True},
    ),
}


def airs(day):
    held = day.break_by_id.get(day.place_of["vote"])
    return held and held.start + sum(
        day.item_by_id[item].length for item in held.items[: held.items.index("vote")]
    )


@pytest.mark.parametrize("case", TEMPTATIONS)
def test_no_search_changes_its_time(case):
    day, options = TEMPTATIONS[case]
    assert airs(optimized(day, work=20_000, **options).result) != airs(day)
    assert airs(optimized(day, work=20_000, rules=rules(POLITICAL), **options).result) == airs(day)


@pytest.fixture
def evening(tmp_path):
    evening = Evening(tmp_path)
    ruled = rules(POLITICAL.replace('category = "Political"', 'advertiser = ["Alder", "Birch", "Cedar"]'))
    evening.station.site = evening.station.site.model_copy(update={"rules": tuple(ruled)})
    evening.station.restart()
    evening.export({"21:10": "P3 P5"})
    return evening


def test_staff_move_it_only_with_a_reason(evening):
    entry, reviews = evening.station.entries()[-1], evening.station.reviews
    assert evening.when("A1") == "18:10"
    for how in ({"spot": "A1", "to": "21:10"}, {"spot": "B1", "to": "19:10", "position": 2}):
        with refused("invalid", "never moved or pre-empted.*give a reason"):
            reviews.move(entry.id, entry.version, who="ann", **how)
    with refused("invalid", "Whatever made way would break a rule"):
        reviews.move(entry.id, entry.version, "D1", "19:10", "ann")
    entry = reviews.move(entry.id, entry.version, "A1", "21:10", "ann", reason="The campaign asked")
    assert evening.when("A1") == "21:10" and "The campaign asked" in reviews.audit()[0].detail
    assert reviews.approve(entry.id, entry.version, "ann").status == "delivered"


def test_a_late_order_does_not_displace_it(evening):
    evening.do(
        "add_order",
        TypedOrder(
            spot="late", advertiser="Elm", house_number="HE", seconds=30, rate=9000, window="19:00-20:00"
        ),
    )
    assert [evening.when(one) for one in ("B1", "C1", "late")] == ["19:10", "19:10", None]


def test_when_its_break_is_lost_it_waits_for_staff(evening):
    evening.do("lose_breaks", ["18:10"])
    assert evening.when("A1") is None
    entry, reviews = evening.station.entries()[-1], evening.station.reviews
    with refused("invalid", "give a reason"):
        reviews.move(entry.id, entry.version, "A1", "21:10", "ann")
    reviews.move(entry.id, entry.version, "A1", "21:10", "ann", reason="Agreed with the campaign")
    assert evening.when("A1") == "21:10"
