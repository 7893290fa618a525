"""What BXF and CCMS ask of the inbox and the outbox."""

from tests.adapters.bxf.test_message import opening_the_evening_before
from tests.adapters.bxf.two_breaks import FOLDER, LOG
from tests.builders import FIXTURES
from tests.service.station import Station


def test_a_cable_schedule_waits_for_its_own_name(tmp_path):
    name = "81105001.SCH"
    station = Station(tmp_path, name="05-001", site={"plugins": {"ccms": {"year": 2026}}})
    station.outbox.mkdir(exist_ok=True)
    (station.outbox / name).write_bytes(b"someone else's")
    station.drop((FIXTURES / "ccms" / name).read_bytes(), name)
    assert station.tick() == ["ready"]
    station.reviews.approve(1, 1, "ann")
    assert station.tick() == ["delivering"] and station.sent() == {name: b"someone else's"}
    assert station.actions().count("delivery failed") == 1
    station.take()
    assert station.tick() == ["delivered"] and list(station.sent()) == [name]


def with_tuesday_ready(folder):
    station = Station(folder, name="LARK", orders=str(FOLDER))
    station.drop(LOG.encode(), "tuesday.xml")
    assert station.tick() == ["ready"]
    return station


def test_an_alternate_schedule_does_not_supersede_the_primary(tmp_path):
    station = with_tuesday_ready(tmp_path)
    station.drop(LOG.replace('type="Primary" ', 'type="Alternate" ').encode(), "rain.xml")
    assert station.tick() == ["ready", "failed"]
    assert "is an Alternate" in station.entries()[1].message


def test_a_log_that_opens_the_evening_before_does_not_supersede_that_day(tmp_path):
    station = with_tuesday_ready(tmp_path)
    station.drop(opening_the_evening_before("14:19:00").encode(), "wednesday.xml")
    assert station.tick() == ["ready", "ready"]
    assert [str(entry.date) for entry in station.entries()] == ["2026-08-11", "2026-08-12"]
