import pytest

from tests.adapters.bxf.schedules import read, tag
from tests.adapters.bxf.two_breaks import (
    ALPHA,
    BETA,
    DELTA,
    GAMMA,
    LOG,
    SECOND_BREAK,
    Optimized,
    added,
    changed,
    rule,
    times,
    with_rules,
)
from traffic_opt.api import HOUR

FLIGHT = {"StartDateLimit": "2026-08-03", "EndDateLimit": "2026-08-30"}
EARLY, LATE = times("20:00:00", "20:30:00"), times("20:35:00", "21:00:00")


def contract(name, value):
    return added(tag(name, value), "ContractNumber")


HELD = {
    "a time rule and a date rule": with_rules(EARLY, rule(**FLIGHT)),
    "a date rule and a day rule first": with_rules(rule(**FLIGHT), rule(DaysOfWeekAllowed="1111100"), EARLY),
    "the flight stated twice": with_rules(times("20:00:00", "20:30:00", **FLIGHT), rule(**FLIGHT)),
    "each limit in its own rule": with_rules(rule(StartTimeLimit="20:00:00"), rule(EndTimeLimit="20:30:00")),
    "rules across midnight": with_rules(
        times("23:00:00", "20:30:00"), times("19:00:00", "02:00:00", **FLIGHT)
    ),
    "another day's rule": with_rules(
        times("20:00:00", "20:30:00", DaysOfWeekAllowed="1111100"), rule(DaysOfWeekAllowed="0000011")
    ),
    "a barred time in UTC": with_rules(times("00:30:00Z", "01:00:00Z", negation="true")),
    "limits in another zone": with_rules(times("17:00:00.0000000-07:00", "17:30:00.0000000-07:00")),
    "a barred moment inside a break": with_rules(times("20:40:30", "20:40:30", negation="1")),
    "a contract that ends tonight": contract("ContractEndDate", "2026-08-11T20:30:00"),
    "a contract that ends in UTC": contract("ContractEndDate", "2026-08-12T00:30:00Z"),
}
FREE = {
    "no rule": LOG,
    "two windows": with_rules(EARLY, LATE),
    "two windows and a flight": with_rules(EARLY, rule(**FLIGHT), LATE),
    "midnight to midnight": with_rules(times("00:00:00", "00:00:00")),
    "a contract's last date": contract("ContractEndDate", "2026-08-11T00:00:00"),
    "a contract's first date": contract("ContractStartDate", "2026-08-11T00:00:00"),
    "a contract without end": contract("ContractEndDate", "9999-12-31T00:00:00"),
}


@pytest.mark.parametrize("case", HELD | FREE)
def test_a_spot_keeps_to_its_limits(tmp_path, case):
    run = Optimized(tmp_path, (HELD | FREE)[case], time_zone="America/New_York")
    assert (run.start() in SECOND_BREAK, run.findings) == (case in FREE, [])


@pytest.mark.parametrize(
    ("number", "opens", "closes"),
    [(ALPHA, "20:10:00", "20:10:00"), (BETA, "20:10:30", "20:10:30"), (ALPHA, "20:00:00", "20:10:15")],
)
def test_a_limit_inside_a_break_holds_the_spots_own_start(tmp_path, number, opens, closes):
    run = Optimized(tmp_path, with_rules(times(opens, closes), number=number))
    assert (run.start(number), run.findings) == ("20:10:00" if number == ALPHA else "20:10:30", [])
    assert run.proposal.original.spots[number - ALPHA].hard_start


@pytest.mark.parametrize(
    "text",
    [
        with_rules(times("20:40:30", "20:40:30")),
        contract("ContractEndDate", "2026-08-10T00:00:00"),
        contract("ContractStartDate", "2026-08-11T20:30:00"),
        contract("ContractStartDate", "2026-08-12T00:00:00"),
    ],
    ids=range(4),
)
def test_a_spot_outside_its_limits_is_a_violation(tmp_path, text):
    run = Optimized(tmp_path, text)
    assert run.findings == [("violation", "allowed_breaks")] and run.start() not in SECOND_BREAK


def test_a_limit_with_an_offset_needs_the_sites_zone(tmp_path):
    run = Optimized(tmp_path, with_rules(times("20:00:00-04:00", "23:00:00-04:00")))
    assert "time_zone is not set" in run.proposal.findings[0].message and run.start() not in SECOND_BREAK


@pytest.mark.parametrize(
    ("limits", "moves"), [(times("00:00:00", "23:59:59"), True), (rule(**FLIGHT), False)]
)
def test_only_a_stated_whole_day_frees_a_spot_from_its_daypart(tmp_path, limits, moves):
    text = with_rules(limits)
    for number in (BETA, GAMMA, DELTA):
        text = added(tag("Constraints", times("06:00:00", "23:00:00")), "SalesContract", number, text)
    text = changed("20:00:00", "19:00:00", 1, text).replace(">20:1", ">19:1").replace("00:29:00", "01:29:00")
    files = {
        "audiences.csv": "start,end,P18-49,W25-54,HH\n19:00,20:00,100,300,200\n20:00,21:00,300,100,200\n"
    }
    assert (Optimized(tmp_path, text, files, {"silent_orders": {}}).start() in SECOND_BREAK) == moves


def test_a_zoned_limit_follows_the_sites_clock_in_winter():
    (window,) = read(with_rules(times("01:00:00Z", "02:00:00Z")).replace("08-11", "12-15")).spots[0].windows
    assert (window.start, window.end) == (20 * HOUR, 21 * HOUR + 1)


@pytest.mark.parametrize(("limits", "stays"), [(EARLY, True), (rule(**FLIGHT), False)])
def test_a_promo_with_limits_stays_if_they_bar_any_break(limits, stays):
    (promo,) = read(changed("Commercial", "Promo", text=with_rules(limits))).fillers
    assert promo.hard_start == stays


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Classification", with_rules(rule(Classification="No news"))),
        ("RuleName", with_rules(rule())),
        (
            "ItemValue",
            added(
                '<UsagePolicy><Exclusions extensionType="Genre"><ItemValue itemName="a" itemType="b">News'
                "</ItemValue></Exclusions></UsagePolicy>",
                "Name",
            ),
        ),
    ],
    ids=range(3),
)
def test_a_restriction_in_the_sites_words_freezes_until_the_site_reads_it(tmp_path, name, text):
    run = Optimized(tmp_path, text)
    assert run.findings == [("fault", "unknown restriction")] and run.start() not in SECOND_BREAK
    assert Optimized(tmp_path, text, plugins={"bxf": {"fields": {"terms": name}}}).start() in SECOND_BREAK
