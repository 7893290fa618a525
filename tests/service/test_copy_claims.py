"""Counts of copy hold while several days' proposals wait at once. All data is invented."""

import pytest

from tests.service.station import Station, outbox_in_use, refused

DATES = (17, 18, 19, 20)


def export(date, code="OLD", spots=3, channel="KINV"):
    rows = [f"{channel},2026-08-{date},{10 + n}:10:00,30,Commercial,Zed,z{n},{code}" for n in range(spots)]
    return "\n".join(["channel,date,start,length,kind,advertiser,id,copy_code", *rows, ""]).encode()


def waiting(folder, database=None, *, dates=DATES, count=4, together=False, **log):
    """A has its count over the four days, and C takes the rest. Runs are numbered as `dates` are."""
    (folder / "orders").mkdir()
    (folder / "orders/copy.csv").write_text(
        "advertiser,length,code,count,percent,first_date,last_date\n"
        f"Zed,30,A,{count},,2026-08-17,2026-08-20\nZed,30,C,,100,2026-08-17,2026-08-20\n"
    )
    station = Station(folder, database, orders="orders", run_ahead_hours=14 * 24)
    station.runner.paused, station.runner.seats = together, lambda: len(dates)
    for date in dates:
        station.drop(export(date, **log), f"{date}.csv")
        station.tick()
    assert len(station.runner.held) == together * len(dates)
    station.runner.resume()
    assert station.tick() == ["ready"] * len(dates)
    return station


def approve(station, *ids):
    for id in ids:
        station.reviews.approve(id, station.reviews.entry(id).version, "ann")


def sent(station):
    return [data.decode().count(",A\n") for _, data in sorted(station.sent().items())]


def missed(station, id):
    return [one for one in station.reviews.proposal(id).proposal.findings if "will miss" in one.message]


@pytest.mark.parametrize(("dates", "together"), [(DATES, True), ((20, 18, 17, 19), False)])
def test_proposals_that_wait_together_meet_a_count_as_they_are(tmp_path, dates, together):
    station = waiting(tmp_path, dates=dates, count=6, together=together)
    approve(station, 3, 1, 4, 2)
    assert (sum(sent(station)), set(sent(station))) == (6, {1, 2})
    assert not any(missed(station, id) for id in (1, 2, 3, 4))


def test_a_rejected_day_that_uses_up_the_count_gives_another_a_new_version(tmp_path, database):
    station = waiting(tmp_path, database, code="A")
    station.reviews.reject(1, 1, "ann")
    with outbox_in_use():
        approve(station, 4)
        for id in (2, 3):
            with refused("orders_changed", "count of 4, but this log has 1 and the rest of its flight 4"):
                approve(station, id)
            approve(station, id)
    station.tick()
    assert sent(station) == [0, 0, 1]


def test_a_rollback_that_passes_a_count_raises_an_alert(tmp_path):
    station = waiting(tmp_path, code="A")
    approve(station, 1, 2, 3)
    station.reviews.rollback(1, "ann")
    assert "copy count passed" in station.actions()
    with refused("orders_changed"):
        approve(station, 4)


def test_so_does_a_proposal_that_expires(tmp_path):
    station = waiting(tmp_path, code="A")
    approve(station, 2, 3)
    assert station.tick("2026-08-17 09:00")[0] == "expired"
    assert "copy count passed" in station.actions()


def test_a_day_that_is_run_again_makes_up_for_a_rejected_one(tmp_path):
    station = waiting(tmp_path)
    station.reviews.reject(4, 1, "ann")
    station.reviews.run_again(1, "ann")
    station.tick()
    approve(station, 1, 2, 3)
    assert sent(station) == [2, 1, 1]


def test_a_day_that_is_exported_again_counts_once(tmp_path):
    station = waiting(tmp_path)
    approve(station, 1, 4)
    station.drop(export(17, spots=5), "17.csv")
    station.tick()
    station.reviews.run_again(2, "ann")
    station.tick()
    approve(station, 2, 5, 3)
    assert sent(station) == [1, 1, 1, 1]


def test_a_refusal_that_passes_a_count_is_not_approved_unwarned(tmp_path):
    station = waiting(tmp_path, code="A")
    changed = [one.item for one in station.reviews.proposal(1).proposal.copy_changes]
    station.reviews.refuse(1, 1, changed, "ann")
    approve(station, 2, 3, 4)
    with refused("orders_changed"):
        approve(station, 1)
    assert "has a count of 4, but this log has" in " ".join(station.reviews.proposal(1).proposal.notes)
    approve(station, 1)
