"""A late order airs once, and where it was ordered."""

import pytest

from tests.service.evening import Evening
from tests.service.ordered_day import write
from tests.service.station import refused
from traffic_opt.service.review.late_order import TypedOrder

LATE = {"seconds": 30, "spot": "L", "contract": "C", "house_number": "H9"}
BIN = "spot,length,contract,house_number,advertiser\n"


@pytest.fixture
def evening(tmp_path):
    return Evening(tmp_path)


def test_a_typed_window_goes_before_the_lines(evening):
    evening.do("add_order", TypedOrder(**LATE, window="20:00-21:00"))
    assert evening.when("L") == "20:10"
    evening.export({"18:10": "A1 P9"})
    assert evening.when("L") == "20:10"


@pytest.mark.parametrize("breaks", [{"19:10": "B1 C9"}, {"19:10": "B1 P9", "18:10": "A1 C9"}])
def test_it_is_known_in_an_export_that_also_cancels_a_spot_of_its_line(evening, breaks):
    evening.do("add_order", TypedOrder(**LATE | {"spot": ""}))
    evening.export(breaks, houses={"C9": "H9"})
    assert evening.when("C9") and not evening.when("LATE-1-1") and not evening.warnings


def test_it_is_known_by_its_number(evening):
    evening.do("add_order", TypedOrder(**LATE | {"spot": "C9"}))
    evening.export({"18:10": "A1 C9"})
    assert evening.when("C9") == "18:10" and not evening.warnings
    assert not evening.proposal.holds.decisions.late_orders


def test_another_clients_spot_with_its_number_is_not_taken_for_it(evening):
    evening.do("add_order", TypedOrder(**LATE | {"spot": "B9"}))
    evening.export({"18:10": "A1 B9"})
    assert evening.when("B9") and evening.when("B9-late") and "now has Birch" in evening.warnings


def test_a_doubt_is_shown_until_the_order_is_withdrawn(evening):
    evening.do("add_order", TypedOrder(**LATE))
    for promo in ("P2", "P9"):
        evening.export({"18:10": "A1 C9", "20:10": f"D1 {promo}"}, houses={"C9": "H9"})
        assert evening.when("L") and "the late order L is kept" in evening.warnings
    evening.do("withdraw_order", "L")
    assert not evening.warnings


@pytest.mark.parametrize("number", ["", "L"])
def test_a_row_of_the_bin_is_not_taken_for_it(evening, number):
    evening.do("add_order", TypedOrder(**LATE | {"spot": number}))
    write(evening.station, bin=f"{BIN}B1X,30,C,H9,Cedar\n")
    evening.export({"18:10": "A1 P9"})
    assert evening.when(number or "LATE-1-1") and "now has Cedar in the bin" in evening.warnings


def test_it_stays_a_late_order_while_the_bin_has_its_number(evening):
    evening.do("add_order", TypedOrder(**LATE, window="20:00-21:00"))
    for rows, promo in (("L,30,C,H9,Cedar\n", "P8"), ("", "P9")):
        write(evening.station, bin=BIN + rows)
        evening.export({"18:10": f"A1 {promo}"})
        assert evening.when("L") == "20:10" and not evening.warnings


def test_a_warning_says_that_it_has_lost_its_place(evening):
    evening.do("add_order", TypedOrder(**LATE, window="20:00-21:00"))
    evening.export({"20:10": ""})
    assert "the late order L of Cedar has lost its place" in evening.warnings


def test_a_new_spot_with_other_copy_is_not_taken_for_it(evening):
    evening.do("add_order", TypedOrder(**LATE, window="20:00-21:00"))
    evening.export({"18:10": "A1 C9"})
    assert evening.when("C9") and evening.when("L")
    assert "If they are the same order, withdraw the late one" in evening.warnings


@pytest.mark.parametrize(
    ("typed", "said"), [({"advertiser": "Birch"}, "is Cedar's, not Birch's"), ({"deal": "Z"}, "deal 'Z'")]
)
def test_an_order_that_contradicts_its_contract_is_refused(evening, typed, said):
    with refused("invalid", said):
        evening.do("add_order", TypedOrder(**LATE, **typed))


def test_room_is_found_again_when_its_break_is_lost(evening):
    evening.do("add_order", TypedOrder(**LATE, window="20:00-22:00"))
    first = evening.when("L")
    assert evening.do("lose_breaks", [first]).unplaced == 0
    assert evening.when("L") not in (first, None)


def test_a_trade_that_holds_the_only_room_gives_way(evening):
    evening.export({"18:10": "A1", "20:10": "D1", "21:10": "B2 P3"})
    assert evening.when("A1") == "21:10"
    evening.do("lock", "B2")
    evening.do("add_order", TypedOrder(**LATE, window="21:00-22:00"))
    assert evening.when("L") == "21:10"
