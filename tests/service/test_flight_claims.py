"""A hard weekly limit holds while several of the week's proposals wait at once."""

from tests.plugins.site_rules.writing import rules
from tests.service.station import Station, day, order_in, outbox_in_use, refused
from traffic_opt import pipeline

# Each day comes with none there, and gains by trading spot c into the 21:00 break.
RULE = """
spots = { deal = "dear" }
at_most = { spots = 1, per = "week", in = { time = "from 21:00" } }
"""
WEEK = [f"2026-08-{date}" for date in range(17, 24)]


def week(folder, database=None, rule=RULE):
    """Every log is run again once all seven are known, so that none leaves room for days with no log."""
    station = Station(folder, database, site={"rules": rules(rule)}, run_ahead_hours=14 * 24)
    for date in WEEK:
        station.drop(day(date), f"{date}.json")
    for _ in WEEK:
        station.tick()
    for id in (1, 2):
        station.reviews.run_again(id, "ann")
    station.tick()
    return station


def takes_the_place(station, id):
    return station.reviews.proposal(id).proposal.result.place_of["c"] == "D"


def sent_late(station):
    return sum(order_in(data).endswith("c") for data in station.sent().values())


def test_the_second_approval_gets_a_version_without_the_trade(tmp_path, database):
    station = week(tmp_path, database)
    assert takes_the_place(station, 1) and takes_the_place(station, 2)
    station.reviews.approve(2, 2, "ann")
    with refused("orders_changed", "Another log has changed.*allows 0, but there are 1"):
        station.reviews.approve(1, 2, "ann")
    assert station.reviews.approve(1, 3, "ann").status == "delivered"
    assert sorted(map(order_in, station.sent().values())) == ["bacd", "badc"]


def test_an_approval_counts_while_its_file_is_held_up(tmp_path):
    station = week(tmp_path)
    with outbox_in_use():
        assert station.reviews.approve(2, 2, "ann").status == "delivering"
        with refused("orders_changed"):
            station.reviews.approve(1, 2, "ann")
        station.reviews.approve(1, 3, "ann")
    station.tick()
    assert (len(station.sent()), sent_late(station)) == (2, 1)


def test_two_approvals_at_once_do_not_share_the_room(tmp_path, monkeypatch):
    station, verify = week(tmp_path), pipeline.verify

    def overtaken(*arguments):
        monkeypatch.setattr(pipeline, "verify", verify)
        station.reviews.approve(2, 2, "bob")

    monkeypatch.setattr(pipeline, "verify", overtaken)
    with refused("orders_changed"):
        station.reviews.approve(1, 2, "ann")
    assert sent_late(station) == 1


def test_other_approvals_are_no_change_of_orders_while_the_limit_holds(tmp_path):
    station = week(tmp_path, rule=RULE.replace("spots = 1", "spots = 2"))
    assert [station.reviews.approve(id, 2, "ann").status for id in (1, 2)] == ["delivered"] * 2
    assert sent_late(station) == 2


def test_a_floor_holds_too(tmp_path):
    station = week(
        tmp_path,
        rule=RULE.replace("at_most = { spots = 1", "at_least = { spots = 6").replace(
            "from 21:00", "20:00-21:00"
        ),
    )
    station.reviews.approve(2, 2, "ann")
    with refused("orders_changed", "on this day needs 1"):
        station.reviews.approve(1, 2, "ann")


def test_a_rollback_that_breaks_the_week_raises_an_alert(tmp_path):
    # The week comes with seven of the cheap deal's spots there, and the first day's trade makes it six.
    station = week(tmp_path, rule=RULE.replace("dear", "cheap").replace("spots = 1", "spots = 6"))
    station.reviews.approve(1, 2, "ann")
    assert station.reviews.rollback(1, "ann").status == "rolled_back"
    assert "rule at risk" in station.actions()


def test_staff_may_pass_the_limit_with_a_reason(tmp_path):
    station = week(tmp_path, rule=RULE.replace("spots = 1", "spots = 0"))
    with refused("invalid", "on this day allows 0.*give a reason"):
        station.reviews.move(1, 2, "c", "D", "ann")
    entry = station.reviews.move(1, 2, "c", "D", "ann", reason="The agency agreed")
    assert station.reviews.approve(1, entry.version, "ann").status == "delivered"
    assert station.reviews.approve(2, 2, "ann").status == "delivered"
    assert sent_late(station) == 1
