import datetime as dt
import threading

import pytest

from tests.builders import FIXTURES
from tests.service.station import Station, day, morning_firms, order_in, utc, weekend
from traffic_opt import store
from traffic_opt.base.errors import InputError
from traffic_opt.pipeline import steps
from traffic_opt.service import notify
from traffic_opt.service.errors import Refused
from traffic_opt.settings.site import load_site
from traffic_opt.stewardship.stored_weights import weights_on

WEBHOOK = {"webhook": "http://127.0.0.1/never-called"}


@pytest.fixture
def announced(monkeypatch):
    subjects = []
    monkeypatch.setattr(notify, "announce", lambda site, subject, facts: subjects.append(subject))
    return subjects


def test_a_log_waits_for_its_time_and_runs_once(tmp_path, database):
    station = Station(tmp_path, database, run_ahead_hours=10)
    station.drop()
    assert station.tick("2026-08-10 23:59") == ["waiting"]
    assert station.tick("2026-08-11 00:00") == ["ready"]
    station.drop()
    station.restart()
    assert station.tick() == ["ready"]
    (entry,) = station.reviews.queue()
    assert (entry.gain, entry.moves, entry.deadline) == (50, 4, utc("2026-08-11 08:00"))
    assert station.actions() == ["received", "proposed"]
    assert station.sent() == {}
    assert station.service.health().problems == ()


def test_a_half_copied_file_is_not_read(tmp_path):
    station = Station(tmp_path, service={"settle_seconds": 5})
    station.drop(day()[:300])
    station.drop(day("2026-08-12"), "next.json.part")
    assert station.tick("2026-08-10 16:00:00") == []
    station.drop()
    assert station.tick("2026-08-10 16:00:06") == []
    assert station.tick("2026-08-10 16:00:11") == ["ready"]


def test_a_copy_that_stalls_fails_and_then_recovers(tmp_path, database, announced):
    station = Station(tmp_path, database, service={"notify": WEBHOOK})
    station.drop(day()[:300])
    assert station.tick() == station.tick() == ["failed"]
    assert "log.json" in station.entries()[0].message
    station.drop()
    assert station.tick() == ["superseded", "ready"]
    assert announced == ["ONE: failed"]


def test_a_new_export_supersedes_even_a_running_one(tmp_path, database):
    station = Station(tmp_path, database)
    station.runner.paused = True
    station.drop()
    assert station.tick() == ["running"]
    station.drop(day(cpm=30), "again.json")
    station.tick()
    station.runner.resume()
    assert station.tick() == ["superseded", "ready"]
    assert [entry.gain for entry in station.reviews.queue()] == [100]


def test_fridays_logs_under_one_name_do_not_overwrite_each_other(tmp_path, database):
    station = Station(tmp_path, database)
    for date in ("2026-08-11", "2026-08-12", "2026-08-13"):
        station.drop(day(date))
        station.tick()
    for entry in station.entries():
        station.reviews.approve(entry.id, 1, "ann")
    station.reviews.rollback(station.entries()[1].id, "ann")
    orders = {name: order_in(data) for name, data in station.sent().items()}
    assert orders == {"log.json": "badc", "log-2.json": "abcd", "log-3.json": "badc"}


def test_three_days_in_one_file_go_back_with_all_that_is_approved(tmp_path, database):
    station = weekend(tmp_path, database)
    assert station.tick() == ["ready"] * 3, station.entries()
    friday, _, monday = (entry.id for entry in station.entries())
    station.reviews.approve(friday, 1, "ann")
    assert morning_firms(station) == ["Birch", "Alder", "Alder"]
    station.reviews.approve(monday, 1, "ann")
    assert morning_firms(station) == ["Birch", "Alder", "Birch"]
    station.reviews.rollback(friday, "ann")
    assert morning_firms(station) == ["Alder", "Alder", "Birch"]


def test_a_file_is_not_sent_back_over_a_newer_export_of_another_of_its_days(tmp_path):
    station = weekend(tmp_path)
    station.tick()
    rows = (station.inbox / "weekend.csv").read_bytes().splitlines(keepends=True)
    station.drop(b"".join([rows[0], *rows[3:5]]), "saturday.csv")
    assert station.tick() == ["ready", "superseded", "ready", "ready"]
    with pytest.raises(Refused, match="also holds 2026-08-12"):
        station.reviews.approve(1, 1, "ann")


def test_a_channel_takes_its_own_logs_from_a_file_of_several(tmp_path):
    assert weekend(tmp_path / "a", stations=("KINV", "KTWO"), name="KTWO").tick() == ["ready"] * 3
    assert weekend(tmp_path / "b", stations=("KINV", "KTWO")).tick() == ["failed"]


def test_missed_runs_are_caught_up_while_there_is_time(tmp_path, database, announced):
    station = Station(tmp_path, database, service={"notify": WEBHOOK}, run_ahead_hours=10)
    station.drop()
    station.drop(day("2026-08-12"), "next.json")
    assert station.tick() == ["waiting", "waiting"]
    station.restart()
    assert station.tick("2026-08-12 07:00") == station.tick() == ["late", "ready"]
    assert station.tick("2026-08-12 08:00") == ["late", "expired"]
    assert announced == ["ONE 2026-08-11: late", "ONE 2026-08-12: expired"]
    assert station.sent() == {}


def test_a_solve_that_ends_after_the_deadline_is_late(tmp_path):
    station = Station(tmp_path)
    station.runner.paused = True
    station.drop()
    station.tick()
    assert station.tick("2026-08-11 08:00") == ["late"]
    station.runner.resume()
    assert station.tick() == ["late"]


@pytest.mark.parametrize(
    ("date", "due"),  # ten hours before 10:00, across the change at 02:00
    [("2026-03-08", "2026-03-08 04:00"), ("2026-11-01", "2026-11-01 05:00")],
)
def test_a_clock_change_neither_skips_nor_doubles_a_run(tmp_path, date, due):
    zone = "America/New_York"
    service = {"weights_day": "sunday", "weights_time": "02:30" if "-03-" in date else "01:30"}
    station = Station(tmp_path, service=service, site={"time_zone": zone}, run_ahead_hours=10)
    station.time = utc(due) - dt.timedelta(minutes=30)
    station.drop(day(date))
    for _ in range(12):
        assert station.tick() == ["ready" if station.time >= utc(due) else "waiting"]
        station.time += dt.timedelta(minutes=30)
    actions = [event.action for event in station.reviews.audit()]
    assert (actions.count("proposed"), actions.count("weighed deals")) == (1, 2)  # last week's and this


def test_a_log_that_is_on_air_keeps_the_breaks_that_could_close(tmp_path):
    station = Station(tmp_path, late_review_minutes=30)
    station.drop()
    assert station.tick("2026-08-11 10:15") == ["ready"]
    station.reviews.approve(1, 1, "ann")
    assert order_in(station.sent()["log.json"]) == "abdc"


@pytest.mark.parametrize(("deaths", "status"), [(2, "ready"), (3, "failed")])
def test_a_job_whose_worker_dies_is_tried_three_times(tmp_path, deaths, status):
    station = Station(tmp_path)
    station.runner.deaths = deaths
    station.drop()
    assert station.tick() == [status]
    station.reviews.run_again(1, "ann")
    assert station.tick() == ["ready"]


@pytest.mark.parametrize(
    ("policy", "status"),
    [
        ({"min_gain": 50, "max_moves": 4}, "delivered"),
        ({"min_gain": 51}, "ready"),
        ({"max_moves": 3}, "ready"),
    ],
)
def test_the_approval_policy(tmp_path, policy, status):
    station = Station(tmp_path, auto_approve=policy)
    station.drop()
    assert station.tick() == [status]
    assert station.entries()[0].decided_by == ("approval policy" if status == "delivered" else None)


@pytest.mark.parametrize(("allowed", "status"), [(False, "ready"), (True, "delivered")])
def test_the_policy_leaves_a_log_with_warnings_to_staff(tmp_path, allowed, status):
    station = Station(tmp_path, auto_approve={"allow_warnings": allowed})
    station.drop(day().replace(b'"12:00:00"', b'"10:30:00"'))  # spot b is outside its window
    assert station.tick() == [status]


def test_weights_are_worked_out_once_a_week(tmp_path, database):
    station = weekend(tmp_path, database)
    (tmp_path / "orders/deals.csv").write_text(
        "deal,demo,cpm,guarantee,first_date,last_date\n"
        "dear,P18-49,20,9000000,2026-08-10,2026-08-30\ncheap,P18-49,10,10,2026-08-10,2026-08-30\n"
    )
    assert station.tick() == station.tick("2026-08-11 06:00") == ["ready"] * 3
    with store.reading(station.site) as session:
        weights = {deal.id: deal.weight for deal in weights_on(session)}
    assert weights["dear"] > weights["cheap"]
    assert [event.action for event in station.reviews.audit()].count("weighed deals") == 1


def test_as_run_files_and_ratings_are_taken_in_once(tmp_path, database):
    station = weekend(tmp_path, database, as_run="aired")
    station.tick()
    station.reviews.approve(1, 1, "ann")
    rows = station.sent()["weekend.csv"].decode().splitlines()[:3]
    (tmp_path / "aired/friday.csv").write_text(f"{rows[0]},Status\n{rows[1]},Aired\n{rows[2]},Aired\n")
    (tmp_path / "aired/junk.bin").write_bytes(b"junk")
    station.tick()
    (tmp_path / "ratings").mkdir()
    (tmp_path / "ratings/week.csv").write_text(
        "station,date,start,end,demo,impressions\n"
        "KINV,2026-08-11,10:00,11:00,P18-49,1000\nKINV,2026-08-11,20:00,21:00,P18-49,7000\n"
    )
    station.tick()
    station.tick()
    events = sorted((one.action, one.detail) for one in station.reviews.audit() if one.proposal_id is None)
    assert [action for action, _ in events] == [
        "posted",
        "posting failed",
        "took in ratings",
        "weighed deals",
    ]
    assert events[0][1] == "friday.csv: KINV on 2026-08-11, 2 aired, 0 missed."
    assert events[2][1] == "Spots with new audiences: 2."


def test_each_advertisers_file_adds_to_the_day_and_its_warnings_are_kept(tmp_path, database):
    station = weekend(tmp_path, database, as_run="aired")
    station.tick()
    station.reviews.approve(1, 1, "ann")
    header, *rows = station.sent()["weekend.csv"].decode().splitlines()[:3]
    for number, row in enumerate(rows):
        (tmp_path / f"aired/{number}.csv").write_text(
            f"{header},Status\n{row},{['Aired', 'Placed'][number]}\n"
        )
        station.tick()
    events = [one for one in station.reviews.audit() if one.action.startswith("posted")]
    *postings, warning = (one.detail for one in sorted(events, key=lambda one: (one.action, one.detail)))
    assert postings == [
        "0.csv: KINV on 2026-08-11, 1 aired, 0 missed, 1 waiting for another file.",
        "1.csv: KINV on 2026-08-11, 1 aired, 0 missed.",
    ]
    assert "'Placed'" in warning


def test_a_lost_inbox_is_reported_once(tmp_path, announced):
    station = Station(tmp_path, service={"notify": WEBHOOK})
    station.tick()
    station.inbox.rmdir()
    station.tick()
    station.tick()
    assert announced == ["traffic-opt: trouble"]
    assert "the inbox of ONE" in station.service.health().problems[0]


def test_the_scheduler_ticks_by_itself(tmp_path, monkeypatch):
    station, solved, solve = Station(tmp_path), threading.Event(), steps.render
    monkeypatch.setattr(steps, "render", lambda *args: (solved.set(), solve(*args))[1])
    station.drop((FIXTURES / "bxf/evening.xml").read_bytes(), "log.xml")
    assert not station.service.health().ok
    station.service.start()
    assert solved.wait(60)
    station.service.stop()
    assert [entry.status for entry in station.entries()] == ["ready"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[channels.A]\ninbox = "x"\noutbox = "./x"', "same folder"),
        ('[channels.A]\ninbox = "x"\noutbox = "y"\ndeadline_minute = 5', "deadline_minutes"),
        ('[service]\ntrusted_proxy_header = "X-User"', "needs trusted_proxies"),
    ],
)
def test_bad_settings_are_explained(tmp_path, text, cause):
    (tmp_path / "traffic-opt.toml").write_text(text)
    with pytest.raises(InputError, match=cause):
        load_site(tmp_path)
