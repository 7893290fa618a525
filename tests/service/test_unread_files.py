"""A later file that fails to read may be a newer export, whatever its name."""

import pytest

from tests.service.station import Station, day, order_in, outbox_in_use, refused


@pytest.mark.parametrize("name", ["log.json", "log (2).json"])
def test_approval_waits_until_staff_dismiss_the_file(tmp_path, database, name):
    station = Station(tmp_path, database)
    station.ready()
    station.drop(day()[:300], name)
    assert station.tick() == ["ready", "failed"]
    with refused("source_changed", "dismiss it .entry 2"):
        station.reviews.approve(1, 1, "ann")
    assert station.reviews.dismiss(2, "bob", "A test export.").status == "dismissed"
    event = station.reviews.audit()[0]
    assert (event.who, event.action, event.detail) == ("bob", "dismissed", f"{name}. A test export.")
    assert station.tick() == ["ready", "dismissed"]
    assert station.reviews.approve(1, 1, "ann").status == "delivered"


def test_only_a_failure_is_dismissed_and_only_once(tmp_path):
    station = Station(tmp_path)
    station.drop()
    station.drop(b"junk", "junk.txt")
    assert station.tick() == ["ready", "failed"]
    with refused("invalid"):
        station.reviews.dismiss(1, "ann")
    station.reviews.dismiss(2, "ann")
    with refused("already_decided", "ann"):
        station.reviews.dismiss(2, "bob")


def test_the_policy_waits_too_and_a_file_that_came_earlier_holds_nothing(tmp_path):
    station = Station(tmp_path, auto_approve={})
    station.drop()
    station.drop(b"junk", "junk.txt")
    station.drop(day("2026-08-12"), "next.json")
    assert station.tick() == ["ready", "failed", "delivered"]
    station.reviews.dismiss(2, "ann")
    assert station.tick() == ["delivered", "dismissed", "delivered"]


def test_the_file_exported_again_for_another_day_ends_the_hold(tmp_path):
    station = Station(tmp_path)
    station.ready()
    station.drop(b"{", "next.json")
    station.tick()
    station.drop(day("2026-08-12"), "next.json")
    assert station.tick() == ["ready", "superseded", "ready"]
    assert station.reviews.approve(1, 1, "ann").status == "delivered"


def test_a_delivery_that_was_held_up_waits_and_keeps_its_approval(tmp_path):
    station = Station(tmp_path)
    with outbox_in_use():
        station.reviews.approve(station.ready(), 1, "ann")
    station.drop(b"junk", "junk.txt")
    assert station.tick() == ["delivering", "failed"]
    assert "junk.txt" in station.entries()[0].message
    assert "log.json" not in station.sent()
    station.reviews.dismiss(2, "ann")
    assert station.tick() == ["delivered", "dismissed"]
    assert order_in(station.sent()["log.json"]) == "badc"
