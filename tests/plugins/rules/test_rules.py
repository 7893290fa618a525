"""Each rule, kept and broken, with no solver."""

import datetime as dt

import pytest

from tests.builders import brk, broken_rules, filler, log, plugins, spot
from traffic_opt.api import HOUR, BroadcastDay, Deal, Link, Policy, Separation, Window
from traffic_opt.checker import judge
from traffic_opt.optimizer.precheck import Precheck

TUESDAY, WEDNESDAY = 1, 2


def score(day, **site):
    return Precheck.of(day, plugins(**site)).verdict.score


@pytest.mark.parametrize(
    ("terms", "allowed"),
    [
        ({"windows": [Window(start=23 * HOUR, end=2 * HOUR)]}, True),
        ({"windows": [Window(start=23 * HOUR, end=25 * HOUR)]}, False),
        ({"windows": [Window(start=1 * HOUR, end=2 * HOUR)]}, True),
        ({"windows": [Window(start=1 * HOUR, end=2 * HOUR, excluded=True)]}, False),
        ({"windows": [Window(weekdays={TUESDAY})]}, True),
        ({"windows": [Window(weekdays={WEDNESDAY})]}, False),
        ({"windows": [Window(last_date=dt.date(2026, 8, 11))]}, True),
        ({"windows": [Window(first_date=dt.date(2026, 8, 12))]}, False),
        ({"programs": ["LATE  show"]}, True),
        ({"programs": ["News"]}, False),
        ({"barred_programs": ["Late Show"]}, False),
    ],
)
def test_allowed_breaks_at_one_in_the_morning_of_a_tuesday_log(terms, allowed):
    day = log(brk("25:00", spot("a", **terms), program="Late Show"))
    assert broken_rules(day) == ([] if allowed else [("allowed_breaks", "a")])


def test_break_length():
    assert broken_rules(log(brk("20:00", spot("a"), filler("p"), length=60))) == []
    assert broken_rules(log(brk("20:00", spot("a"), filler("p"), length=59.96))) == [
        ("break_length", "a", "p")
    ]


@pytest.mark.parametrize(("positions", "kept"), [({2}, True), ({-1, -2}, True), ({1}, False), ({-1}, False)])
def test_positions_count_paid_spots_only(positions, kept):
    day = log(brk("20:00", filler("p"), spot("a"), spot("b", positions=positions), spot("c")))
    assert broken_rules(day) == ([] if kept else [("positions", "b")])


def test_no_rival_next_to_it():
    a, rival = spot("a", category="cars", no_rival_adjacent=True), spot("b", category="Cars")
    two = Policy(category_limit=2)
    assert broken_rules(log(brk("20:00", a, filler("p"), rival), policy=two)) == []
    assert broken_rules(log(brk("20:00", rival, a), policy=two)) == [("positions", "a", "b")]


@pytest.mark.parametrize("by", ["advertiser", "brand", "category"])
@pytest.mark.parametrize("other", ["COCA-COLA ", "Rival"])
@pytest.mark.parametrize(("start", "kept"), [("20:15:30", True), ("20:15:29", False)])
def test_separation_runs_from_the_end_of_the_earlier_break(by, other, start, kept):
    day = log(
        brk("20:00", spot("a", **{by: "Coca-Cola"})),
        brk(start, spot("b", **{by: other})),
        separations=[Separation(by=by, between=(other, "Coca-Cola"), minutes=15)],
    )
    assert broken_rules(day) == ([] if kept else [("separation", "a", "b")])


def test_a_site_can_separate_every_advertiser():
    day = log(brk("20:00", spot("a", advertiser="X")), brk("20:10", spot("b", advertiser="X")))
    assert broken_rules(day) == []
    assert broken_rules(day, plugins={"separation": {"advertiser_minutes": 10}}) == [("separation", "a", "b")]


@pytest.mark.parametrize(
    ("kind", "kept", "broken"),
    [
        ("piggyback", "xab|y", ["ba|xy", "apb|xy", "ax|by"]),
        ("sandwich", "axb|y", ["abx|y", "bxa|y", "apb|xy"]),
        ("bookend", "paxb|y", ["axby|p", "bxa|y"]),
        ("consecutive", "xa|yb", ["ab|xy", "bx|ay"]),
    ],
)
def test_pairs_are_kept_together_and_exempt_from_each_other(kind, kept, broken):
    def rules(layout):
        items = {name: spot(name, advertiser="X", category="soap") for name in "ab"}
        items |= {"x": spot("x"), "y": spot("y"), "p": filler("p")}
        early, late = ([items[name] for name in names] for names in layout.split("|"))
        links = [Link(kind=kind, first="a", second="b")]
        apart = [Separation(by="advertiser", between=("X", "X"), minutes=60)]
        return broken_rules(log(brk("20:00", *early), brk("20:10", *late), links=links, separations=apart))

    assert rules(kept) == []
    assert all(("pairs", "a", "b") in rules(layout) for layout in broken)


def test_category_limit():
    day = log(brk("20:00", spot("a", category="cars"), spot("b", category="cars"), spot("c", category="")))
    assert broken_rules(day) == [("category_limit", "a", "b")]
    assert broken_rules(day, plugins={"category_limit": {"categories": {"Cars": 2}}}) == []


def test_the_hour_that_the_clocks_repeat_has_a_cap_of_its_own():
    cap = {"hourly_cap": {"max_seconds": 45}}
    fall_back = BroadcastDay(date=dt.date(2026, 10, 31), time_zone="America/New_York")
    day = log(brk("25:10", spot("a")), brk("26:10", spot("b")), day=fall_back)
    assert [day.day.label(b.start) for b in day.breaks] == ["25:10:00 EDT", "25:10:00 EST"]
    assert broken_rules(day, plugins=cap) == []
    assert broken_rules(log(brk("25:10", spot("a")), brk("25:50", spot("b"))), plugins=cap) == [
        ("hourly_cap", "a", "b")
    ]


@pytest.mark.parametrize(
    ("rule", "settings", "lineup"),
    [
        ("move_limit", {"max_moves": 1}, {"20:00": ["b"], "21:00": ["a"], "(bin)": []}),
        ("bin_limit", {"max_spots": 1}, {"20:00": [], "21:00": [], "(bin)": ["a", "b"]}),
    ],
)
def test_limits_on_moves_and_the_bin(rule, settings, lineup):
    def broken(limits):
        day = log(brk("20:00", spot("a")), brk("21:00", spot("b")), policy=Policy(max_moved_share=1))
        constraints = Precheck.of(day, plugins(plugins={rule: limits})).constraints
        return rule in {found.constraint.rule for found in judge(day, constraints, lineup).violations}

    assert broken(settings)
    assert not broken(dict.fromkeys(settings, 2))


def test_value_follows_weight_length_and_the_audience_inside_the_break():
    deals = [Deal(id="D", demo="P18-49", cpm=10, weight=2)]
    curve = {"P18-49": (1200, 600)}
    day = log(brk("20:00:45", spot("a", 30), spot("b", 15), audience_by_minute=curve), deals=deals)
    # a is half in each minute: 2 x $10 x 0.9; b is in the second: 2 x $10 x 0.6 x 15/30.
    assert score(day).value == pytest.approx(18 + 6)


def test_spread_penalties():
    same = {"advertiser": "X", "brand": "Y"}
    day = log(
        brk("20:00", spot("a", **same), spot("c"), spot("d")),
        brk("20:30", spot("b", **same), audience=3000),
        brk("21:00", length=30),
    )
    # a and b are worth $40. The deal's mean is 2 an hour: one spot too many at $20, one too few at $10.
    expected = {"brand_spread": 0.3 * 40, "advertiser_spread": 0.2 * 40, "hourly_spread": 0.2 * 30}
    assert score(day).penalties == pytest.approx(expected)
    assert score(day, plugins={"spread": {"enabled": False}}).penalties == {}


def test_data_faults():
    day = log(
        brk("20:00", spot("a", deal="nobody"), spot("b", sold_as="bookend"), spot("c"), spot("fine")),
        brk("21:00", spot("d"), audience={"HH": 5}),
        links=[Link(kind="piggyback", first="c", second="gone")],
    )
    expected = [("half_a_pair", "b"), ("half_a_pair", "c"), ("missing_audience", "d"), ("unknown_deal", "a")]
    assert sorted(broken_rules(day)) == expected
