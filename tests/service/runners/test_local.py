import os
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest

from tests.service.runners import jobs
from traffic_opt.base.errors import InputError
from traffic_opt.service.runners.base import JobError
from traffic_opt.service.runners.local import LocalRunner


@pytest.fixture
def runner():
    runner = LocalRunner(1, jobs.PATIENCE)
    yield runner
    runner.close()


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_child_outlives_its_jobs_errors_which_arrive_as_raised(runner):
    child = runner.submit(os.getpid).result()
    with pytest.raises(InputError, match=r"log\.xml, line 3: no length"):
        runner.submit(jobs.refuse).result()
    with pytest.raises(JobError, match="Awkward: 1 and 2"):
        runner.submit(jobs.raise_awkward).result()
    assert runner.submit(os.getpid).result() == child != os.getpid()


def test_an_urgent_job_passes_the_queue_and_another_childs_crash_spares_the_solve(runner, tmp_path):
    solve, queued = runner.submit(jobs.hold, tmp_path), runner.submit(abs, -1)
    assert runner.submit(abs, -2, urgent=True).result() == 2
    with pytest.raises(JobError, match="ended with code 7"):
        runner.submit(os._exit, 7, urgent=True).result()
    assert not (solve.done() or queued.done())
    (tmp_path / "go").touch()
    assert (solve.exception(), queued.result()) == (None, 1)
    assert runner.submit(abs, -3, urgent=True).result() == 3


def test_a_hung_child_is_replaced(runner):
    first = runner.submit(os.getpid).result()
    runner.seconds = 0.1
    with pytest.raises(JobError, match="no answer"):
        runner.submit(time.sleep, 1000).result()
    runner.seconds = jobs.PATIENCE
    assert gone(first)
    assert runner.submit(os.getpid).result() != first


def test_one_child_warms_alone_and_a_replacement_is_warm_too(tmp_path):
    runner = LocalRunner(2, jobs.PATIENCE, partial(jobs.warm_up, tmp_path / "diary"))
    try:
        assert runner.submit(jobs.is_warm).result()
        assert (tmp_path / "diary").read_text().split()[:2] == ["begin", "end"]
        runner.submit(os._exit, 1, urgent=True).exception()
        assert runner.submit(jobs.is_warm, urgent=True).result()
    finally:
        runner.close()


def test_an_edited_plugin_is_not_stale(runner, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    for limit in (1, 22):
        (tmp_path / "station_rule.py").write_text(f"LIMIT = {limit}")
        assert runner.submit(jobs.station_limit).result() == limit


def test_closing_settles_every_job(runner, tmp_path):
    running, queued = runner.submit(jobs.hold, tmp_path), runner.submit(abs, -1)
    [(child, _)] = jobs.wait_for(lambda: jobs.holders(tmp_path))
    runner.close()
    assert ("stopping" in str(running.exception()), queued.cancelled(), gone(child)) == (True, True, True)
    with pytest.raises(JobError):
        runner.submit(abs, -1)


def test_a_busy_child_dies_with_its_parent(tmp_path, pytestconfig):
    program = (
        "import pathlib, sys; from tests.service.runners import jobs;"
        "from traffic_opt.service.runners.local import LocalRunner;"
        "LocalRunner(1, 1000).submit(jobs.hold, pathlib.Path(sys.argv[1])).result()"
    )
    with subprocess.Popen([sys.executable, "-c", program, tmp_path], cwd=pytestconfig.rootpath) as parent:
        try:
            [(child, _)] = jobs.wait_for(lambda: jobs.holders(tmp_path))
        finally:
            parent.kill()
    jobs.wait_for(lambda: gone(child), jobs.PATIENCE / 4)  # sooner than the job would give up by itself
