"""One bin spot is delivered in one log."""

import json

import pytest
from sqlalchemy import delete

from tests.service.station import Station, day, refused
from traffic_opt import pipeline, store
from traffic_opt.service import bin_claims
from traffic_opt.settings.service import Channel
from traffic_opt.store.tables.service import MarkRow

DATES = ("2026-08-11", "2026-08-12", "2026-08-13")


def with_bin(date, cpm=20, aired_as=None, advertiser="Firm x"):
    """Spot x waits in the bin, and there is room. `aired_as` is its id in the log, if it is there too."""
    document = json.loads(day(date, cpm))
    spot = {"deal": "dear", "length": 30, "window": ("09:00:00", "22:00:00")}
    spot |= dict.fromkeys(("advertiser", "brand", "category"), advertiser)
    document["breaks"][3]["length"] = 90 if aired_as else 60
    document["breaks"][3]["spots"] += [aired_as] if aired_as else []
    document["spots"] += [spot | {"id": id} for id in dict.fromkeys(["x", aired_as or "x"])]
    if aired_as == "y":  # or the two could not share the break
        document["spots"][-1] |= {"category": "Another"}
    return json.dumps(document).encode()


def three_days(folder, database=None, **channel):
    station = Station(folder, database, **channel)
    for date in DATES:
        station.drop(with_bin(date), f"{date}.json")
    station.tick()
    return station


def places_x(station, id):
    return [spot.id for spot in bin_claims.placed(station.reviews.proposal(id).proposal)] == ["x"]


def days_with_x(station):
    logs = map(json.loads, station.sent().values())
    return [log["date"] for log in logs if any("x" in brk["spots"] for brk in log["breaks"])]


def test_the_first_approval_gets_the_spot_and_the_next_gets_a_new_version(tmp_path, database):
    station = three_days(tmp_path, database)
    assert all(places_x(station, id) for id in (1, 2, 3))
    station.reviews.approve(2, 1, "ann")
    with refused("orders_changed", "x is already placed in the log of ONE for 2026-08-12"):
        station.reviews.approve(1, 1, "ann")
    assert station.reviews.approve(1, 2, "ann").status == "delivered"
    assert days_with_x(station) == ["2026-08-12"]


def test_the_policy_delivers_a_weekend_with_the_spot_once(tmp_path):
    station = three_days(tmp_path, auto_approve={"allow_warnings": True})
    assert station.tick() == ["delivered"] * 3
    assert days_with_x(station) == ["2026-08-11"]


def test_two_days_that_are_approved_at_once_do_not_share_it(tmp_path, monkeypatch):
    station, verify = three_days(tmp_path), pipeline.verify

    def overtaken(*arguments):
        monkeypatch.setattr(pipeline, "verify", verify)
        station.reviews.approve(2, 1, "bob")

    monkeypatch.setattr(pipeline, "verify", overtaken)
    with refused("orders_changed"):
        station.reviews.approve(1, 1, "ann")
    assert days_with_x(station) == ["2026-08-12"]


def approved_friday(folder):
    station = Station(folder)
    station.drop(with_bin(DATES[0]))
    station.tick()
    station.reviews.approve(1, 1, "ann")
    return station


def saturday_places_x(station, **spot):
    station.drop(with_bin(DATES[1], **spot), "saturday.json")
    station.tick()
    return places_x(station, station.entries()[-1].id)


def test_a_later_run_leaves_it_in_the_bin_and_says_why(tmp_path):
    station = approved_friday(tmp_path)
    assert not saturday_places_x(station)
    assert "already placed" in station.reviews.proposal(2).proposal.blocked["x"]


def test_another_advertisers_spot_of_the_same_id_is_placed(tmp_path):
    assert saturday_places_x(approved_friday(tmp_path), advertiser="Firm z")


def test_a_rollback_frees_it(tmp_path):
    station = approved_friday(tmp_path)
    station.reviews.rollback(1, "ann")
    assert saturday_places_x(station)


@pytest.mark.parametrize(
    ("imported", "aired_as", "friday_again", "saturday"),
    [
        (False, None, True, True),  # withdrawn, so it never got there
        (False, "y", False, False),  # imported by a traffic system that leaves the file, and renumbers
        (True, "x", False, False),
        (True, "y", False, False),
        (True, None, True, False),  # the file that has gone may yet be imported
    ],
)
def test_after_a_newer_export(tmp_path, imported, aired_as, friday_again, saturday):
    station = approved_friday(tmp_path)
    if imported:
        station.take()
    station.drop(with_bin(DATES[0], cpm=30, aired_as=aired_as))
    station.tick()
    assert (places_x(station, 2), saturday_places_x(station)) == (friday_again, saturday)


def test_a_later_delivery_of_the_day_without_the_spot_frees_it(tmp_path):
    station = approved_friday(tmp_path)
    station.take()
    station.drop(day(cpm=30))
    station.tick()
    station.reviews.approve(2, 1, "ann")
    assert saturday_places_x(station)


def test_an_approval_from_before_claims_were_kept_counts(tmp_path):
    station = approved_friday(tmp_path)
    with store.writing(station.site) as session:
        session.execute(delete(MarkRow).filter_by(topic=bin_claims.TOPIC))
    assert not saturday_places_x(station)


@pytest.mark.parametrize(("orders", "is_placed"), [("orders", False), ("own", True)])
def test_channels_share_a_bin_only_if_they_share_their_order_files(tmp_path, orders, is_placed):
    log = (
        "Station,Air Date,Time,Length,Type,Advertiser,Contract\n"
        "{0},2026-08-11,10:10:00,30,Commercial,Alder,1\n{0},2026-08-11,10:10:30,30,Promo,,\n"
    )
    for folder in {"orders", orders}:
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "bin.csv").write_text(
            "spot,length,advertiser,rate,date\nx,30,Birch,500,2026-08-11\n"
        )
    site = {
        "allow": {"filler_trades": True, "filler_drops": True},
        "plugins": {"move_limit": {"enabled": False}},
    }
    station = Station(tmp_path, orders="orders", site=site)
    channels = station.site.channels | {"TWO": Channel(inbox="in2", outbox="out2", orders=orders)}
    station.site = station.site.model_copy(update={"channels": channels})
    station.restart()
    station.drop(log.format("ONE").encode(), "log.csv")
    station.tick()
    assert places_x(station, station.reviews.approve(1, 1, "ann").id)
    (tmp_path / "in2/log.csv").write_text(log.format("TWO"))
    station.tick()
    assert places_x(station, 2) == is_placed
