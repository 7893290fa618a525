"""A copy that stalls gives a proposal for part of the day. Staff's edits outlive it."""

import pytest

from tests.service.evening import Evening
from traffic_opt.service.review.late_order import TypedOrder

FIRST_BREAK = {"19:10": "", "20:10": "", "21:10": ""}
INSIDE_A_BREAK = FIRST_BREAK | {"19:10": "B1"}
CEDAR = TypedOrder(seconds=30, contract="C", house_number="HC")


@pytest.fixture
def evening(tmp_path):
    return Evening(tmp_path)


@pytest.mark.parametrize("cuts", [[FIRST_BREAK], [INSIDE_A_BREAK], [FIRST_BREAK, INSIDE_A_BREAK]])
def test_a_spot_that_was_cut_off_is_not_taken_for_a_late_order(evening, cuts):
    evening.do("add_order", CEDAR)
    for breaks in (*cuts, {}):
        evening.export(breaks)
    assert evening.when("C1") and evening.when("LATE-1-1") and not evening.warnings


def test_a_late_order_gets_back_a_break_that_was_cut_off(evening):
    evening.do("add_order", CEDAR.replace(window="20:00-21:00"))
    evening.export(FIRST_BREAK)
    evening.export({"19:10": "B7 C7", "20:10": "D7 P7"})
    assert evening.when("LATE-1-1") == "20:10" and not evening.warnings


def test_a_late_order_of_a_first_export_that_was_cut_off_is_kept_with_a_warning(tmp_path):
    evening = Evening(tmp_path, FIRST_BREAK)
    evening.do("add_order", CEDAR.replace(advertiser="Cedar"))
    evening.export({})
    assert evening.when("C1") and evening.when("LATE-1-1") and "is kept, though" in evening.warnings


def test_a_new_spot_where_one_was_cancelled_may_be_the_late_order(evening):
    evening.do("add_order", CEDAR)
    evening.export({"19:10": "B1 P9"})
    evening.export({"19:10": "B1 C9"})
    assert evening.when("LATE-1-1") and "is kept, though" in evening.warnings


def test_a_lost_break_stays_lost(evening):
    evening.do("lose_breaks", ["20:10"])
    evening.export(FIRST_BREAK)
    assert "the lost break at 20:10:00 was not found" in evening.warnings
    evening.export({})
    assert evening.when("D1") not in ("20:10", None) and not evening.warnings


def test_hand_moves_locks_and_refusals_come_back(evening):
    evening.do("refuse_trade", 1)
    evening.do("move", "B1", "20:10")
    evening.do("lock", "C1")
    decided, lineup = evening.proposal.holds.decisions, evening.proposal.result.lineup
    evening.export(FIRST_BREAK)
    evening.export({})
    assert (evening.proposal.holds.decisions, evening.proposal.result.lineup) == (decided, lineup)
    assert not evening.warnings
    evening.do("undo", 1)
    assert evening.when("A1") == "21:10"


def test_a_spot_goes_back_to_the_break_that_it_was_locked_in(evening):
    evening.do("lock", "A1")
    evening.export({"20:10": "", "21:10": ""})
    evening.export({})
    assert evening.when("A1") == "21:10" and not evening.warnings


def test_what_staff_do_to_the_part_goes_first(evening):
    evening.do("move", "A1", "20:10")
    evening.do("add_order", CEDAR.replace(window="21:00-22:00"))
    evening.export({"20:10": "", "21:10": ""})
    evening.do("withdraw_order", "LATE-1-2")
    evening.do("move", "A1", "19:10")
    evening.export({})
    assert evening.when("A1") == "19:10" and not evening.when("LATE-1-2") and not evening.warnings
