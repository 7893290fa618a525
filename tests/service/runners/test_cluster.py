import os
import socket
import sys

import psutil
import pytest

from tests.service.runners import jobs
from traffic_opt.base.errors import InputError, TrafficOptError
from traffic_opt.service.runners import cluster
from traffic_opt.service.runners.base import JobError
from traffic_opt.service.runners.cluster import DaskRunner


def test_real_workers_lose_no_job_when_one_is_killed(tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path,
    ) as workers:
        runner = DaskRunner(workers.scheduler_address, jobs.PATIENCE)
        try:
            held = [runner.submit(jobs.hold, tmp_path) for _ in range(6)]
            jobs.wait_for(lambda: len(jobs.holders(tmp_path)) == 2)
            assert runner.submit(os.getppid, urgent=True).result() == os.getpid()
            child, worker = jobs.holders(tmp_path)[0]
            assert worker in {nanny.pid for nanny in workers.workers.values()}
            psutil.Process(worker).kill()
            jobs.wait_for(lambda: len(jobs.holders(tmp_path)) > 2)
            (tmp_path / "go").touch()
            assert child not in [one.result(jobs.PATIENCE) for one in held]
            with pytest.raises(InputError, match="no length"):
                runner.submit(jobs.refuse).result(jobs.PATIENCE)
            with pytest.raises(JobError, match="ended with code 7"):
                runner.submit(os._exit, 7).result(jobs.PATIENCE)
        finally:
            runner.close()


def test_a_scheduler_that_is_down_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(JobError, match=f"{address} cannot be reached"):
            DaskRunner(address, 1)


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(TrafficOptError, match=r"traffic-opt\[dask\]"):
        DaskRunner("unused", 1)
