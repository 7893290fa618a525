"""A newer export comes after the file has been delivered."""

import errno

import pytest

from tests.service.station import Station, day, order_in, outbox_in_use, refused, weekend
from traffic_opt.service import delivery, notify, withdrawal


@pytest.fixture(autouse=True)
def alerts(monkeypatch):
    sent = []
    monkeypatch.setattr(notify, "announce", lambda site, subject, facts: sent.append(facts["event"]))
    return sent


def approved(folder, database=None):
    station = Station(folder, database, service={"notify": {"webhook": "http://127.0.0.1/never-called"}})
    station.reviews.approve(station.ready(), 1, "ann")
    return station


def test_the_waiting_file_is_withdrawn_and_its_lift_with_it(tmp_path, database, alerts):
    station = approved(tmp_path, database)
    station.drop(day(cpm=30), "again.json")
    assert station.tick() == station.tick() == ["superseded", "ready"]
    assert (station.sent(), station.lift(), alerts) == ({}, [0], ["withdrawn"])
    assert "log.json was withdrawn from the outbox" in station.entries()[0].message
    station.reviews.approve(2, 1, "ann")
    assert (list(station.sent()), station.lift()) == (["again.json"], [100])


def test_a_file_that_has_gone_raises_one_alert(tmp_path, database, alerts):
    station = approved(tmp_path, database)
    station.take()
    for cpm in (30, 40):
        station.drop(day(cpm=cpm))
        assert station.tick()[0] == "delivered"
    assert (station.lift(), alerts) == ([50], ["overtaken"])
    assert "log.json has already left the outbox" in station.entries()[0].message


def test_an_export_that_is_the_delivered_file_is_no_cause_for_alarm(tmp_path, alerts):
    station = approved(tmp_path)
    station.drop(*station.take())
    assert (station.tick(), alerts) == (["delivered", "ready"], [])


def test_another_days_file_of_the_same_name_is_left_alone(tmp_path, alerts):
    station = approved(tmp_path)
    station.take()
    station.drop(day("2026-08-12"))
    station.tick()
    station.reviews.approve(2, 1, "ann")
    station.drop(day(cpm=30))
    assert station.tick() == ["delivered", "delivered", "ready"]
    assert (list(station.sent()), alerts) == (["log.json"], ["overtaken"])


def test_a_waiting_rollback_is_just_as_stale(tmp_path, alerts):
    station = approved(tmp_path)
    station.reviews.rollback(1, "ann")
    station.drop(day(cpm=30))
    assert station.tick() == ["superseded", "ready"]
    assert (station.sent(), alerts) == ({}, ["withdrawn"])


def test_a_rollback_that_was_held_up_does_not_shield_the_approved_file(tmp_path):
    station = approved(tmp_path)
    with outbox_in_use():
        station.reviews.rollback(1, "ann")
    station.drop(day(cpm=30))
    assert (station.tick(), station.sent()) == (["superseded", "ready"], {})


def test_a_file_that_was_published_just_before_a_crash_is_withdrawn_too(tmp_path):
    station, publish = Station(tmp_path), delivery.publish

    def crashing(draft, path):
        publish(draft, path)
        raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(delivery, "publish", crashing)
        station.reviews.approve(station.ready(), 1, "ann")
    station.drop(day(cpm=30))
    assert (station.tick(), station.sent()) == (["superseded", "ready"], {})


def test_a_file_that_cannot_be_taken_back_is_reported_until_it_can(tmp_path, alerts):
    def in_use(path, draft):
        raise PermissionError(errno.EACCES, "in use")

    station = approved(tmp_path)
    station.drop(day(cpm=30))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(withdrawal, "hide", in_use)
        assert station.tick() == station.tick() == ["delivered", "ready"]
        assert "Do not import it" in station.service.health().problems[0]
        station.reviews.approve(2, 1, "ann")
    assert station.tick() == ["superseded", "delivered"]
    assert {name: order_in(data) for name, data in station.sent().items()} == {"log-2.json": "badc"}
    assert (alerts, station.service.health().problems) == (["withdrawal failed", "withdrawn"], ())
    assert station.lift() == [100]


@pytest.mark.parametrize(("imported", "friday"), [(False, "superseded"), (True, "delivered")])
def test_a_weekends_file_is_withdrawn_for_any_of_its_days(tmp_path, imported, friday):
    station = weekend(tmp_path)
    station.tick()
    station.reviews.approve(1, 1, "ann")
    if imported:
        station.take()
    station.reviews.approve(3, 1, "ann")
    rows = (station.inbox / "weekend.csv").read_bytes().splitlines(keepends=True)
    station.drop(b"".join([rows[0], *rows[3:5]]), "saturday.csv")
    assert station.tick() == [friday, "superseded", "superseded", "ready"]
    assert station.sent() == {}
    with refused("source_changed", "Export this day again too"):
        station.reviews.run_again(3, "ann")


def test_a_file_that_fails_to_read_names_what_waits_in_the_outbox(tmp_path):
    station = approved(tmp_path)
    station.drop(b"{", "again.json")
    assert station.tick() == ["delivered", "failed"]
    assert station.entries()[1].message.endswith("If it is a newer export, do not import log.json.")
