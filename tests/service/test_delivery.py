"""Real processes killed at every step, and a full disk."""

import errno
import multiprocessing
import os
import subprocess
from contextlib import contextmanager
from itertools import count

import pytest
from sqlalchemy import Connection

from tests.service.station import Station, day, order_in, outbox_in_use
from traffic_opt.service import delivery, jobs

PROCESSES = multiprocessing.get_context(
    "fork" if "fork" in multiprocessing.get_all_start_methods() else "spawn"
)


def work_until_step(folder, database, step, pipe):
    """A step is the moment before a commit or a rename, or the middle of the draft."""
    steps = count()

    def pausing(function, name, first=lambda *args: None):
        def paused(*args):
            if next(steps) == step:
                first(*args)
                pipe.send(name)
                pipe.recv()
            return function(*args)

        return paused

    Connection.commit = pausing(Connection.commit, "commit")
    delivery.publish = pausing(delivery.publish, "rename")
    delivery.write_draft = pausing(
        delivery.write_draft, "draft", lambda path, data: path.write_bytes(data[:99])
    )
    Station(folder, database, name=folder.name, auto_approve={}).tick()
    pipe.send(None)


def take(station):
    """As a traffic system does."""
    files = [path for path in station.outbox.glob("*") if not path.name.startswith(".")]
    taken = [path.read_bytes() for path in files]
    for path in files:
        path.unlink()
    return taken


def test_a_kill_at_any_step_loses_and_doubles_nothing(tmp_path, database):
    jobs.warm_up()
    killed = []
    for step in count():
        station = Station(tmp_path / f"s{step}", database, name=f"s{step}", auto_approve={})
        station.drop()
        ours, theirs = PROCESSES.Pipe()
        child = PROCESSES.Process(target=work_until_step, args=(station.site.folder, database, step, theirs))
        child.start()
        where = ours.recv() if ours.poll(60) else "no answer"
        child.kill()
        child.join()
        assert where != "no answer"
        taken = take(station)
        killed.append((where, len(taken)))
        assert station.tick() == ["delivered"], killed
        assert [order_in(data) for data in taken + take(station)] == ["badc"], killed
        assert station.sent() == {}
        assert station.actions() == ["received", "proposed", "approved", "delivered"]
        if where is None:
            break
    assert killed[-5:] == [("draft", 0), ("commit", 0), ("rename", 0), ("commit", 1), (None, 1)]
    assert len(killed) > 10


@contextmanager
def injected_full_disk():
    def full(handle):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "fsync", full)
        yield


@contextmanager
def really_full_disk(folder):
    with pytest.raises(OSError, match="No space"):
        (folder / ".ballast").write_bytes(bytes(2**20))
    yield
    (folder / ".ballast").unlink()


@pytest.fixture
def full_disk(tmp_path):
    """Fills the outbox: a small tmpfs where one may be mounted, and otherwise by an injected error."""
    (outbox := tmp_path / "out").mkdir()
    try:
        subprocess.run(
            ["mount", "-t", "tmpfs", "-o", "size=64k", "tmpfs", outbox], check=True, capture_output=True
        )
    except (OSError, subprocess.CalledProcessError):
        yield injected_full_disk()
    else:
        yield really_full_disk(outbox)
        subprocess.run(["umount", outbox], check=True)


def test_a_full_outbox_delays_the_delivery(tmp_path, database, full_disk):
    station = Station(tmp_path, database)
    id = station.ready()
    with full_disk:
        assert station.reviews.approve(id, 1, "ann").status == "delivering"
        station.restart()
        assert station.tick() == ["delivering"]
        assert set(station.sent()) <= {".ballast"}
        assert "No space" in station.service.health().problems[0]
    assert station.tick() == ["delivered"]
    assert [order_in(data) for data in station.sent().values()] == ["badc"]
    assert station.actions()[-3:] == ["approved", "delivery failed", "delivered"]


@pytest.mark.parametrize("overtaken_by", ["the lock-out", "a newer export"])
def test_a_delayed_delivery_can_be_overtaken(tmp_path, overtaken_by):
    station = Station(tmp_path)
    id = station.ready()
    with outbox_in_use():
        station.reviews.approve(id, 1, "ann")
    if overtaken_by == "a newer export":
        station.drop(day(cpm=9))
    assert station.tick("2026-08-11 09:30" if overtaken_by == "the lock-out" else None)[0] == "failed"
    assert station.sent() == {}
