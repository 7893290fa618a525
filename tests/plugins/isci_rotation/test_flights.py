"""Copy over a flight, a day at a time. All data is invented."""

import datetime as dt

import pytest

from tests.builders import brk, log, plugins
from tests.plugins.isci_rotation.harbor import aired, day, harbor, rotated
from traffic_opt import pipeline, store
from traffic_opt.api import DAY, HOUR, AiredCopy, Blackout, Budget, Window
from traffic_opt.model.proposal import Holds
from traffic_opt.stewardship import posting
from traffic_opt.stewardship.aired_copy import with_aired_copy

MONDAY = dt.date(2027, 3, 1)
DATED = "first_date,last_date"


def march(day):
    return dt.date(2027, 3, day)


def misses(proposal):
    assert all(found.kind == "warning" for found in proposal.findings)
    return " ".join(found.message for found in proposal.findings if "will miss" in found.message)


@pytest.fixture
def flight(ordered):
    def run(days, columns, *rows, unposted=()):
        """Each day's codes, and its warnings. A number stands for a day of March with eight spots."""
        history, codes, warnings = [], [], []
        for one in (day(date=march(one)) if isinstance(one, int) else one for one in days):
            proposal = rotated(ordered(one, columns, *rows).replace(aired_copy=history))
            codes.append(aired(proposal.result))
            warnings.append(misses(proposal))
            if one.day.date.day not in unposted:
                history += [
                    AiredCopy(code=code, date=one.day.date, clock=at.start, program=at.program)
                    for at, code in zip(one.breaks, codes[-1], strict=True)
                ]
        return codes, warnings

    return run


def daily(codes, code):
    return [one.count(code) for one in codes]


def test_a_count_is_paced_over_its_own_dates(flight):
    rows = "A,50,,2027-03-10", "B,20,,2027-03-10", "C,10,2027-03-04,2027-03-06"
    codes, warnings = flight(range(1, 11), f"count,{DATED}", *rows)
    assert daily(codes, "C") == [0, 0, 0, 3, 3, 4, 0, 0, 0, 0]
    assert (sum(daily(codes, "A")), any(warnings)) == (50, False)
    assert min(daily(codes, "A")) == 3 and min(daily(codes, "B")) == 1


def test_less_than_an_airing_a_day_does_not_wait_for_the_end(flight):
    codes, _ = flight(range(1, 11), "count,last_date", "A,78,2027-03-10", "B,2,2027-03-10")
    assert sum(daily(codes[:5], "B")) == sum(daily(codes[5:], "B")) == 1


def test_a_dated_count_is_paced_among_percentages_with_no_end(flight):
    codes, _ = flight(range(1, 5), "count,percent,last_date", "A,,50,", "B,,50,", "C,8,,2027-03-04")
    assert [sorted(one) for one in codes] == [list("AAABBBCC")] * 4


def test_copy_for_some_hours_or_weekdays_is_paced_over_those(flight):
    rows = "A,50,,,2027-03-07", "B,25,14:00-18:00,,2027-03-07", "C,25,,Mon/Wed/Fri/Sun,2027-03-07"
    codes, warnings = flight(range(1, 8), "percent,window,days,last_date", *rows)
    assert (sum(daily(codes, "B")), set(daily(codes, "B")) <= {1, 2, 3}, any(warnings)) == (14, True, False)
    assert sorted(daily(codes, "C")) == [0, 0, 0, 3, 3, 4, 4]


def test_a_weekday_with_no_spots_is_not_counted_on(flight):
    weekdays = [*range(1, 6), *range(8, 13)]
    codes, _ = flight(weekdays, "count,percent,last_date", "A,,100,2027-03-14", "B,20,,2027-03-14")
    assert sum(daily(codes, "B")) == 20 and max(daily(codes, "B")) <= 3


def test_spots_sold_for_weekdays_foretell_an_empty_weekend(flight):
    def sold(date):
        spots = [harbor(f"s{n}", windows=[Window(weekdays=range(5))]) for n in range(8)]
        return log(*(brk(f"{10 + n}:00", one) for n, one in enumerate(spots)), date=march(date))

    rows = "A,,100,2027-03-07", "B,10,,2027-03-07"
    assert daily(flight(map(sold, range(1, 6)), "count,percent,last_date", *rows)[0], "B") == [2] * 5


@pytest.mark.parametrize(
    ("columns", "rows", "words"),
    [
        ("percent,last_date", ("A,50,2027-03-04", "B,50,2027-03-04"), "only 12% by 2027-03-04, not its 50%"),
        ("count,last_date", ("A,16,2027-03-04", "B,16,2027-03-04"), "only 4 of its 16 airings by 2027-03-04"),
        ("percent", ("A,50", "B,50"), "only 12% in the coming week, not its 50%"),
    ],
)
def test_a_figure_out_of_reach_warns_from_the_first_day_and_gets_all_it_can(flight, columns, rows, words):
    codes, warnings = flight(range(1, 5), f"{columns},window", f"{rows[0]},", f"{rows[1]},17:00-18:00")
    assert codes == ["AAAAAAAB"] * 4
    assert all(f"B (copy.csv, row 3) can reach {words}" in one for one in warnings)


def test_what_one_share_cannot_take_goes_to_the_others_in_proportion(flight):
    rows = "A,36,,2027-03-04", "B,52,17:00-18:00,2027-03-04", "C,12,,2027-03-04"
    codes = "".join(flight(range(1, 5), "percent,window,last_date", *rows)[0])
    assert [codes.count(code) for code in "ABC"] == [21, 4, 7]


def test_codes_that_compete_for_the_same_days_are_warned_of_before_they_start(flight):
    rows = "A,12,,2027-03-04", "B,10,2027-03-03,2027-03-04", "C,10,2027-03-03,2027-03-04"
    codes, warnings = flight([1, 2, 3, 4], f"count,{DATED}", *rows)
    assert warnings[0].count("only 8 of its 10 airings") == 2
    assert daily(codes, "B") == daily(codes, "C") == [0, 0, 4, 4]


def test_counts_that_run_out_on_the_last_day_are_passed_evenly(flight):
    codes, warnings = flight([1, 2], "count,last_date", "A,6,2027-03-02", "B,6,2027-03-02")
    assert (daily(codes, "B"), warnings[0]) == ([4, 4], "")
    assert "goes 2 over its count of 6 today" in warnings[1]


def test_a_day_that_was_not_posted_is_named(flight):
    _, warnings = flight([1, 2, 3], "count,last_date", "A,12,2027-03-03", "B,12,2027-03-03", unposted=[2])
    assert "No airing is on record for 1 earlier day of the flight" in warnings[2]


def test_copy_that_is_about_to_expire_airs_while_it_may(ordered):
    today = ordered(day(date=MONDAY), "count,last_date", "A,72,2027-03-10", "B,8,2027-03-10")
    expiry = Blackout(code="B", start=2 * DAY + 6 * HOUR, reason="expires")
    assert aired(rotated(today.replace(blackouts=[expiry])).result).count("B") == 4


def test_recorded_logs_tell_which_days_have_a_program(ordered, tmp_path):
    """Football is on Mondays alone. So in the second week, Monday is the last chance of B."""
    site, rows = plugins(folder=tmp_path).site, ("A,,100,,2027-03-14", "B,4,,Football,2027-03-14")
    codes = ""
    for date in map(march, range(1, 9)):
        program = "Football" if date.weekday() == 0 else "News"
        today = log(*(brk(f"1{n}:00", harbor(f"s{n}"), program=program) for n in range(4)), date=date)
        original = with_aired_copy(ordered(today, "count,percent,programs,last_date", *rows), site)
        result = pipeline.optimize(original, plugins(), Budget(work=10)).result
        with store.writing(site) as session:
            posting.record_day(session, original, result)
        codes += aired(result)
    assert codes.count("B") == 4


def test_a_lock_out_that_costs_a_figure_is_noted(ordered):
    today = ordered(day("AAAA", march(2)), f"count,{DATED}", "A,1,2027-03-01,2027-03-02", "B,3,,2027-03-02")
    holds = Holds(closed_breaks={"10:00", "11:00"})
    proposal = pipeline.optimize(today, plugins(), Budget(work=100), holds=holds)
    assert (aired(proposal.result), misses(proposal)) == ("AABB", "")
    assert "only 2 of its 3 airings" in " ".join(proposal.notes)


def test_a_second_rotation_leaves_a_sequence_that_is_not_proved_the_best(ordered):
    rows = (f"{code},{percent}" for code, percent in zip("ABCDEF", (15, 7, 9, 25, 4, 5), strict=True))
    today = ordered(log(brk("10:00", *(harbor(f"s{n}") for n in range(36)))), "percent", *rows)
    assert not rotated(rotated(today).result).copy_changes
