"""Hand edits, from the decision to the file in the outbox."""

import datetime as dt

import pytest

from tests.builders import FIXTURES
from tests.service.ordered_day import LINES, aired, proposed
from tests.service.station import Station, day, refused, utc
from traffic_opt import pipeline
from traffic_opt.api import BIN, SECOND
from traffic_opt.model.source import Source
from traffic_opt.plugins.manager import Plugins
from traffic_opt.service.review.late_order import TypedOrder

TABLE = b"""Station,Air Date,Time,Length,Type,Advertiser,House Number,Rate,Id
KINV,2026-08-11,20:10:00,30,Commercial,Alder,H1,500,a
KINV,2026-08-11,20:10:30,30,Promo,,P1,,p
KINV,2026-08-11,20:40:00,30,Commercial,Birch,H2,300,b
KINV,2026-08-11,21:10:00,30,Commercial,Cedar,H3,200,c
KINV,2026-08-11,21:10:30,30,Promo,,P2,,q
"""
LOGS = {
    "log.csv": TABLE,
    "log.json": day().replace(b'"length": 30,\n   "program"', b'"length": 60,\n   "program"'),
    "log.xml": (FIXTURES / "bxf" / "evening.xml").read_bytes(),
    "81105001.SCH": (FIXTURES / "ccms" / "81105001.SCH").read_bytes(),
}


def reviewing(folder, name):
    site = {"allow": {"filler_drops": True}, "plugins": {"move_limit": {"enabled": False}}}
    station = Station(folder, site=site)
    log = pipeline.read(Source(station.inbox / name, LOGS[name]), Plugins(station.site))
    station.time = log.day.instant(log.day.starts_at).astimezone(station.time.tzinfo) - dt.timedelta(days=1)
    station.drop(LOGS[name], name)
    assert station.tick() == ["ready"], station.entries()
    return station


def on_air(log):
    return [
        (brk.start, [log.item_by_id[item].house_number or item for item in brk.items])
        for brk in log.breaks
        if brk.items
    ]


def delivered(station):
    """The proposed log, which is also what the outbox then holds."""
    view = station.reviews.proposal(1)
    assert station.reviews.approve(1, view.version, "ann").status == "delivered"
    ((name, data),) = station.sent().items()
    sent = pipeline.read(Source(station.outbox / name, data), Plugins(station.site))
    assert on_air(sent) == on_air(view.proposal.result)
    return view.proposal.result


@pytest.mark.parametrize("name", LOGS)
def test_a_lost_break_airs_no_spot_in_any_format(tmp_path, name):
    station = reviewing(tmp_path, name)
    log = station.reviews.proposal(1).proposal.original
    lost = next(brk for brk in log.breaks[len(log.breaks) > 2 :] if log.spot_by_id.keys() & set(brk.items))
    station.reviews.lose_breaks(1, 1, [lost.id], "ann")
    result = delivered(station)
    assert not log.spot_by_id.keys() & set(result.break_by_id[lost.id].items)
    assert all(
        result.place_of[spot.id] != BIN for spot in log.spots if log.place_of[spot.id] not in (BIN, lost.id)
    )


@pytest.mark.parametrize("name", ["log.csv", "log.json", "log.xml"])
def test_a_late_order_reaches_the_file(tmp_path, name):
    station = reviewing(tmp_path, name)
    log = station.reviews.proposal(1).proposal.original
    seconds = log.fillers[0].length / SECOND if log.fillers else 30
    order = TypedOrder(seconds=seconds, advertiser="Elm", house_number="H9", window="06:00-30:00", rate=900)
    station.reviews.add_order(1, 1, order, "ann")
    assert delivered(station).place_of["LATE-1-1"] != BIN


def test_a_lost_breaks_spot_takes_a_promos_time_until_the_break_is_restored(tmp_path):
    reviews = reviewing(tmp_path, "log.csv").reviews
    assert reviews.lose_breaks(1, 1, ["20:40"], "ann").unplaced == 0
    assert reviews.proposal(1).proposal.trades[0].reason == (
        "Birch would not have aired, and now does; only promo time is given up."
    )
    entry = reviews.refuse_trade(1, 2, 1, "ann")
    assert (entry.unplaced, entry.saved) == (1, -300)
    assert reviews.restore_break(1, 3, "20:40", "ann").changes == 0


@pytest.mark.parametrize(
    ("order", "said"),
    [
        ({"spot": "a"}, "has a spot 'a' already"),
        ({"advertiser": ""}, "Give the order's advertiser"),
        ({"window": ""}, "Say when the spot may air"),
        ({"window": "teatime"}, "nor one of the dayparts: Morning"),
        ({"house_number": ""}, "playout cannot find its copy"),
        ({"title": "two\nlines"}, "must be one line"),
    ],
)
def test_a_late_order_that_lacks_a_term_is_refused(tmp_path, order, said):
    reviews = reviewing(tmp_path, "log.csv").reviews
    whole = {"seconds": 30, "advertiser": "Elm", "house_number": "H9", "window": "prime", "rate": 100}
    with refused("invalid", said):
        reviews.add_order(1, 1, TypedOrder(**whole | order), "ann")
    assert reviews.add_order(1, 1, TypedOrder(**whole), "ann").saved == 100
    assert reviews.withdraw_order(1, 2, "LATE-1-1", "ann").changes == 0


def test_no_reason_overrides_a_breaks_length_or_the_lock_out(tmp_path):
    station = proposed(tmp_path, deadline_minutes=0)
    with refused("invalid", "cannot be overridden"):
        station.reviews.move(1, 1, "a", "10:10", "ann", exchange=[], reason="Please")
    with refused("invalid", "No break starts at 10:15. The nearest is at 10:10:00"):
        station.reviews.move(1, 1, "a", "10:15", "ann")
    station.time = utc("2026-08-11 09:50")
    with refused("invalid", "has aired, or is about to.*cannot be overridden"):
        station.reviews.move(1, 1, "b", "10:10", "ann", exchange=["a"], reason="Please")
    with refused("invalid", "too close to air"):
        station.reviews.lose_breaks(1, 1, ["10:10"], "ann")


def test_a_violation_has_its_repair_on_offer(tmp_path):
    station = proposed(tmp_path, tables={"lines": LINES.replace("2,09:00,12:00", "2,09:00,11:00")})
    (offer,) = station.reviews.proposal(1).proposal.set_aside
    assert (offer.state, sorted(offer.items), offer.dollars) == ("offered", ["a", "b"], 10)
    assert offer.about == ("Sold for 09:00-11:00, but Birch is at 11:10:00.",)
    station.reviews.repair(1, 1, offer.number, "ann")
    assert not station.reviews.proposal(1).proposal.remaining
    station.reviews.undo(1, 2, offer.number, "ann")
    assert station.reviews.proposal(1).proposal.remaining
    station.reviews.repair(1, 3, offer.number, "ann")
    station.reviews.approve(1, 4, "ann")
    assert aired(station) == "badc"


def test_undoing_a_hand_move_brings_back_the_trade_that_it_took_in(tmp_path):
    reviews = proposed(tmp_path).reviews
    reviews.move(1, 1, "a", "20:10", "ann", exchange=["d"], reason="Both agreed")
    (hand,) = reviews.proposal(1).proposal.trades
    assert (
        hand.reason
        == "ann moved Alder from 11:10:00 to 20:10:00, in place of Dogwood. This takes in trades 1 and 2."
    )
    assert reviews.undo(1, 2, hand.number, "ann").saved == 50
    assert not reviews.proposal(1).proposal.frozen
