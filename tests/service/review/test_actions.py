import re
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from threading import Barrier

import pytest

from tests.service.station import Station, day, order_in, refused, utc
from traffic_opt import pipeline
from traffic_opt.api import Budget
from traffic_opt.service import jobs, proposal_store
from traffic_opt.service.errors import Refused
from traffic_opt.service.review.actions import Reviews
from traffic_opt.settings.service import ServiceSettings


def test_approval_delivers_and_rollback_restores(tmp_path, database):
    station = Station(tmp_path, database)
    id = station.ready()
    assert station.reviews.approve(id, 1, "ann").status == "delivered"
    approved = station.sent()["log.json"]
    assert (order_in(approved), station.lift()) == ("badc", [50])
    assert station.reviews.rollback(id, "bob").status == "rolled_back"
    assert (station.sent(), station.lift()) == ({"log.json": day()}, [0])
    with refused("already_decided"):
        station.reviews.rollback(id, "bob")
    view = station.reviews.proposal(id)
    assert [station.reviews.file(id, one.id)[1] for one in view.deliveries] == [approved, day()]
    assert [event.who for event in view.history] == ["service", "service", "ann", "ann", "bob", "bob"]
    assert (station.inbox / "log.json").read_bytes() == day()


@pytest.mark.parametrize("what", [{"items": ["a"]}, {"advertiser": "FIRM A"}])
def test_only_the_version_on_screen_is_approved(tmp_path, database, what):
    station = Station(tmp_path, database)
    id = station.ready()
    assert station.reviews.refuse(id, 1, who="ann", **what).gain == 40
    assert ("Firm a at 10:00:00" if "items" in what else "FIRM A") in station.reviews.audit()[0].detail
    with refused("stale_version"):
        station.reviews.approve(id, 1, "bob")
    station.reviews.approve(id, 2, "bob")
    assert order_in(station.sent()["log.json"]) == "abdc"


def test_fewer_moves_and_back(tmp_path):
    station = Station(tmp_path)
    id = station.ready()
    for version, limit in enumerate([2, 0, 3, None], 1):
        station.reviews.fewer_moves(id, version, limit, "ann")
    versions = station.reviews.proposal(id).versions
    assert [(one.moves, one.gain) for one in versions] == [(4, 50), (2, 40), (0, 0), (2, 40), (4, 50)]


def test_a_busy_machine_does_not_cost_a_revision_its_moves(tmp_path, monkeypatch):
    station = Station(tmp_path)
    id = station.ready()
    station.reviews.refuse(id, 1, ["a"], "ann")
    station.reviews.unlock(id, 2, "a", "ann")
    monkeypatch.setattr(jobs, "Budget", partial(Budget, started=time.monotonic() - 60))
    site = station.site.model_copy(update={"service": ServiceSettings()})
    assert Reviews(site, now=lambda: station.time).find_more(id, 3, "ann").gain == 50


def test_requests_that_make_no_sense(tmp_path, database):
    station = Station(tmp_path, database)
    id, reviews = station.ready(), station.reviews
    for what in ({}, {"items": ["nope"]}, {"advertiser": "Nobody"}):
        with refused("invalid"):
            reviews.refuse(id, 1, who="ann", **what)
    with refused("invalid"):
        reviews.rollback(id, "ann")
    with refused("not_found"):
        reviews.proposal(10**30)
    assert reviews.reject(id, 1, "ann", "no\0").status == "rejected"
    with refused("already_decided"):
        reviews.approve(id, 1, "bob")
    assert station.sent() == {}


@pytest.mark.parametrize("seen_by_the_service", [False, True])
@pytest.mark.parametrize(
    ("data", "name"),
    [(day(cpm=9), "log.json"), (day(cpm=9), "b.json"), (b"{", "log.json")],
    ids=["same", "other", "broken"],
)
def test_a_changed_source_is_refused(tmp_path, data, name, seen_by_the_service):
    station = Station(tmp_path)
    id = station.ready()
    station.drop(data, name)
    if seen_by_the_service:
        station.tick()
    with refused("source_changed"):
        station.reviews.approve(id, 1, "ann")
    assert station.sent() == {}


def test_no_rollback_over_a_newer_export(tmp_path):
    station = Station(tmp_path)
    station.reviews.approve(station.ready(), 1, "ann")
    station.take()
    station.drop(day(cpm=9))
    assert station.tick() == ["delivered", "ready"]
    with refused("source_changed"):
        station.reviews.rollback(1, "ann")


def test_expiry_does_not_wait_for_the_dispatcher(tmp_path):
    station = Station(tmp_path)
    id, station.time = station.ready(), utc("2026-08-11 08:00")
    with refused("expired"):
        station.reviews.approve(id, 1, "ann")
    with refused("expired"):
        station.reviews.run_again(id, "ann")


def test_the_lock_out_is_applied_again_at_approval_and_rollback(tmp_path):
    station = Station(tmp_path, deadline_minutes=0)
    id, station.time = station.ready(), utc("2026-08-11 09:30")
    with refused("locked_out"):
        station.reviews.approve(id, 1, "ann")
    station.reviews.approve(id, 2, "ann")
    assert order_in(station.sent()["log.json"]) == "abdc"
    station.time = utc("2026-08-11 19:30")
    with refused("locked_out"):
        station.reviews.rollback(id, "ann")


def test_approval_verifies_under_todays_rules(tmp_path):
    station = Station(tmp_path)
    station.drop(day().replace(b'"max_moved_share": 1', b'"max_moved_share": 0.5'))
    station.tick()
    proposal = station.reviews.proposal(1).proposal
    illegal = proposal.original.with_lineup({"A": ["b"], "B": ["a"], "C": ["d"], "D": ["c"]})
    with pytest.MonkeyPatch.context() as patch, refused("invalid"):
        patch.setattr(proposal_store, "decode", lambda *parts: proposal.replace(result=illegal))
        station.reviews.approve(1, 1, "ann")
    assert station.sent() == {}


def test_two_approvers_deliver_one_file(tmp_path, database, monkeypatch):
    station = Station(tmp_path, database)
    id, both_have_read = station.ready(), Barrier(2)
    monkeypatch.setattr(pipeline, "verify", lambda *args: both_have_read.wait(30))

    def approve(who):
        try:
            return Reviews(station.site, now=lambda: station.time).approve(id, 1, who).status
        except Refused as error:
            return error.why

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(approve, ["ann", "bob"])) == ["already_decided", "delivered"]
    assert list(station.sent()) == ["log.json"]
    assert station.actions().count("delivered") == 1


def test_names_in_a_log_never_become_paths(tmp_path):
    station = Station(tmp_path / "site")
    station.drop(day(channel="../../escape"))
    station.tick()
    station.reviews.approve(1, 1, "ann")
    files = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*") if path.is_file()}
    journal = {name for name in files if re.fullmatch(r"site/journal/[-0-9a-f]+\.(zip|done)", name)}
    assert files - journal == {"site/in/log.json", "site/out/log.json", "site/traffic-opt.db"}


def test_a_proposal_stored_in_format_1_still_opens():
    proposal = proposal_store.decode(*(Path(__file__).parent / "format-1.jsonl").read_bytes().splitlines())
    assert (proposal.gain, proposal.result.lineup["C"], list(proposal.holds.kept)) == (40, ("d",), ["a"])
    assert [(sorted(trade.items), trade.dollars) for trade in proposal.trades] == [(["c", "d"], 40)]
    assert proposal_store.decode(*proposal_store.encode(proposal)) == proposal
