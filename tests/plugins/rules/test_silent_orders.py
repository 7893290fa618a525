"""What a spot may do where its order is silent."""

import datetime as dt

import pytest

from tests.builders import plugins
from traffic_opt.api import HOUR, Deal, Window
from traffic_opt.checker import judge
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.testing import brk, check_rule, filler, fixed, log, spot
from traffic_opt_plugins.rules import silent_orders

DEALS = [Deal(id="D", demo="P18-49", cpm=10), Deal(id="CASH", guaranteed=False)]
EVENING = [Window(start=18 * HOUR, end=24 * HOUR)]
SCHEDULE = [
    ("06:10", "News", 900),
    ("19:40", "Quiz", 950),
    ("20:10", "News", 1000),
    ("20:20", "News", 500),
    ("21:10", "Drama", 2000),
    ("22:10", "News", 899),
    ("28:10", "Movie", 10),
]
ANYWHERE = [start for start, _, _ in SCHEDULE]
PRIME = ["20:10", "20:20", "21:10", "22:10"]


def day_with(one, *, at="20:10", named=True, measured=True, bin=(), **fields):
    breaks = [
        brk(
            start,
            *[one] * (start == at),
            length=60,
            program=program if named else "",
            audience=audience if measured else {},
        )
        for start, program, audience in SCHEDULE
    ]
    return log(*breaks, bin=bin, deals=DEALS, **fields)


def open_to_a(day, site=None, **settings):
    """The breaks that this plugin alone lets spot a take."""
    precheck = Precheck.of(day, plugins(plugins={"silent_orders": settings}, **site or {}))
    own = [constraint for constraint in precheck.constraints if constraint.rule == "silent_orders"]
    others = {place: [item for item in items if item != "a"] for place, items in day.lineup.items()}
    return [at for at in ANYWHERE if not judge(day, own, others | {at: [*others[at], "a"]}).violations]


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({}, PRIME),
        ({"barred_programs": ["Movie"]}, PRIME),
        ({"windows": [Window(last_date=dt.date(2026, 9, 1), weekdays={1})]}, PRIME),
        ({"windows": [Window(start=2 * HOUR, end=3 * HOUR, excluded=True)]}, PRIME),
        ({"windows": EVENING}, ANYWHERE),
        ({"windows": [Window(start=6 * HOUR, end=6 * HOUR)]}, ANYWHERE),
        ({"programs": ["News"]}, ANYWHERE),
        ({"deal": "CASH"}, ["20:10", "20:20"]),
        ({"deal": "CASH", "windows": EVENING}, ["06:10", "19:40", "20:10", "21:10"]),
        ({"deal": "CASH", "programs": ["News"]}, ["06:10", "19:40", "20:10", "20:20", "21:10"]),
        ({"deal": "CASH", "programs": ["Movie"]}, ANYWHERE),  # so that a repair can take it there
    ],
)
def test_what_an_order_leaves_unsaid_is_kept(terms, expected):
    assert open_to_a(day_with(spot("a", **terms))) == expected
    assert open_to_a(day_with(spot("a", **terms), format="traffic-day/1")) == ANYWHERE


@pytest.mark.parametrize(
    ("terms", "settings", "expected"),
    [
        ({}, {"keep_daypart": False}, ANYWHERE),
        ({"deal": "CASH"}, {"keep_program": False}, PRIME),
        ({"deal": "CASH"}, {"keep_daypart": False}, ["20:10", "20:20"]),
        ({"deal": "CASH", "windows": EVENING}, {"min_audience_share": 0}, ANYWHERE),
        ({"deal": "CASH", "windows": EVENING}, {"min_audience_share": 1}, ["20:10", "21:10"]),
    ],
)
def test_each_default_has_its_setting(terms, settings, expected):
    assert open_to_a(day_with(spot("a", **terms)), **settings) == expected


def test_the_dayparts_are_the_sites_own_and_a_gap_between_them_is_one_more():
    day = day_with(spot("a"))
    assert open_to_a(day, {"dayparts": {"Evening": "19:00-21:00"}}) == ["19:40", "20:10", "20:20"]
    gap = {"dayparts": {"Access": "19:00-20:00", "Late": "22:00-23:00"}}
    assert open_to_a(day, gap) == ["20:10", "20:20", "21:10"]


def test_one_days_prime_is_not_the_next_days():
    before, after = (
        log(brk("20:10", *one), brk("44:10", *two)) for one, two in (([spot("a")], []), ([], [spot("a")]))
    )
    assert check_rule(silent_orders, after, original=before).items == {"a"}


def test_a_fixed_rate_spot_in_a_log_without_programs_or_audiences():
    assert open_to_a(day_with(spot("a", deal="CASH"), named=False)) == ["20:10", "21:10"]
    assert open_to_a(day_with(spot("a", deal="CASH"), named=False, measured=False)) == PRIME
    assert open_to_a(day_with(spot("a", deal="CASH", windows=EVENING), measured=False)) == ["20:10", "20:20"]


def test_a_spot_from_the_bin_goes_where_its_line_airs():
    placed = spot("b", contract="7", line="1")
    assert open_to_a(day_with(placed, bin=[spot("a", contract="7", line="1")])) == PRIME
    assert open_to_a(day_with(placed, bin=[spot("a", contract="7", line="2")])) == ANYWHERE


@pytest.mark.parametrize(
    ("shows", "terms", "expected"),
    [
        (["NEWS"], {}, ["20:10", "20:20", "22:10"]),
        (["News"], {"windows": EVENING}, ["06:10", "20:10", "20:20", "22:10"]),
        (["The News"], {}, ["20:10", "20:20"]),
        (["News"], {"programs": ["News", "Quiz"]}, ANYWHERE),
    ],
)
def test_a_booked_spot_stays_in_the_shows_that_were_sold(shows, terms, expected):
    assert open_to_a(day_with(spot("a", **terms), booked_shows={"D": shows})) == expected


def allows(before, after, items=(), **settings):
    """Two breaks in one daypart, divided by a bar. Letters that `items` lacks are plain spots."""
    known = {item.id: item for item in items}
    original, result = (
        log(
            *(
                brk(f"20:{n}0", *(known.get(i) or spot(i) for i in ids))
                for n, ids in enumerate(one.split("|"))
            )
        )
        for one in (before, after)
    )
    return not check_rule(silent_orders, result, original=original, settings=settings).findings


SPONSOR = spot("a", advertiser="Acme Motors", contract="100")


@pytest.mark.parametrize(
    "billboard",
    [
        fixed("B", extra={"advertiser": "ACME MOTORS"}),
        fixed("B", extra={"advertiser": "Acme Motors, Inc."}),
        fixed("B", extra={"contract": "100"}),
        fixed("B", title="Acme Motors open"),
        fixed("B", title="Weather, brought to you by Acme"),
        filler("B", extra={"advertiser": "Acme Motors"}),
        spot("B", 5, advertiser="Acme Motors"),
        spot("B", 15, advertiser="Acme Motors", extra={"spot_type": "Billboard"}),
    ],
)
def test_a_sponsor_stays_with_its_billboard(billboard):
    items = [billboard, SPONSOR]
    assert allows("Bax|y", "Bay|x", items)
    assert allows("xaB|y", "xyaB|", items)
    for parted in ("Byx|a", "Bxa|y", "x|Bay"):
        assert not allows("Bax|y", parted, items)
        assert allows("Bax|y", parted, items, keep_sponsorships=False)
    assert not allows("xaB|y", "axB|y", items)


@pytest.mark.parametrize(
    "other",
    [
        fixed("B", title="Station ID"),
        fixed("B", extra={"advertiser": "Bolt"}),
        spot("B", advertiser="Acme Motors"),
    ],
)
def test_any_other_neighbor_holds_no_spot(other):
    assert allows("Bax|y", "Byx|a", [other, SPONSOR])


def test_a_billboard_in_a_break_of_its_own_holds_the_spot_that_follows_at_once():
    def day(start, one, two):
        return log(brk("20:00", fixed("B", title="Acme Motors")), brk(start, one), brk("20:30", two))

    for start, held in (("20:00:11", {"a"}), ("20:10", set())):
        before, after = day(start, SPONSOR, spot("x")), day(start, spot("x"), SPONSOR)
        assert check_rule(silent_orders, after, original=before).items == held


@pytest.mark.parametrize("after", ["Lx|yst", "stL|xy", "xLy|st", "sL|xyt"])
def test_a_locked_spot_keeps_its_position_its_time_and_the_last_place(after):
    items = [spot("L", locked=True), spot("s", 15), spot("t", 15)]
    assert allows("xL|yst", "yL|xst", items)
    assert not allows("xL|yst", after, items)
    assert allows("xL|yst", after, items, keep_locked_position=False)


def test_what_was_assumed_is_said_and_is_no_finding():
    spots = [
        spot("a"),
        spot("b", category=""),
        spot("c", deal="CASH"),
        spot("d", deal="CASH", windows=EVENING),
    ]
    day = log(brk("20:10", *spots, program="News"), bin=[spot("e")], deals=DEALS)
    precheck = Precheck.of(day, plugins(plugins={"silent_orders": {}}))
    assert precheck.findings == []
    assert precheck.assumptions == (
        "1 spot has no category, so competitors may come to share a break.",
        "2 spots have no window or program, so each stays in its daypart.",
        "1 spot at a fixed rate has no window or program, so it stays in its program.",
        "1 spot at a fixed rate has a choice of breaks; it keeps at least 90% of its audience.",
        "1 spot in the bin has no window or program, and may air at any time of day.",
    )
    free = Precheck.of(day, plugins(plugins={"silent_orders": {"keep_daypart": False}}))
    assert "2 spots have no window or program, and may air at any time of day." in free.assumptions
    assert (
        Precheck.of(day.replace(format="traffic-day/1"), plugins(plugins={"silent_orders": {}})).assumptions
        == ()
    )
