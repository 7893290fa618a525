"""A log is filed only under its own channel."""

import re

import pytest

from tests.builders import FIXTURES
from tests.service.station import Station, day, refused
from traffic_opt.settings.service import Channel

TABLE = b"Station,Air Date,Time,Length,Advertiser\n%s,2026-08-11,10:10:00,30,Alder\n"


def beside(station, name, **channel):
    channels = station.site.channels | {name: Channel(**{"inbox": "in2", "outbox": "out2"} | channel)}
    station.site = station.site.model_copy(update={"channels": channels})
    station.restart()
    return station


def test_a_log_of_another_of_the_sites_channels_is_refused_and_holds_up_nothing(tmp_path, database):
    station = beside(Station(tmp_path, database), "TWO", name_in_log="Elsewhere")
    station.drop()
    station.drop(day(channel="ELSEWHERE"), "other.json")
    assert station.tick() == ["ready", "failed"]
    assert "other.json: it is a log of 'ELSEWHERE', not of ONE. Put it in the inbox of TWO" in (
        station.entries()[1].message
    )
    assert station.reviews.approve(1, 1, "ann").status == "delivered"


def test_a_channel_with_no_name_in_log_goes_by_its_earlier_logs(tmp_path, database):
    station = Station(tmp_path, database)
    station.drop()
    station.drop(day("2026-08-12"), "next.json")
    station.drop(day(channel="STRANGER"), "other.json")
    assert station.tick() == ["ready", "ready", "failed"]
    assert "the logs of ONE name INVENTED" in station.entries()[2].message
    with refused("source_changed", "other.json"):  # the channel may have been renamed
        station.reviews.approve(1, 1, "ann")


@pytest.mark.parametrize(("data", "name"), [(day(), "log.json"), (TABLE % b"INVENTED", "log.csv")])
def test_name_in_log_holds_whether_or_not_the_reader_heeds_it(tmp_path, data, name):
    station = Station(tmp_path, name_in_log="KINV")
    station.drop(data, name)
    assert station.tick() == ["failed"]
    assert "is a log of 'INVENTED', and the logs of ONE name KINV" in station.entries()[0].message


def test_a_name_that_the_channel_has_delivered_under_stays_its_own(tmp_path):
    station = Station(tmp_path, auto_approve={})
    station.drop()
    station.tick()
    beside(station, "INVENTED").drop(day("2026-08-12"), "next.json")
    assert station.tick() == ["delivered", "delivered"]


def test_a_file_that_names_no_channel_is_the_inboxs(tmp_path):
    station = Station(tmp_path)
    station.ready()
    station.drop(b"Air Date,Time,Length,Advertiser\n2026-08-12,10:10:00,30,Alder\n", "next.csv")
    assert station.tick() == ["ready", "ready"]


def test_a_channel_may_be_named_by_its_number(tmp_path):
    export = (FIXTURES / "bxf/evening.xml").read_bytes()
    station = Station(tmp_path, name_in_log=re.search(rb'channelNumber="([^"]+)"', export)[1].decode())
    station.drop(export, "log.xml")
    assert station.tick() == ["ready"]


@pytest.mark.parametrize("named", [{}, {"name_in_log": "ONE"}])
def test_channels_that_share_an_inbox_each_take_their_own(tmp_path, named):
    station = beside(Station(tmp_path, **named), "TWO", inbox="in")
    station.drop(TABLE % b"TWO", "two.csv")
    station.drop(TABLE % b"ONE", "one.csv")
    station.tick()
    filed = [(entry.channel, entry.file_name, entry.status) for entry in station.reviews.queue()]
    assert filed == [("ONE", "one.csv", "ready"), ("TWO", "two.csv", "ready")]
