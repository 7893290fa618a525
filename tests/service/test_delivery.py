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
from traffic_opt.service import delivery, jobs, withdrawal

PROCESSES = multiprocessing.get_context(
    "fork" if "fork" in multiprocessing.get_all_start_methods() else "spawn"
)


def work_until_step(folder, database, step, pipe, channel):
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
    withdrawal.hide = pausing(withdrawal.hide, "hide")
    delivery.write_draft = pausing(
        delivery.write_draft, "draft", lambda path, data: path.write_bytes(data[:99])
    )
    Station(folder, database, name=folder.name, **channel).tick()
    pipe.send(None)


def killed_at(step, station, database, **channel):
    """Ticks in another process, and gives the name of the step that it was killed at. None if it finished."""
    ours, theirs = PROCESSES.Pipe()
    arguments = station.site.folder, database, step, theirs, channel
    child = PROCESSES.Process(target=work_until_step, args=arguments)
    child.start()
    where = ours.recv() if ours.poll(60) else "no answer"
    child.kill()
    child.join()
    assert where != "no answer"
    return where


def test_a_kill_at_any_step_loses_and_doubles_nothing(tmp_path, database):
    jobs.warm_up()
    killed = []
    for step in count():
        station = Station(tmp_path / f"s{step}", database, name=f"s{step}", auto_approve={})
        station.drop()
        where = killed_at(step, station, database, auto_approve={})
        taken = station.take()
        killed.append((where, len(taken)))
        assert station.tick() == ["delivered"], killed
        assert [order_in(data) for data in taken + station.take()] == ["badc"], killed
        assert station.sent() == {}
        assert station.actions() == ["received", "proposed", "approved", "delivered"]
        if where is None:
            break
    assert killed[-5:] == [("draft", 0), ("commit", 0), ("rename", 0), ("commit", 1), (None, 1)]
    assert len(killed) > 10


@pytest.mark.parametrize(
    "imports", [False, True], ids=["the file waits", "the traffic system takes what it can"]
)
def test_a_kill_at_any_step_of_a_withdrawal_ends_in_one_true_alert(tmp_path, database, imports):
    killed = []
    for step in count():
        station = Station(tmp_path / f"s{step}", database, name=f"s{step}")
        station.reviews.approve(station.ready(), 1, "ann")
        station.drop(day(cpm=9))
        # The new export is not yet due, so that the steps are those of its intake and of the withdrawal.
        killed.append(killed_at(step, station, database, run_ahead_hours=3))
        taken = imports and station.take()
        assert station.tick()[0] == ("delivered" if taken else "superseded"), killed
        assert station.sent() == {}, killed
        alerts = [action for action in station.actions() if action in ("withdrawn", "overtaken")]
        assert alerts == ["overtaken" if taken else "withdrawn"], killed
        if killed[-1] is None:
            break
    assert killed[killed.index("hide") :][:3] == ["hide", "commit", "commit"]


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
