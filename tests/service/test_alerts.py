"""Each alert, way and recipient succeeds or fails by itself."""

import datetime as dt
import json

import pytest

from tests.service.station import Station, utc
from traffic_opt import store
from traffic_opt.service import records
from traffic_opt.service.review.failures import Failures
from traffic_opt.store import audit
from traffic_opt.store.database import StoreError
from traffic_opt.store.location import default_file


class Alerting(Station):
    def alert(self, *actions):
        with store.writing(self.site) as session:
            for action in actions:
                audit.record(session, action, at=self.time, alert=True)
        self.tick()

    def wait(self, **span):
        self.time += dt.timedelta(**span)
        self.tick()

    def failures(self):
        return Failures(self.reviews).open()


@pytest.fixture
def station(tmp_path, both_ways):
    def make(*names, database=None, **changes):
        notify = both_ways | {"email_to": [f"{name}@example.com" for name in names]} | changes
        return Alerting(tmp_path, database, service={"notify": notify})

    return make


def mailed(mail, name):
    return [message["Subject"].split()[-1] for to, message in mail.got if to == name]


def posted(webhook):
    return [json.loads(body)["facts"]["event"] for _, body in webhook.got]


def test_a_refused_address_neither_repeats_nor_blocks_the_others_alerts(station, database, mail, webhook):
    station = station("ann", "left", "bob", database=database)
    station.alert("first")
    station.wait(minutes=2)
    station.restart()
    station.alert("second")
    assert mailed(mail, "ann") == mailed(mail, "bob") == posted(webhook) == ["first", "second"]
    (failure,) = station.failures()
    assert (failure.kind, "left@example.com" in failure.message) == ("alert", True)
    assert station.service.health().problems == (failure.in_a_line,)

    mail.refused.clear()
    station.wait(minutes=15)
    assert mailed(mail, "left") == mailed(mail, "ann") == ["first", "second"]
    assert station.failures() == []


def test_a_refused_alert_holds_up_no_later_one(station, mail, webhook):
    station = station("ann")
    mail.unwanted = webhook.unwanted = b"odd"
    station.alert("odd", "second")
    station.alert("third")
    assert mailed(mail, "ann") == posted(webhook) == ["second", "third"]
    assert len(station.failures()) == 2
    mail.unwanted = webhook.unwanted = b"\0"
    station.wait(minutes=1)
    assert mailed(mail, "ann") == posted(webhook) == ["second", "third", "odd"]
    assert station.failures() == []


def test_a_server_that_is_down_is_tried_once_a_minute_and_keeps_the_order(station, mail, webhook):
    station = station("ann", "bob")
    mail.auth, webhook.status = b"454 try later", 503
    station.alert("first", "second")
    station.wait(seconds=59)
    assert sum(line.upper().startswith("AUTH") for line in mail.commands) == 1
    assert len(station.failures()) == 2
    mail.auth, webhook.status = b"235 ok", 200
    station.wait(hours=-1)  # a clock that is set back makes no wait longer
    assert mailed(mail, "ann") == mailed(mail, "bob") == posted(webhook) == ["first", "second"]


def test_a_corrected_address_gets_what_it_missed(station, mail):
    station("ann", "left").alert("first")
    corrected = station("ann", "lift")
    corrected.tick()
    assert (mailed(mail, "ann"), mailed(mail, "lift"), corrected.failures()) == (["first"], ["first"], [])


def test_a_dismissed_refusal_stays_dismissed_and_is_given_up_after_a_week(station, mail):
    station = station("left")
    station.alert("first")
    Failures(station.reviews).dismiss(station.failures()[0].id, "ann")
    station.restart()
    station.wait(hours=1)
    assert station.failures() == []
    station.wait(days=7)
    assert "alert given up" in [event.action for event in station.reviews.audit()]
    mail.refused.clear()
    station.wait(hours=1)
    assert mail.got == []


@pytest.mark.parametrize("odd", ["zoë", "a b", "<", "ann"])
def test_an_odd_or_doubled_address_costs_the_others_nothing(station, mail, odd):
    station = station(odd, "ann")
    station.alert("first")
    station.wait(minutes=2)
    assert mailed(mail, "ann") == ["first"]


def test_a_rude_goodbye_repeats_nothing(station, mail):
    station, mail.bye = station("ann"), b"421 closing"
    station.alert("first")
    station.wait(minutes=2)
    assert (mailed(mail, "ann"), station.failures()) == (["first"], [])


def test_what_the_first_release_sent_is_not_sent_again(station, mail, webhook):
    station = station("ann")
    with store.writing(station.site) as session:
        records.mark(session, "announced", "email", "1")
    station.alert("first", "second")
    assert (mailed(mail, "ann"), posted(webhook)) == (["second"], ["first", "second"])


def test_a_chat_service_gets_one_alert_a_second(station, webhook):
    station = station("ann", webhook_format="google_chat")
    station.alert("first", "second")
    station.tick()
    assert (len(webhook.got), station.failures()) == (1, [])
    station.wait(seconds=1)
    assert len(webhook.got) == 2


def test_a_database_that_cannot_be_used_is_told_of_once_to_each(station, webhook, mail):
    station = station("ann")
    station.tick()
    file = default_file(station.site)
    file.rename(sound := file.with_name("sound"))
    file.write_bytes(b"not a database" * 100)
    webhook.status = 503
    for seconds in (0, 30, 30, 30):
        station.time += dt.timedelta(seconds=seconds)
        station.service.tick()
        assert bool(mail.got) == (station.time >= utc("2026-08-10 16:01"))
    webhook.status = 200
    for _ in range(3):
        station.time += dt.timedelta(minutes=1)
        station.service.tick()
    assert (mailed(mail, "ann"), posted(webhook)) == (["unavailable"], ["database unavailable"])
    sound.replace(file)
    station.tick()
    assert station.service.health().ok


def test_a_locked_database_is_told_of_before_the_tick_ends(station, webhook, monkeypatch):
    station, told = station("ann"), []
    station.tick()

    def locked(site, **options):
        station.time += dt.timedelta(seconds=30)
        told.append(len(webhook.got))
        raise StoreError("the database is locked")

    monkeypatch.setattr(store, "reading", locked)
    station.service.tick()
    assert told[:5] == [0, 0, 0, 1, 1] and posted(webhook) == ["database unavailable"]
