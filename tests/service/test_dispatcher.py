import datetime as dt
import re
import socket
from contextlib import closing

import pytest

from tests.builders import FIXTURES
from tests.service.ordered_day import proposed
from tests.service.runners.jobs import wait_for
from tests.service.station import Station, day
from traffic_opt.base.errors import SeveralLogsError
from traffic_opt.cli import serve_process
from traffic_opt.model.source import Source
from traffic_opt.service import jobs
from traffic_opt.service.dispatcher import Service
from traffic_opt.service.runners.cluster import DaskRunner
from traffic_opt.settings.site import Site


def crowded(folder):
    """Four days fall due at once for one worker. The latest came first."""
    station = Station(folder, run_ahead_hours=200)
    station.runner.paused = True
    for date in (14, 13, 12, 11):
        station.drop(day(f"2026-08-{date}"), f"{date}.json")
    assert station.tick("2026-08-01 00:00") == ["waiting"] * 4
    assert station.tick("2026-08-10 16:00") == ["waiting", "waiting", "running", "running"]
    return station


def test_a_few_runs_are_claimed_by_deadline_and_refilled(tmp_path):
    station = crowded(tmp_path)
    station.runner._run(*station.runner.held.pop(0))
    assert station.tick() == ["waiting", "running", "running", "ready"]
    station.runner.resume()
    assert station.tick() == ["ready"] * 4


def test_deadlines_pass_while_the_workers_are_busy(tmp_path):
    assert crowded(tmp_path).tick("2026-08-13 08:00") == ["waiting", "late", "late", "late"]


def test_a_friday_message_gives_a_run_for_each_schedule(tmp_path):
    text = (FIXTURES / "bxf/evening.xml").read_text(encoding="utf-8")
    schedule = re.search(r"<Schedule .*</Schedule>", text, re.DOTALL)[0]
    own = dt.date.fromisoformat(re.search(r'broadcastDate="(.{10})', schedule)[1])
    dates = [dt.date(2026, 8, 15) + dt.timedelta(days=n) for n in range(3)]

    def on(date):
        return re.sub(
            r"\d{4}-\d\d-\d\d(?=[T\"<])", lambda m: str(date + (date.fromisoformat(m[0]) - own)), schedule
        )

    station = Station(tmp_path, run_ahead_hours=10)
    data = text.replace(schedule, "".join(map(on, dates))).encode()
    source = Source(station.inbox / "friday.xml", data)
    error = station.runner.submit(jobs.prepare, station.site, source).exception()
    assert isinstance(error, SeveralLogsError)
    assert [date for _, date in error.choices] == dates
    station.drop(data, "friday.xml")
    assert station.tick("2026-08-14 16:00") == ["waiting"] * 3
    assert [entry.date for entry in station.entries()] == dates


@pytest.mark.parametrize(("limit", "work"), [(None, 400_000), (90_000_000, 400_000), (2000, 2000)])
def test_a_revision_has_a_small_work_limit(tmp_path, limit, work):
    seen = proposed(tmp_path).reviews.proposal(1).proposal
    site = Site(service={"work_limit": limit})
    assert jobs.revise(site, seen, seen.holds, lambda revision: revision.budget.work)[1] == work


def test_connections_send_without_delay():
    with (
        serve_process.listen("127.0.0.1", 0) as listener,
        socket.create_connection(listener.getsockname()),
        listener.accept()[0] as accepted,
    ):
        assert accepted.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def test_a_log_reaches_a_proposal_on_dask_without_waiting_for_a_poll(tmp_path):
    distributed = pytest.importorskip("distributed")
    station = Station(tmp_path, service={"poll_seconds": 600})
    station.drop()
    with (
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=tmp_path / "dask",
        ) as cluster,
        closing(DaskRunner(cluster.scheduler_address, 120)) as runner,
    ):
        assert runner.seats() == 1
        service = Service(station.site, runner, now=lambda: station.time)
        service.start()
        try:
            wait_for(lambda: {entry.status for entry in station.entries()} - {"waiting", "running"})
        finally:
            service.stop()
    assert [(entry.status, entry.gain, entry.moves) for entry in station.entries()] == [("ready", 50, 4)]
