"""Nothing that went out after a backup goes out again after its restore."""

import json
import shutil

import pytest

from tests.service.fortnight import Fortnight
from tests.service.station import Station, day, outbox_in_use, refused, weekend
from tests.service.test_bin_claims import three_days, with_bin
from tests.service.test_pre_emptions import after_a_miss
from traffic_opt.backup.making import back_up
from traffic_opt.backup.restoring import Options, restore
from traffic_opt.service import delivery, journal

POLICY = {"allow_warnings": True}


def backed_up(station):
    """Gives the function that restores it."""
    site = station.site
    settings = [f"database = {json.dumps(site.database)}"] * bool(site.database)
    site.file.write_text(
        "\n".join([*settings, f"[channels.{station.name}]", 'inbox = "in"', 'outbox = "out"'])
    )
    station.outbox.mkdir(exist_ok=True)
    back_up(site, file := site.folder / "backup.zip", station.time)

    def go_back(**options):
        done = restore(file, site.folder, Options(replace=True, **options), station.time)
        station.restart()
        return done

    return go_back


def settled(station):
    return [station.tick() for _ in range(3)][-1]


def test_a_log_that_was_approved_since_is_not_offered(tmp_path, database):
    station = Station(tmp_path, database)
    id, go_back = station.ready(), backed_up(station)
    station.reviews.approve(id, 1, "ann")
    (sent,), gained = station.take(), station.lift()
    assert go_back().caught_up.delivered == ["ONE 2026-08-11"]
    assert settled(station) == ["delivered"] and station.sent() == {}
    with refused("already_decided"):
        station.reviews.approve(id, 2, "bob")
    assert station.lift() == gained and station.reviews.file(id, 1)[1] == sent
    assert station.reviews.rollback(id, "bob").status == "rolled_back"
    go_back()
    assert settled(station) == ["rolled_back"] and station.lift() == [0]


def test_the_policy_does_not_send_again_the_exports_that_came_since(tmp_path, database):
    station = Station(tmp_path, database, auto_approve=POLICY)
    go_back = backed_up(station)
    for name, cpm in (("first.json", 20), ("second.json", 30)):
        station.drop(day(cpm=cpm), name)
        settled(station)
        assert len(station.take()) == 1
    for _ in range(2):
        go_back()
        assert settled(station) == ["delivered"] * 2 and station.sent() == {}
    assert "overtaken" not in station.actions()
    station.drop(day(cpm=40), "third.json")
    assert settled(station) == ["delivered"] * 3 and list(station.sent()) == ["third.json"]


@pytest.mark.parametrize("state", ["pending", "staged"])
@pytest.mark.parametrize("goes_first", [True, False])
def test_a_delivery_that_was_held_up_in_the_backup_goes_once(tmp_path, monkeypatch, state, goes_first):
    station = Station(tmp_path)
    id = station.ready()
    with outbox_in_use(), monkeypatch.context() as patch:
        if state == "pending":
            patch.setattr(delivery, "deliver", lambda *_: None)
        assert station.reviews.approve(id, 1, "ann").status == "delivering"
    go_back, taken = backed_up(station), []
    if goes_first:
        station.tick()
        taken += station.take()
    go_back()
    assert settled(station) == ["delivered"] and len(taken + station.take()) == 1


def test_a_delivery_that_was_cancelled_since_does_not_pass_for_delivered(tmp_path):
    station = Station(tmp_path)
    id = station.ready()
    with outbox_in_use():
        station.reviews.approve(id, 1, "ann")
    go_back = backed_up(station)
    assert station.tick("2026-08-11 09:45") == ["failed"]
    go_back()
    assert settled(station) == ["failed"] and station.sent() == {} and station.lift() == []


def test_a_file_that_was_withdrawn_since_is_not_on_record(tmp_path):
    station = Station(tmp_path)
    id, go_back = station.ready(), backed_up(station)
    station.reviews.approve(id, 1, "ann")
    station.drop(day(cpm=30))
    assert settled(station) == ["superseded", "ready"]
    go_back()
    assert settled(station) == ["superseded", "ready"] and station.lift() == [0]


def test_the_other_days_of_a_file_are_still_offered(tmp_path):
    station = weekend(tmp_path)
    go_back = backed_up(station)
    settled(station)
    station.reviews.approve(2, 1, "ann")
    go_back()
    settled(station)
    assert {one.date.day: one.status for one in station.entries()} == {
        11: "ready",
        12: "delivered",
        14: "ready",
    }


def test_a_bin_spot_is_not_placed_again(tmp_path):
    station = three_days(tmp_path)
    go_back = backed_up(station)
    station.drop(with_bin("2026-08-14"), "later.json")
    settled(station)
    station.reviews.approve(4, 1, "ann")
    station.take()
    go_back()
    with refused("orders_changed", "x is already placed in the log of ONE for 2026-08-14"):
        station.reviews.approve(1, 1, "ann")


@pytest.mark.parametrize("booked_first", [True, False])
def test_a_plans_spots_air_once(tmp_path, booked_first):
    kinv = Fortnight(tmp_path)
    if booked_first:
        kinv.book(("Fire", 0, 7))
    go_back = backed_up(kinv.station)
    if not booked_first:
        kinv.book(("Fire", 0, 7))
    kinv.export(0, 1)
    kinv.approve(0, 1)
    notes = go_back().caught_up.notes
    if not booked_first:
        assert "HARBOR was booked after the backup" in notes[0]
        kinv.book(("Fire", 0, 7))
    kinv.export(*range(2, 7))
    kinv.approve(*range(2, 7))
    assert sum(kinv.count()) == 7


def test_a_pre_emption_that_arose_since_is_not_offered_again(tmp_path):
    kinv = Fortnight(tmp_path)
    go_back = backed_up(kinv.station)
    after_a_miss(kinv).export(1)
    kinv.approve(1)
    assert kinv.count("Cedar", [1]) == [2]
    go_back()
    kinv.settle()
    kinv.export(2)
    assert [(one.spot, one.state) for one in kinv.pre_emptions()] == [("TO1-1", "placed")]
    assert not kinv.offered(2)


@pytest.mark.parametrize("loss", ["lost", "damaged"])
def test_without_the_journal_staff_must_check_each_log(tmp_path, loss):
    station = Station(tmp_path, auto_approve=POLICY | {"min_gain": 60})
    id, go_back = station.ready(), backed_up(station)
    station.reviews.approve(id, 1, "ann")
    station.drop(day("2026-08-12", cpm=90), "next.json")
    assert settled(station) == ["delivered"] * 2
    station.take()
    folder = journal.folder_of(station.site)
    for entry in folder.glob("*.zip"):
        entry.write_bytes(entry.read_bytes()[:100])
    if loss == "lost":
        shutil.rmtree(folder)
    assert go_back().caught_up.in_doubt == ["ONE 2026-08-11"]
    assert station.tick("2026-08-10 23:00") == ["failed"] * 2
    assert "Look in the traffic system" in station.entries()[0].remedy
    station.reviews.run_again(2, "ann")
    assert settled(station) == ["failed", "ready"] and station.sent() == {}
    station.reviews.dismiss(1, "ann")
    assert settled(station) == ["dismissed", "delivered"]


def test_staff_may_vouch_for_a_journal_that_is_lost(tmp_path):
    station = Station(tmp_path)
    _, go_back = station.ready(), backed_up(station)
    shutil.rmtree(journal.folder_of(station.site))
    go_back(nothing_delivered=True)
    assert settled(station) == ["ready"]


def test_a_delivery_waits_for_the_journal(tmp_path):
    station = Station(tmp_path, site={"journal": "share/journal"})
    entry = station.reviews.approve(station.ready(), 1, "ann")
    assert "the journal cannot be made" in entry.message and station.take() == []
    (tmp_path / "share").mkdir()
    assert station.tick() == ["delivered"]
