"""On the day of four spots, trade 1 swaps c with d for $40, and trade 2 a with b for $10."""

import pytest

from tests.service.ordered_day import DEALS, LOCK_A, LOG, aired, proposed, write
from tests.service.station import refused
from traffic_opt.service.review.late_order import TypedOrder

RETITLED = LOG.replace("Id\n", "Id,Title\n").replace(",d\n", ",d,Spring sale\n")
RENUMBERED = "".join(
    row if n == 0 else f"{row[:-2]}9{row[-2:]}" for n, row in enumerate(LOG.splitlines(True))
)
RETIMED = LOG.replace(":10:00", ":11:30")


@pytest.fixture
def station(tmp_path):
    return proposed(tmp_path)


def exported(station, text):
    """The new proposal."""
    station.drop(text.encode(), "log.csv")
    assert station.tick()[-1] == "ready", station.entries()[-1].message
    return station.reviews.proposal(station.entries()[-1].id)


def listed(view):
    return [(trade.number, trade.kind, trade.new) for trade in view.proposal.trades]


@pytest.mark.parametrize("text", [RETITLED, RENUMBERED, RETIMED], ids=["retitled", "renumbered", "retimed"])
def test_a_refusal_and_a_tick_outlive_the_export(station, text):
    station.reviews.accept(1, 1, 2, "ann")
    station.reviews.refuse_trade(1, 1, 1, "ann")
    view = exported(station, text)
    assert (listed(view), view.accepted) == ([(2, "trade", False)], {2: "ann"})
    station.reviews.undo(2, 1, 1, "bob")
    station.reviews.approve(2, 2, "bob")
    assert [row.split(",")[4] for row in station.sent()["log.csv"].decode().splitlines()[1:]] == [
        "Birch",
        "Alder",
        "Dogwood",
        "Cedar",
    ]


def test_only_what_is_new_is_marked(tmp_path):
    station = proposed(tmp_path, tables=LOCK_A)
    write(station, spots="spot,locked\na,no\n")
    view = exported(station, RETITLED)
    assert listed(view) == [(1, "trade", False), (2, "trade", True)]
    assert {move.item for move in view.proposal.moves if move.new} == {"a", "b"}


def test_a_trade_that_no_longer_pays_or_fits_is_dropped(station):
    write(station, deals=DEALS.replace("C,3,P18-49,20", "C,3,P18-49,5"))
    assert listed(exported(station, RETITLED)) == [(2, "trade", False)]
    assert listed(exported(station, LOG.replace("KINV,2026-08-11,11:10:00,30,Birch,2,b\n", ""))) == []


def test_a_lock_and_an_override_stay_and_are_audited(station):
    reviews = station.reviews
    reviews.fewer_changes(1, 1, 0, "ann")
    reviews.lock(1, 2, "d", "ann")
    with refused("invalid", "Sold for 09:00-12:00, but Birch is at 20:10:00.*give a reason"):
        reviews.move(1, 3, "b", "20:10", "ann", exchange=["c"])
    with refused("invalid", "Cedar: Sold for 19:00-22:00.*Name the exchange"):
        reviews.move(1, 3, "b", "20:10", "ann", reason="Birch asked")
    reviews.move(1, 3, "b", "20:10", "ann", exchange=["c"], reason="Both agreed")
    assert "Overrides: Sold for" in (detail := reviews.audit()[0].detail) and "Reason: Both agreed." in detail
    view = exported(station, RETITLED)
    assert listed(view) == [(3, "hand", False)]
    assert view.proposal.frozen == {"b": "Locked by ann.", "d": "Locked by ann."}
    reviews.approve(2, 1, "bob")
    assert [row.split(",")[6] for row in station.sent()["log.csv"].decode().splitlines()[1:]] == list("acbd")


def test_a_hand_move_gives_way_to_the_scheduler_and_says_so(station):
    station.reviews.fewer_changes(1, 1, 0, "ann")
    station.reviews.move(1, 2, "a", "11:10", "ann")
    view = exported(
        station,
        LOG.replace("30,Birch,2,b", "30,Birch,2,b\nKINV,2026-08-11,11:40:00,30,Alder,1,a").replace(
            "KINV,2026-08-11,10:10:00,30,Alder,1,a\n", ""
        ),
    )
    assert not view.proposal.trades and "trade 3 is undone" in view.proposal.notes[0]
    assert view.proposal.notes[0].is_warning


def test_a_hand_move_that_was_imported_stays_locked_with_no_warning(station):
    reviews = station.reviews
    reviews.refuse_trade(1, 1, 2, "ann")
    reviews.move(1, 2, "d", "21:10", "ann")  # against trade 1, which it undoes
    reviews.unlock(1, 3, "a", "ann")
    reviews.unlock(1, 4, "b", "ann")
    reviews.move(1, 5, "b", "10:10", "ann")
    reviews.approve(1, 6, "ann")
    assert aired(station) == "bacd"
    view = exported(station, station.take()[0].decode())
    assert (view.proposal.trades, view.proposal.notes) == ((), ())
    assert view.proposal.frozen.keys() == {"b", "d"}


def test_running_again_forgets_refusals_and_keeps_locks(station):
    station.reviews.refuse_trade(1, 1, 1, "ann")
    station.reviews.refuse_trade(1, 2, 2, "ann")
    station.reviews.lock(1, 3, "c", "ann")
    station.reviews.run_again(1, "ann")
    assert station.tick() == ["ready"]
    station.reviews.approve(1, 5, "ann")
    assert aired(station) == "bacd"


def test_unlocking_what_the_order_locks_takes_a_reason_and_stays(tmp_path):
    station = proposed(tmp_path, tables=LOCK_A)
    with refused("invalid", "Its order locks it"):
        station.reviews.move(1, 1, "a", "11:10", "ann")
    with refused("invalid", "give a reason"):
        station.reviews.unlock(1, 1, "a", "ann")
    station.reviews.unlock(1, 1, "a", "ann", "Sales agreed")
    assert station.reviews.find_more(1, 2, "ann").saved == 50
    assert exported(station, RETITLED).saved == 50
    assert station.reviews.approve(2, 1, "ann").status == "delivered"


@pytest.mark.parametrize("booked", ["", "KINV,2026-08-11,11:40:00,30,Alder,1,z\n"])
def test_a_late_order_airs_once_whether_or_not_the_traffic_system_books_it(station, booked):
    station.reviews.add_order(1, 1, TypedOrder(seconds=30, contract="1"), "ann")
    assert station.reviews.entry(1).unplaced == 1  # every break is full
    log = exported(
        station, LOG.replace("KINV,2026-08-11,20", f"{booked}KINV,2026-08-11,20") + "\n"
    ).proposal.original
    assert [spot.id for spot in log.spots if spot.advertiser == "Alder"] == [
        "a",
        "z" if booked else "LATE-1-1",
    ]
