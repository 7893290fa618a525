"""The orders change between the proposal and its delivery."""

import pytest

from tests.service.evening import Evening
from tests.service.ordered_day import AUDIENCES, DEALS, LINES, LOCK_A, aired, proposed, write
from tests.service.station import outbox_in_use, refused
from traffic_opt import store
from traffic_opt.service import order_changes, orders, proposal_store
from traffic_opt.store.tables.service import MarkRow


@pytest.mark.parametrize(
    ("tables", "told", "order"),
    [
        (LOCK_A, "Alder at 10:10:00 has changed .locked", "abdc"),
        ({"lines": LINES.replace("3,19:00,22:00", "3,19:00,21:00")}, "Cedar .* changed .windows", "bacd"),
        ({"deals": DEALS.replace("C,3,P18-49,20", "C,3,P18-49,25")}, "deal C has changed .cpm", "badc"),
        (
            {"separations": "by,name,rival,minutes\nadvertiser,Alder,Cedar,30\n"},
            "separation of Alder",
            "badc",
        ),
        ({"bin": "spot,length,contract,advertiser\nx,30,1,Alder\n"}, "Alder in the bin is new", "badc"),
        ({"spots": "spot,locked\naa,yes\n"}, "nothing in the log matches spot aa", "badc"),
    ],
    ids=["lock", "window", "price", "separation", "bin", "mistyped lock"],
)
def test_a_change_brings_a_new_version_with_the_moves_that_still_hold(tmp_path, tables, told, order):
    station = proposed(tmp_path)
    write(station, **tables)
    with refused("orders_changed", told):
        station.reviews.approve(1, 1, "ann")
    assert station.sent() == {}
    assert not any(move.new for move in station.reviews.proposal(1).proposal.moves)
    assert station.reviews.approve(1, 2, "ann").status == "delivered"
    assert aired(station) == order


def test_every_further_row_that_may_be_a_slip_is_a_change(tmp_path):
    station = proposed(tmp_path, tables={"spots": "spot,locked\nS17,yes\n"})
    write(station, spots="spot,locked\nS18,yes\nS17,yes\n")
    with refused("orders_changed", "row 2: nothing in the log matches spot S18. Version 2"):
        station.reviews.approve(1, 1, "ann")
    write(station, spots="spot,locked\nS17,yes\nS18,yes\n")
    assert station.reviews.approve(1, 2, "ann").status == "delivered"


def test_deals_for_other_days_do_not_hold_back_the_policy(tmp_path):
    flight = DEALS + "".join(f"Deal {number},{number},P18-49,9,,\n" for number in range(5, 40))
    assert aired(proposed(tmp_path, tables={"deals": flight}, auto_approve={})) == "badc"


def test_a_table_that_is_taken_away_is_a_change(tmp_path):
    station = proposed(tmp_path, tables=LOCK_A)
    (tmp_path / "orders/spots.csv").unlink()
    with refused("orders_changed", "locked"):
        station.reviews.approve(1, 1, "ann")


def test_refusals_and_the_limit_are_kept_and_no_older_version_comes_back(tmp_path, database):
    station = proposed(tmp_path, database)
    station.reviews.refuse(1, 1, ["a"], "ann")
    station.reviews.fewer_moves(1, 2, 3, "ann")
    write(station, spots="spot,locked\nc,yes\n")
    with refused("orders_changed"):
        station.reviews.approve(1, 3, "ann")
    renewed = station.reviews.proposal(1).proposal
    assert (renewed.moves, renewed.holds.max_moves, renewed.frozen["a"]) == ((), 3, "Refused by ann.")
    assert station.reviews.fewer_moves(1, 4, None, "ann").moves == 0  # version 2 had these holds, and moved c


@pytest.mark.parametrize(
    "tables",
    [
        {"audiences": AUDIENCES.replace("5000", "500")},
        {"deals": DEALS.replace("20,,", "20,,5000")},
        {"deals": DEALS + "Elm,5,P18-49,99,,\nFir,6,P18-49,99,,\n"},
        {
            "lines": "contract,start,end\n77,06:00,07:00\n"
            + "".join(LINES.splitlines(keepends=True)[:0:-1])
            + "78,,\n"
        },
    ],
    ids=["ratings", "delivery", "a deal with no spot", "rows sorted, and other days' contracts"],
)
def test_what_does_not_bear_on_the_log_is_no_change(tmp_path, tables):
    station = proposed(
        tmp_path, tables={"lines": LINES + "99,06:00,07:00\n", "deals": DEALS + "G,7,P18-49,5,,\n"}
    )
    write(station, **tables)
    assert station.reviews.approve(1, 1, "ann").status == "delivered"
    assert aired(station) == "badc"


def test_orders_that_cannot_be_read_approve_nothing(tmp_path):
    station = proposed(tmp_path)
    write(station, deals=DEALS.replace("20", "twenty"))
    with refused("invalid", "deals.csv"):
        station.reviews.approve(1, 1, "ann")
    write(station, deals=DEALS)
    assert station.reviews.approve(1, 1, "ann").status == "delivered"


@pytest.mark.parametrize("tables", [{}, LOCK_A])
def test_a_proposal_from_before_orders_were_kept_is_compared_by_its_own_log(tmp_path, tables):
    station = proposed(tmp_path, tables={"deals": DEALS.replace("20,,", "20,9000000,")})
    with store.writing(station.site) as session:
        session.delete(session.get_one(MarkRow, (orders.TOPIC, "1")))
    write(station, **tables)
    if tables:
        with refused("orders_changed", "locked"):
            station.reviews.approve(1, 1, "ann")
    assert station.reviews.approve(1, 1 + len(tables), "ann").status == "delivered"


def test_a_new_spot_does_not_change_its_copy_order(tmp_path):
    evening = Evening(tmp_path)
    write(evening.station, copy="advertiser,length,house_number\nAlder,30,HA\n")
    evening.export({"18:10": "A1 P9"})
    write(evening.station, bin="spot,length,contract,advertiser,house_number\nz,30,A,Alder,HA\n")
    with refused("orders_changed", r"have changed\. Alder in the bin is new\. Version 2"):
        evening.do("approve")


def test_a_field_that_an_earlier_release_lacked_has_not_changed(tmp_path):
    log = proposed(tmp_path, tables=LOCK_A).reviews.proposal(1).proposal.original
    stored = proposal_store.encode_log(log)
    without_the_field = stored.replace(b',"locked":true', b"").replace(b',"locked":false', b"")
    assert without_the_field != stored
    assert list(order_changes.changed_terms(proposal_store.decode_log(without_the_field), log)) == []


@pytest.mark.parametrize(
    ("tables", "status"), [(LOCK_A, "delivered"), ({"spots": "spot,locked\naa,yes\n"}, "ready")]
)
def test_the_policy_judges_the_new_version_afresh(tmp_path, tables, status):
    station = proposed(tmp_path, auto_approve={"min_gain": 0}, run_ahead_hours=3)
    station.runner.paused = True
    assert station.tick("2026-08-11 07:30") == ["running"]
    write(station, **tables)
    station.runner.resume()
    assert station.tick() == ["ready"]
    assert station.tick() == [status]
    assert status == "ready" or aired(station) == "abdc"


def test_the_policy_leaves_alone_a_new_version_that_staff_asked_for(tmp_path):
    station = proposed(tmp_path, tables={"spots": "spot,locked\naa,yes\n"}, auto_approve={})
    write(station, **LOCK_A)
    with refused("orders_changed"):
        station.reviews.approve(1, 1, "ann")
    assert (station.tick(), station.entries()[0].warnings) == (["ready"], 0)


def test_a_delivery_that_was_held_up_goes_back_to_review(tmp_path, database):
    station = proposed(tmp_path, database)
    with outbox_in_use():
        station.reviews.approve(1, 1, "ann")
    write(station, deals=DEALS.replace("20", "twenty"))
    assert station.tick() == ["delivering"]
    write(station, deals=DEALS, **LOCK_A)
    assert (station.tick(), station.sent()) == (["ready"], {})
    assert station.actions()[-2:] == ["delivery cancelled", "orders changed"]
    station.reviews.approve(1, 2, "ann")
    assert aired(station) == "abdc"


def test_the_policy_decides_again_after_a_delivery_that_was_held_up(tmp_path):
    with outbox_in_use():
        station = proposed(tmp_path, auto_approve={})
    write(station, **LOCK_A)
    station.tick()
    assert (station.tick(), aired(station)) == (["delivered"], "abdc")
