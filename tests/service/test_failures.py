"""A failure says what to do, shows in the health check, can be dismissed, and is retried once it is fixed."""

import json
import os

import pytest

from tests.service.station import Station, day, outbox_in_use, refused, weekend
from traffic_opt.base.errors import InputError
from traffic_opt.service import jobs, stewardship_jobs
from traffic_opt.service.review.failures import Failures

RATINGS = "station,date,start,end,demo,impressions\nKINV,2026-08-11,20:00,21:00,P18-49,{}\n"
AIRED = (
    "Station,Air Date,Time,Length,Type,Advertiser,Contract,Line,Status\n"
    "KINV,2026-08-11,10:10:00,30,Commercial,Alder,1,1,{}\n"
)
RULE = "from traffic_opt.api import hookimpl\n\n@hookimpl\ndef constraints(log):\n    return {}\n"


def failures(station):
    return Failures(station.reviews).open()


def only_failure(station, kind):
    (failure,) = failures(station)
    (problem,) = station.service.health().problems
    assert failure.kind == kind and failure.remedy in problem and station.service.health().ok
    return failure


def is_clear(station):
    assert (failures(station), station.service.health().problems) == ([], ())
    return True


def count(station, action):
    return [event.action for event in station.reviews.audit()].count(action)


def put(path, text, stamp=None):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)
    if stamp:
        os.utime(path, (stamp, stamp))


def break_the_rules(folder):
    """No file is read while a plugin does not load."""
    put(folder / "rules/ours.py", "def (")


def test_runs_that_fail_on_their_orders_run_again_when_the_file_is_corrected(tmp_path, database):
    station, deals = weekend(tmp_path, database), tmp_path / "orders/deals.csv"
    good = deals.read_text()
    deals.write_text(good.replace("20", "twenty"))
    assert station.tick() == ["failed"] * 3
    assert [one.date.day for one in failures(station)] == [11, 12, 14]
    assert station.entries()[0].remedy.startswith("Correct the order file deals.csv.")
    assert "Correct the order file" in station.reviews.proposal(1).history[-1].detail
    put(tmp_path / "orders/lines.csv", (tmp_path / "orders/lines.csv").read_text() + "\n")
    assert station.tick() == ["failed"] * 3 and count(station, "failed") == 3
    station.reviews.dismiss(3, "ann")
    station.restart()
    deals.write_text(good)
    assert station.tick() == ["ready", "ready", "dismissed"] and is_clear(station)
    station.reviews.run_again(3, "ann")
    assert station.tick() == ["ready"] * 3


def test_a_plugin_that_is_fixed_while_it_fails_is_retried(tmp_path):
    station = Station(tmp_path)
    put(tmp_path / "rules/ours.py", RULE.format("1 / 0"))
    station.runner.paused = True
    station.drop()
    station.tick()
    station.runner.resume()
    put(tmp_path / "rules/ours.py", RULE.format("[]"))
    assert station.tick() == ["failed"]
    assert "the plugin ours" in only_failure(station, "run").remedy
    station.runner.paused = True
    assert station.tick() == ["running"] and only_failure(station, "run").retrying
    station.runner.resume()
    assert station.tick() == ["ready"] and is_clear(station)


def test_new_settings_retry_a_file_that_was_refused(tmp_path):
    station = Station(tmp_path, name_in_log="KINV")
    station.drop()
    assert station.tick() == ["failed"] and only_failure(station, "log_file")
    (station.inbox / "log.json").unlink()
    station = Station(tmp_path, name_in_log="INVENTED")
    assert station.tick() == ["superseded", "ready"] and is_clear(station)


def test_a_fault_that_may_pass_is_tried_again_less_and_less_often(tmp_path):
    station = Station(tmp_path)
    station.runner.deaths = 9
    station.drop()
    left = []
    for minute in (0, 4, 5, 10, 19):
        assert station.tick(f"2026-08-10 16:{minute:02}") == ["failed"]
        left.append(station.runner.deaths)
    assert left == [6, 6, 3, 0, 0] and count(station, "failed") == 1
    assert "not caused by your files" in only_failure(station, "run").remedy
    assert station.tick("2026-08-10 16:20") == ["ready"]


def test_nothing_is_retried_after_the_deadline(tmp_path):
    station = Station(tmp_path)
    station.runner.deaths = 3
    station.drop()
    station.tick()
    assert station.tick("2026-08-11 08:00") == ["failed"]
    failure = only_failure(station, "run")
    assert "The deadline has passed" in failure.remedy and not failure.can_retry
    station.tick("2026-08-18 10:01")
    assert is_clear(station)


def test_a_late_log_is_dismissed(tmp_path):
    station = Station(tmp_path)
    station.drop()
    assert station.tick("2026-08-11 09:00") == ["late"]
    assert Failures(station.reviews).dismiss(only_failure(station, "run").id, "ann") == []
    assert station.tick() == ["dismissed"] and is_clear(station)


def test_files_that_are_read_again_keep_their_order(tmp_path, database):
    station = Station(tmp_path, database)
    break_the_rules(tmp_path)
    station.drop(day(cpm=30), "first.json")
    station.drop(day(cpm=40), "second.json")
    assert station.tick() == ["failed", "failed"]
    (tmp_path / "rules/ours.py").unlink()
    assert station.tick() == ["superseded"] * 3 + ["ready"]
    assert [entry.file_name for entry in station.reviews.queue()] == ["second.json"]


def test_a_file_that_is_read_again_never_replaces_a_later_export(tmp_path, monkeypatch):
    station = Station(tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "_parts", lambda *_: 1 / 0)
        station.drop(day(cpm=30), "old.json")
        station.tick()
    station.drop(day(), "new.json")
    assert station.tick() == ["failed", "ready"]
    station.reviews.approve(2, 1, "ann")
    assert Failures(station.reviews).retry("log-1", "ann")[0].retrying
    assert station.tick() == ["superseded", "delivered"]
    assert list(station.sent()) == ["new.json"] and is_clear(station)


def test_a_later_unread_file_holds_a_log_that_was_read_again(tmp_path):
    station = Station(tmp_path)
    break_the_rules(tmp_path)
    station.drop()
    station.drop(day()[:300], "later.json")
    station.tick()
    (tmp_path / "rules/ours.py").unlink()
    assert station.tick() == ["superseded", "failed", "ready"]
    with refused("source_changed", "later.json"):
        station.reviews.approve(3, 1, "ann")


def test_a_dismissed_file_is_not_read_again(tmp_path):
    station = Station(tmp_path)
    break_the_rules(tmp_path)
    station.drop()
    station.tick()
    station.reviews.dismiss(1, "ann")
    (tmp_path / "rules/ours.py").unlink()
    assert station.tick("2026-08-10 17:00") == ["dismissed"]
    with refused("invalid"):
        station.reviews.run_again(1, "ann")


def test_dismissing_a_held_delivery_keeps_its_approval(tmp_path, database):
    station = Station(tmp_path, database)
    with outbox_in_use():
        station.reviews.approve(station.ready(), 1, "ann")
        assert "needs no new approval" in only_failure(station, "delivery").remedy
        with refused("invalid"):
            Failures(station.reviews).retry("log-1", "bob")
        assert station.reviews.dismiss(1, "bob").decided_by == "ann"
        assert station.tick() == ["delivering"] and is_clear(station)
    assert station.tick() == ["delivered"]


def test_a_cancelled_approval_waits_for_staff(tmp_path):
    station = Station(tmp_path, late_review_minutes=30)
    with outbox_in_use():
        station.reviews.approve(station.ready(), 1, "ann")
    assert station.tick("2026-08-11 09:45") == station.tick("2026-08-11 12:00") == ["failed"]
    assert "still has the original" in only_failure(station, "run").remedy


def test_an_as_run_file_is_posted_once_its_cause_is_fixed_and_undoes_no_correction(tmp_path, monkeypatch):
    station = weekend(tmp_path, as_run="aired")
    station.tick()
    with monkeypatch.context() as patch:
        patch.setattr(jobs, "load_as_run", lambda *_: 1 / 0)
        put(tmp_path / "aired/first.csv", AIRED.format("Missed"), 1_700_000_000)
        station.tick()
    put(tmp_path / "aired/corrected.csv", AIRED.format("Aired"), 1_700_000_100)
    station.tick()
    assert only_failure(station, "as_run").file_name == "first.csv"
    station.tick("2026-08-10 16:05")
    posted = [event.detail for event in station.reviews.audit() if event.action == "posted"]
    assert [detail.partition(":")[0] for detail in posted] == ["corrected.csv", "first.csv", "corrected.csv"]
    assert is_clear(station)


@pytest.mark.parametrize("way_out", ["dismiss", "remove", "correct"])
def test_a_refused_as_run_file(tmp_path, database, way_out):
    station, file = weekend(tmp_path, database, as_run="aired"), tmp_path / "aired/friday.csv"
    put(file, "junk")
    station.tick()
    failure = only_failure(station, "as_run")
    assert "its spots are not posted" in failure.remedy
    {
        "dismiss": lambda: Failures(station.reviews).dismiss(failure.id, "ann", "A test."),
        "remove": file.unlink,
        "correct": lambda: put(file, AIRED.format("Aired")),
    }[way_out]()
    station.tick("2026-08-10 17:00")
    assert is_clear(station) and count(station, "posting failed") == 1
    assert count(station, "posted") == (way_out == "correct")


@pytest.mark.parametrize("corrected", [True, False])
def test_a_refused_ratings_file_is_corrected_or_removed(tmp_path, corrected):
    station, file = Station(tmp_path), tmp_path / "ratings/week.csv"
    put(file, "junk")
    station.tick()
    assert "Correct the ratings file week.csv" in only_failure(station, "ratings").remedy
    Failures(station.reviews).retry("ratings", "ann")
    station.tick()
    assert not only_failure(station, "ratings").retrying and count(station, "ratings failed") == 1
    put(file, RATINGS.format(1000)) if corrected else file.unlink()
    station.tick()
    assert is_clear(station)


def test_the_weeks_weighing_is_tried_again_within_the_week(tmp_path, monkeypatch):
    station = Station(tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr(stewardship_jobs, "look_ahead", lambda *_: 1 / 0)
        station.ready()
    assert only_failure(station, "weights")
    station.tick("2026-08-10 16:05")
    assert is_clear(station) and count(station, "weighed deals") == 1


def test_a_lost_folder_is_listed_until_it_is_back(tmp_path):
    station = Station(tmp_path)
    station.tick()
    station.inbox.rmdir()
    station.tick()
    assert f"Check that {station.inbox} is there" in only_failure(station, "service").remedy
    station.inbox.mkdir()
    station.tick()
    assert is_clear(station)
    station.inbox.rmdir()
    station.tick()
    Failures(station.reviews).dismiss(only_failure(station, "service").id, "ann")
    station.tick()
    assert is_clear(station)


def test_refused_settings_are_listed_until_the_edit_is_undone(tmp_path):
    station = Station(tmp_path)
    station.tick()
    station.service.settings_edited(InputError(station.site.file, "time_zone", "is not a zone"))
    assert "keeps the earlier settings" in only_failure(station, "settings").remedy
    station.service.settings_edited(None)
    assert is_clear(station)


def test_the_commands_list_retry_and_dismiss(tmp_path, capsys):
    from traffic_opt.cli import run

    station = Station(tmp_path)
    put(tmp_path / "traffic-opt.toml", '[channels.ONE]\ninbox = "in"\noutbox = "out"\n')
    put(tmp_path / "ratings/week.csv", "junk")
    station.tick()

    def command(*words):
        return run(["failures", *words, "--site", str(tmp_path)]), capsys.readouterr().out

    assert "What to do: Correct the ratings file" in command("list")[1]
    assert json.loads(command("retry", "ratings", "--json")[1])[0]["retrying"]
    assert command("dismiss", "ratings") == (0, "ratings is dismissed.\n")
    code, out = command("dismiss", "log-" + "9" * 30, "--json")
    assert (code, json.loads(out)["why"]) == (2, "not_found")
