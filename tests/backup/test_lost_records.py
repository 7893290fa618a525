"""A database that is removed, or replaced by an older copy, sends nothing a second time."""

import shutil

import pytest

from tests.backup.test_deliveries import POLICY, backed_up, settled
from tests.service.station import Station, day
from traffic_opt.backup.restoring import catch_up
from traffic_opt.service import delivery
from traffic_opt.service.lost_records import RecordsLost
from traffic_opt.store.location import default_file


def copied(station):
    """Gives the function that moves the copy back by hand."""
    copy = shutil.copy(file := default_file(station.site), station.site.folder / "copy")
    return lambda: copy.replace(file)


@pytest.mark.parametrize("restarts", [False, True])
def test_a_removed_database_stops_the_service_until_it_has_caught_up(tmp_path, restarts):
    station = Station(tmp_path, auto_approve=POLICY)
    station.drop()
    assert settled(station) == ["delivered"] and station.take()
    default_file(station.site).unlink()
    if restarts:
        station.restart()
    assert settled(station) == [] and station.sent() == {}
    health = station.service.health()
    assert not health.ok and "lacks 1 delivered file that the journal has" in health.problems[0]
    assert [one.action for one in station.reviews.audit()] == ["trouble"]

    assert catch_up(station.site, station.time)[0].delivered == ["ONE 2026-08-11"]
    station.restart()
    assert settled(station) == ["delivered"] and station.sent() == {}
    station.drop(day("2026-08-12"), "next.json")
    assert settled(station) == ["delivered"] * 2 and not station.service.health().problems


def test_an_older_copy_takes_no_second_approval(tmp_path):
    station = Station(tmp_path)
    id, move_back = station.ready(), copied(station)
    station.reviews.approve(id, 1, "ann")
    station.take()
    move_back()
    with pytest.raises(RecordsLost):
        station.reviews.approve(id, 1, "bob")
    assert settled(station) == ["ready"] and not station.service.health().ok and station.sent() == {}
    catch_up(station.site, station.time)
    station.restart()
    assert settled(station) == ["delivered"] and station.sent() == {}


def test_an_older_copy_does_not_finish_a_delivery_that_has_gone_out(tmp_path, monkeypatch):
    station = Station(tmp_path)
    id = station.ready()
    with monkeypatch.context() as patch:
        patch.setattr(delivery, "deliver", lambda *_: None)
        station.reviews.approve(id, 1, "ann")
    move_back = copied(station)
    assert station.tick() == ["delivered"] and station.take()
    move_back()
    delivery.deliver(station.site, lambda: station.time)
    assert station.sent() == {}


def test_the_commands_refuse_a_backup_of_nothing_and_catch_up(tmp_path, command):
    station = Station(tmp_path)
    id, _ = station.ready(), backed_up(station)
    station.reviews.approve(id, 1, "ann")
    default_file(station.site).unlink()
    for _ in ("it is missing", "the service has made an empty one"):
        code, _, err = command("backup", tmp_path / "empty.zip", "--site", tmp_path)
        assert (code, "lacks 1 delivered file" in err, (tmp_path / "empty.zip").exists()) == (2, True, False)
        station.tick()
    assert "on record again: ONE 2026-08-11" in command("catch-up", "--site", tmp_path)[1]


def test_catching_up_without_a_journal_holds_what_may_have_gone_out(tmp_path):
    station = Station(tmp_path, auto_approve=POLICY)
    station.tick()
    move_back = copied(station)
    station.drop()
    assert settled(station) == ["delivered"] and station.take()
    move_back()
    shutil.rmtree(tmp_path / "journal")
    assert catch_up(station.site, station.time)[1] is False
    station.restart()
    assert settled(station) == ["failed"] and station.sent() == {}
