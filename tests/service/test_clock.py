"""The computer's clock is set back. It is faked in this process alone."""

import datetime as dt
import sys
import threading

from tests.service.runners.jobs import PATIENCE
from tests.service.station import Station, day
from traffic_opt.service.dispatcher import Service


def test_the_scheduler_goes_on(tmp_path, monkeypatch):
    rounds, real, back = threading.Semaphore(0), dt.datetime, [dt.timedelta()]

    class SetBack(real):
        @classmethod
        def now(cls, tz=None):
            return super().now(tz) - back[0]

    station = Station(tmp_path, service={"poll_seconds": 0.01})
    service = Service(station.site, station.runner, now=lambda: SetBack.now(dt.UTC))
    monkeypatch.setattr(service, "_tick", rounds.release)
    service.start()
    try:
        assert rounds.acquire(timeout=PATIENCE)
        for module in list(sys.modules.values()):  # a scheduling library has a name of its own for the clock
            if getattr(module, "__dict__", {}).get("datetime") is real and module is not dt:
                monkeypatch.setattr(module, "datetime", SetBack)
        monkeypatch.setattr("traffic_opt.store.base.now", service.now)
        back[0] = dt.timedelta(hours=1)
        while rounds.acquire(blocking=False):
            pass
        assert all(rounds.acquire(timeout=10) for _ in range(5))
    finally:
        service.stop()


def test_a_file_that_was_settling_is_taken_in(tmp_path):
    station = Station(tmp_path, service={"settle_seconds": 3})
    station.drop()
    assert station.tick("2026-08-10 16:00:00") == station.tick("2026-08-10 15:00:01") == []
    assert station.tick("2026-08-10 15:00:04") == ["ready"]


def test_runs_that_were_due_stay_due_and_the_others_wait(tmp_path):
    station = Station(tmp_path, run_ahead_hours=100)
    station.runner.paused = True
    for date in (11, 12, 13, 20):
        station.drop(day(f"2026-08-{date}"), f"{date}.json")
    assert station.tick("2026-08-10 16:00") == ["running", "running", "waiting", "waiting"]
    station.runner.resume()
    assert station.tick("2026-08-10 15:00") == ["ready", "ready", "ready", "waiting"]
