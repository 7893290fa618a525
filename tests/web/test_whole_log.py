import pytest

from tests.service.ordered_day import LINES, proposed
from tests.service.review.test_edits import reviewing
from tests.web.visitor import Visitor


@pytest.fixture
def staff(tmp_path):
    return Visitor(reviewing(tmp_path, "log.csv")).follow("Review").follow("Whole log")


@pytest.mark.parametrize(
    ("find", "found"), [("birch", "Birch"), ("h3", "Cedar"), ("ALDER a", "Alder"), ("fir", "")]
)
def test_a_search_shows_the_breaks_that_hold_a_match(staff, find, found):
    staff.open("/proposals/1/log", find=find)
    assert "".join(staff.page.xpath("//li[@class='found']/a/bdi/text()")) == found
    assert len(staff.page.xpath("//article")) == bool(found)


def test_a_spot_is_moved_and_a_rule_is_overridden_only_with_a_reason(tmp_path):
    staff = Visitor(proposed(tmp_path)).follow("Review").follow("Whole log").follow("Alder")
    assert "1 break can take it" in staff.text and "2 breaks cannot" in staff.text
    assert "10:10:00 It changes places with Birch (30 s). Other ways into 10:10:00 -$10.00" in staff.rows()[0]
    assert "Sold for 09:00-12:00. 20:10:00 21:10:00" in staff.text
    assert "Dogwood: Sold for 19:00-22:00" in staff.follow("20:10:00").text
    assert "give a reason" in staff.press("Override").text and staff.response.status_code == 422
    assert "approver's reason: Both agreed" in staff.press("Override", reason="Both agreed").text
    assert "Reason: Both agreed." in staff.follow("Audit trail").text


def test_a_spot_is_locked_reordered_and_unlocked(staff):
    assert "Locked by approver." in staff.follow("Alder").press("Lock it here").text
    assert "positions 1 to 1" in staff.press("Reorder", position="3").text
    assert "Locked by" not in staff.press("Unlock").text


def test_a_late_order_keeps_what_was_typed_until_it_is_right(staff):
    typed = {"advertiser": "Elm <b>", "house_number": "H9", "rate": "900"}
    assert "Say when the spot may air" in staff.press("Add it", **typed).text
    assert "Elm <b> would not have aired, and now does" in staff.press("Add it", window="Prime").text
    assert "leaves the log as it is" in staff.follow("Elm").press("Withdraw").text


def test_breaks_are_marked_as_lost_and_restored(staff):
    assert "Choose the breaks" in staff.press("Mark the checked").text
    text = staff.press("Mark the checked", lost=["20:10:00", "20:40:00"]).text
    assert "Room was found for 1 of 2 spots" in text and "1 spot, worth $300, will not air" in text
    assert "will not air" not in staff.follow("Whole log").press("Restore 20:40").text


def test_a_repair_is_offered_beside_its_violation(tmp_path):
    station = proposed(tmp_path, tables={"lines": LINES.replace("2,09:00,12:00", "2,09:00,11:00")})
    staff = Visitor(station).follow("Review")
    assert "On offer, for +$10.00: Birch moves to clear a violation, and Alder made way." in staff.text
    assert "came with the log" not in staff.press("Repair").text and "Approve all 4 changes" in staff.text
