"""A late order and a spot that the site owes are never taken for each other."""

import pytest

from tests.service.fortnight import Fortnight, date_of
from tests.service.ordered_day import write
from traffic_opt import store
from traffic_opt.api import SECOND, Spot
from traffic_opt.model.order_lines import OrderLine
from traffic_opt.service.review.late_order import TypedOrder
from traffic_opt.stewardship.order_lines import add_lines

CEDAR = {"advertiser": "Cedar", "contract": "Cedar", "house_number": "HCedar"}


@pytest.fixture
def kinv(tmp_path):
    return Fortnight(tmp_path)


def add_late_order(kinv, day, window="20:00-22:00"):
    order, entry = TypedOrder(seconds=30, window=window, **CEDAR), kinv.entry(day)
    kinv.station.reviews.add_order(entry.id, entry.version, order, "ann")


def owe(kinv, origin, day, last_day):
    spot = Spot(id="owed", length=30 * SECOND, programs=["Fire"], **CEDAR)
    dates = {"first_date": date_of(day), "last_date": date_of(last_day)}
    with store.writing(kinv.site) as session:
        add_lines(
            session, [OrderLine(deal="Cedar", origin=origin, source="test", units=1, spot=spot, **dates)]
        )


def test_a_pre_emption_comes_on_top_of_it(kinv):
    kinv.export(0, 1)
    kinv.approve(0)
    add_late_order(kinv, 1)
    kinv.air(0, lambda row: row["Advertiser"] == "Cedar")
    kinv.approve(1)
    assert kinv.count("Cedar", [1]) == [3]


def test_a_make_good_comes_on_top_of_it(kinv):
    kinv.export(0)
    add_late_order(kinv, 0)
    owe(kinv, "make-good", 0, 0)
    kinv.approve(0)
    assert kinv.count("Cedar", [0]) == [3]


@pytest.mark.parametrize("origin", ["make-good", "plan"])
def test_it_does_not_use_up_a_spot_that_is_owed(kinv, origin):
    """The flight is over, so any other spot of the deal would count as a make-good."""
    write(kinv.station, deals=f"deal,contract,demo,cpm,last_date\nCedar,Cedar,P,20,{date_of(-1)}\n")
    kinv.logs[0] = [row for row in kinv.logs[0] if row["Time"][:5] != "20:10"]
    kinv.export(0)
    add_late_order(kinv, 0)
    owe(kinv, origin, 0, 6)
    kinv.approve(0)
    assert kinv.states() == ["unplaced"]


def test_one_that_found_no_room_is_listed_until_it_airs(kinv):
    kinv.export(0)
    add_late_order(kinv, 0, "22:00-23:00")
    kinv.approve(0)
    (listed,) = kinv.pre_emptions()
    assert (listed.state, listed.lost_at) == ("lapsed", None) and "late order" in listed.detail
    kinv.put(0, "21:10", "Cedar", "Cedar", id=listed.traffic_spot)
    kinv.export(0)
    kinv.approve(0)
    assert not kinv.pre_emptions()


def test_one_of_a_rejected_log_airs_once_when_the_day_is_run_again(kinv):
    kinv.export(0, 1)
    add_late_order(kinv, 0)
    kinv.do("reject", 0)
    assert [one.state for one in kinv.pre_emptions()] == ["lapsed"]
    kinv.do("run_again", 0)
    kinv.settle()
    kinv.approve(0, 1)
    assert kinv.count("Cedar", [0, 1]) == [2, 1] and not kinv.pre_emptions()
