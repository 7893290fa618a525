import json
import os
import re
import signal
import socket
import subprocess
import sys

import httpx
import psutil
import pytest

from tests.service.runners.jobs import wait_for
from traffic_opt import pipeline, store
from traffic_opt.demo.site import write_demo_site
from traffic_opt.plugins import Plugins
from traffic_opt.site import load_site
from traffic_opt.stewardship.books import lifts, standings
from traffic_opt.store.base import now


@pytest.fixture
def folder(tmp_path, command):
    assert command("init", tmp_path / "my site")[0] == 0
    return tmp_path / "my site"


def test_every_commented_setting_is_valid(folder):
    before = load_site(folder)
    channel = before.channels["MAIN"]
    assert all((folder / one).is_dir() for one in (channel.inbox, channel.outbox, channel.as_run))
    assert (before.service.host, channel.auto_approve) == ("127.0.0.1", None)
    before.file.write_text(re.sub(r"(?m)^#(?=\S)", "", before.file.read_text()))
    after = load_site(folder)
    Plugins(after).require_all()
    assert after.channels["MAIN"].auto_approve.max_moves == 40
    assert after.service.notify.email_to == ("traffic@example.com",)


@pytest.mark.parametrize("flags", [[], ["--demo"]])
def test_init_never_overwrites(folder, command, flags):
    settings = folder / "traffic-opt.toml"
    settings.write_text("mine")
    for target in (folder, settings):
        code, _, err = command("init", target, *flags)
        assert (code, "not an empty folder" in err, settings.read_text()) == (2, True, "mine")


def test_the_demo_site_has_a_log_to_come_and_books_to_show(tmp_path):
    log_file = write_demo_site(tmp_path, aired_days=1)
    site = load_site(tmp_path)
    _, log = pipeline.load(log_file, Plugins(site))
    assert log.day.instant(log.breaks[0].start) > now()
    assert all(brk.audience for brk in log.breaks)
    with store.reading(site) as session:
        assert [day.date < log.day.date for day in lifts(session, None)] == [True]
        assert len(standings(session, None)) > 100


def test_a_port_in_use_is_named(folder, command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        code, _, err = command("serve", "--site", folder, "--port", port)
    assert (code, f"port {port} of 127.0.0.1 is in use" in err) == (2, True)


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send these signals to one process")
@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_serve_answers_keeps_its_site_to_itself_and_stops_cleanly(folder, command, stop):
    arguments = ["serve", "--site", folder, "--port", "0"]
    program = [sys.executable, "-m", "traffic_opt", *arguments]
    with subprocess.Popen(program, stderr=subprocess.PIPE, text=True) as service:
        try:
            url = next(entry["url"] for entry in map(json.loads, service.stderr) if "url" in entry)
            wait_for(lambda: httpx.get(url + "healthz", trust_env=False, timeout=60).status_code == 200)
            code, _, err = command(*arguments)
            assert (code, "another traffic-opt serve" in err) == (2, True)
            assert psutil.Process(service.pid).children()
            service.send_signal(stop)
            rest = [json.loads(line) for line in service.stderr]  # ends only when every child has gone too
            assert (service.wait(), rest[-1]["message"]) == (0, "Stopped")
        finally:
            service.kill()
