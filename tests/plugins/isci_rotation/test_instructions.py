"""From a copy table to a verified proposal. All data is invented."""

import datetime as dt
import random
from collections import Counter
from itertools import product

import pytest

from tests.builders import brk, log, plugin, plugins, spot
from tests.plugins.isci_rotation.harbor import TODAY, aired, day, harbor, rotated
from traffic_opt import pipeline, store
from traffic_opt.api import Airing, AsRun, Budget, Copy, InputError, Link, OnlyIn, TrafficOptError
from traffic_opt.model.proposal import Holds
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.optimizer.review.refusals import refuse_items
from traffic_opt.optimizer.review.revision import Revision
from traffic_opt.stewardship import posting
from traffic_opt.stewardship.aired_copy import with_aired_copy
from traffic_opt_plugins.isci_rotation.solver import cost


def test_counts_are_met_evenly_and_a_second_run_changes_nothing(ordered):
    result = rotated(ordered(day(), "count", "A,5", "B,3")).result
    assert cost(aired(result)) == pytest.approx(
        min(cost(s) for s in product("AB", repeat=8) if s.count("B") == 3)
    )
    assert Counter(one.house_number for one in result.spots) == {"HA": 5, "HB": 3}
    assert rotated(result).copy_changes == ()


def test_percentages_go_by_largest_remainder(ordered):
    # Of 8: 3.6, 2.8 and 1.6. The two airings over go to .8 and to the first .6.
    assert Counter(aired(rotated(ordered(day(), "percent", "A,45%", "B,35%", "C,20%")).result)) == Counter(
        "AAAABBBC"
    )


@pytest.mark.parametrize(
    ("columns", "rows", "expected"),
    [
        ("percent", ("A,70", "B,30"), "AAAAAAABBB"),
        ("percent,last_date", ("A,70,2026-08-20", "B,30,2026-08-20"), "AAAAAAABBB"),
        ("percent,last_date", ("A,50,2026-08-15", "B,50,2026-08-20"), "AAAAABBBBB"),
        ("count,first_date,last_date", ("A,6,,2026-08-20", "B,4,2026-08-16,2026-08-20"), "AAAAAABBBB"),
    ],
)
def test_a_spot_a_day_comes_to_the_figures_over_the_flight(ordered, tmp_path, columns, rows, expected):
    site, sequence = plugins(folder=tmp_path).site, ""
    for offset in range(10):
        original = with_aired_copy(ordered(day("A", TODAY + dt.timedelta(offset)), columns, *rows), site)
        result = rotated(original).result
        with store.writing(site) as session:
            posting.record_day(session, original, result)
        sequence += aired(result)
    assert "".join(sorted(sequence)) == expected


def test_a_long_flight_leaves_room_for_the_days_to_come(ordered):
    # 80 spots in ten days. B has only today and tomorrow for its 12, so at least 4 are today's.
    result = rotated(ordered(day(), "count,last_date", "A,68,2026-08-20", "B,12,2026-08-12")).result
    assert 4 <= aired(result).count("B") <= 8


def test_a_posting_finds_the_deal_of_a_spot_that_aired_its_new_copy(ordered, tmp_path):
    site, original = plugins(folder=tmp_path).site, ordered(day("A"), "count", "B,2")
    bare = Airing(spot=spot("s0", deal=None, advertiser="", house_number="HB"), start=0)
    with store.writing(site) as session:
        posting.record_day(session, original, rotated(original).result)
        posted = posting.post(session, AsRun(channel="TEST", day=original.day, airings=[bare]), None)
    tomorrow = with_aired_copy(ordered(day("A", TODAY + dt.timedelta(1)), "count", "B,2"), site)
    assert (posted.without_deal, [one.house_number for one in tomorrow.aired_copy]) == ((), ["hb"])


@pytest.mark.parametrize("seed", range(25))
def test_small_days_match_brute_force_or_name_a_conflict(ordered, seed):
    chance = random.Random(seed)
    counts = Counter(chance.choices("ABC", k=6))
    hours = {code: range(chance.choice((10, 10, 12)), chance.choice((14, 16, 16))) for code in counts}
    hours[min(counts)] = range(10, 16)
    rows = [f"{code},{counts[code]},{at.start}:00-{at.stop}:00,{TODAY}" for code, at in hours.items()]
    proposal = rotated(ordered(day("ZZZZZZ"), "count,window,last_date", *rows))
    legal = [
        one
        for one in product(counts, repeat=6)
        if Counter(one) == counts and all(10 + at in hours[code] for at, code in enumerate(one))
    ]
    if legal:
        assert tuple(aired(proposal.result)) in legal
        assert cost(aired(proposal.result)) == pytest.approx(min(map(cost, legal)))
    else:
        assert not proposal.copy_changes and "cannot be met" in proposal.findings[0].message


@pytest.mark.parametrize(
    ("columns", "rows", "words"),
    [
        (
            "count,window,last_date",
            (f"A,5,,{TODAY}", f"B,2,10:00-12:00,{TODAY}", f"C,1,10:00-12:00,{TODAY}"),
            "3 airings of B (copy.csv, row 3) and C (copy.csv, row 4) must be today, with 2 spots to use",
        ),
        ("count,window", ("A,5,", "B,9,10:00-12:00"), "6 spots can take only A (copy.csv, row 2), with 5"),
    ],
)
def test_a_conflict_names_its_rows_and_changes_nothing(ordered, columns, rows, words):
    proposal = rotated(ordered(day(), columns, *rows))
    (fault,) = proposal.findings
    assert (fault.kind, len(fault.items), proposal.copy_changes) == ("fault", 8, ())
    assert words in fault.message


def test_expired_copy_is_replaced_or_else_a_fault(ordered):
    replaced = rotated(ordered(day("AA"), "percent,last_date", "A,50,2026-08-10", "B,50,"))
    assert (aired(replaced.result), replaced.findings[0].kind) == ("BB", "warning")
    stranded = rotated(ordered(day("AA"), "last_date", "A,2026-08-10"))
    assert (aired(stranded.result), stranded.findings[0].kind) == ("AA", "fault")
    assert all("A expired on 2026-08-10" in one.findings[0].message for one in (replaced, stranded))


def test_other_lengths_keep_their_copy_and_missing_copy_is_a_fault(ordered):
    mixed = log(
        brk("10:00", harbor("a", "")), brk("11:00", harbor("b", "S", 15)), brk("12:00", harbor("c", "", 15))
    )
    proposal = rotated(ordered(mixed, "count", "B,1"))
    assert aired(proposal.result) == "BS"
    assert {(one.kind, one.items) for one in proposal.findings} == {("warning", ("a",)), ("fault", ("c",))}


def test_an_assigned_spot_counts_and_pairs_take_paired_copy(ordered):
    assert aired(rotated(ordered(day("AAAA"), "count,spot", "A,2,", "B,2,", "B,,s0")).result) == "BABA"
    pairs = log(
        *(brk(f"1{n}:00", harbor(f"f{n}"), harbor(f"l{n}")) for n in range(2)),
        links=[Link(kind="bookend", first=f"f{n}", second=f"l{n}") for n in range(2)],
    )
    result = rotated(ordered(pairs, "second_code,second_house_number", "A,X,HX", "B,Y,HY")).result
    assert aired(result) in ("AXBY", "BYAX")


def swap():
    """Harbor gains by trading places with a spot that is paid a flat rate."""
    return log(brk("10:00", harbor("h")), brk("21:00", spot("o", deal="FLAT", copy_code="O"), audience=9000),
               deals=[*day().deals, day().deals[0].replace(id="FLAT", guaranteed=False)],
               policy={"max_moved_share": 1})  # fmt: skip


def test_a_spot_moves_only_to_where_it_has_copy_and_gets_it(ordered):
    def best(*rows, extra=None):
        return pipeline.optimize(ordered(swap(), "window", *rows), plugins(extra), Budget(work=2000))

    assert aired(best("A,06:00-18:00").result) == "AO"
    assert aired(best("A,06:00-18:00", "B,18:00-23:00").result) == "OB"
    failed = best("A,06:00-18:00", "B,18:00-23:00", extra={"bad": plugin(rotate_copy=lambda: 1 / 0)})
    assert failed.result == failed.original and "the original stands" in failed.notes[-1]


def test_closed_breaks_and_refused_spots_keep_their_copy(ordered):
    original = ordered(day("AAAA"), "percent", "B,100")
    seen = pipeline.optimize(original, plugins(), Budget(work=100), holds=Holds(closed_breaks={"10:00"}))
    revision = Revision(seen, Precheck.of(original, plugins()), plugins(), Budget(work=100), seen.holds)
    refuse_items(revision, ["s2"], None, "ann")
    revised = revision.proposal()
    assert (aired(seen.result), aired(revised.result)) == ("ABBB", "ABAB")
    assert not any(change.new for change in revised.copy_changes)
    with pytest.raises(TrafficOptError, match="s2 must keep its copy"):
        pipeline.verify(seen, plugins(), revised.holds)


@pytest.mark.parametrize("answer", [{"s0": Copy(code="Z")}, {"s0": "B"}, {"nobody": Copy(code="B")}, 7])
def test_the_host_refuses_a_wrong_answer(ordered, answer):
    proposal = rotated(ordered(day("AA"), "count", "A,1", "B,1"), {"bad": plugin(rotate_copy=lambda: answer)})
    assert not proposal.copy_changes and "plugin bad" in proposal.notes[0]


def test_verify_refuses_a_change_that_is_not_listed(ordered):
    proposal = rotated(ordered(day("AA"), "count", "A,1", "B,1"))
    with pytest.raises(TrafficOptError, match="changes more than"):
        pipeline.verify(proposal.replace(copy_changes=()), plugins())


def test_new_copy_breaks_no_rule_of_the_site(ordered):
    def late_only(log):
        spots = [one.id for one in log.spots if one.copy_code == "B"]
        yield OnlyIn(says="B airs late", spots=spots, breaks=["11:00"])

    proposal = rotated(ordered(day("AA"), "percent", "B,100"), {"late": plugin(constraints=late_only)})
    assert aired(proposal.result) == "AB" and "B airs late" in proposal.notes[0]


@pytest.mark.parametrize(
    ("columns", "rows", "words"),
    [
        ("count", ["A,2.5"], "row 2, column 'count'.*whole number"),
        ("percent", ["A,140"], "not between 0 and 100"),
        ("count,percent", ["A,1,50"], "as well as a count"),
        ("percent", ["A,50", "B,"], "row 3.*other copy for these spots has a percentage"),
        ("count", ["A,1", "A,2"], "disagrees with copy.csv, row 2"),
        ("spot", ["A,s0", "B,s0"], "assigned in an earlier row"),
    ],
)
def test_a_bad_row_is_named(ordered, columns, rows, words):
    with pytest.raises(InputError, match=words):
        ordered(day(), columns, *rows)
