import json
import os
import re
import signal
import socket
import subprocess
import sys
import threading

import httpx2
import psutil
import pytest

from tests.service.runners.jobs import PATIENCE
from traffic_opt import pipeline, store
from traffic_opt.demo.site import write_demo_site
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import load_site
from traffic_opt.stewardship.morning import morning, yesterday
from traffic_opt.stewardship.queries import lifts, standings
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
    log = pipeline.load(log_file, Plugins(site)).log
    assert log.day.instant(log.breaks[0].start) > now()
    assert all(brk.audience for brk in log.breaks)
    with store.reading(site) as session:
        assert [day.date < log.day.date for day in lifts(session, None)] == [True]
        assert len(standings(session, None)) > 100
        (day,) = morning(session, yesterday(site, now())).days
        assert len(day.discrepancies) == 7


def test_a_port_in_use_is_named(folder, command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        code, _, err = command("serve", "--site", folder, "--port", port)
    assert (code, f"port {port} of 127.0.0.1 is in use" in err) == (2, True)


@pytest.fixture
def service(folder):
    program = [sys.executable, "-m", "traffic_opt", "serve", "--site", folder, "--port", "0"]
    with subprocess.Popen(program, stderr=subprocess.PIPE, text=True) as process:
        watchdog = threading.Timer(PATIENCE, process.kill)  # reading its log would otherwise wait for ever
        watchdog.start()
        yield process
        watchdog.cancel()
        process.kill()


def logged(service, words):
    return next(entry for entry in map(json.loads, service.stderr) if words in entry["message"])


def healthy(url):
    return httpx2.get(url + "healthz", trust_env=False, timeout=PATIENCE).status_code == 200


def assert_stops_cleanly(service, stop):
    if os.name == "nt":  # Windows cannot send these signals to one process
        return
    assert psutil.Process(service.pid).children()
    service.send_signal(stop)
    rest = [json.loads(line) for line in service.stderr]  # ends only when every child has gone too
    assert (service.wait(), rest[-1]["message"]) == (0, "Stopped")


def test_serve_answers_keeps_its_site_to_itself_and_stops_cleanly(folder, service, command):
    assert healthy(logged(service, "Serving")["url"])
    code, _, err = command("serve", "--site", folder, "--port", 0)
    assert (code, "another traffic-opt serve" in err) == (2, True)
    assert_stops_cleanly(service, signal.SIGINT)


def test_serve_takes_up_edited_settings_but_not_broken_ones(folder, service):
    url, settings = logged(service, "Serving")["url"], folder / "traffic-opt.toml"
    text = settings.read_text()
    settings.write_text(text + '[channels.TWO]\ninbx = "two"')
    assert "channels.TWO" in logged(service, "not used")["message"]
    assert healthy(url)
    settings.write_text(text + '[channels.TWO]\ninbox = "two"\noutbox = "two-out"')
    assert logged(service, "Serving")["channels"] == 2
    assert healthy(url)
    assert_stops_cleanly(service, signal.SIGTERM)
