"""Runs the commands that print JSON, in a copy of a stored site."""

import io
import json
import shutil
from contextlib import chdir, redirect_stdout

from tests.builders import FIXTURES
from tests.compatibility.surface import json_keys
from traffic_opt.cli import run

RELEASES = FIXTURES / "released"
PASSWORD = "an invented pass phrase"
READING = (
    "review queue --all",
    "review show 1",
    "review show 2",
    "review show 3",
    "review audit",
    "users list",
    "tokens list",
    "bookings",
    "lift",
    "deals",
    "weights",
)
"""These only show what is stored."""
WORKING = (
    "check logs/13.csv",
    "optimize logs/13.csv --out better.csv --report report.html --work-limit 20000 --tradeoff",
    "explain logs/13.csv --work-limit 2000",
    "explain logs/13.csv --spot 13A --break 21:00",
    "rotate logs/13.csv --out rotated.csv",
    "rotate --counts A=2,B=1",
    "weights logs/13.csv",
    "override HARBOR 2",
    "record logs/13.csv",
    "post logs/13.csv",
    "ratings convert ratings/history.csv",
    "forecast",
    "backtest",
    "plugins",
    "review fewer 3 2 --version 1",
    "review reject 3 --version 2",
    "review rollback 1",
    "review again 3",
    "users add newcomer --no-password",
    "users role newcomer approver",
    "tokens add newcomer",
    "users remove newcomer",
    f"plan {FIXTURES}/plans/upfront --time-limit 1",
    f"plan {FIXTURES}/plans/uncertain --time-limit 1",
    f"snapshot {FIXTURES}/plans/snapshot",
    f"grid {FIXTURES}/grid/reddy-1990 --picture grid.svg",
)


def opened(release, folder):
    """A copy of the site that a release stored, upgraded as the manual says."""
    shutil.copytree(release / "site", folder)
    (folder / "outbox").mkdir(exist_ok=True)
    printed(folder, "upgrade")
    return folder


def printed(site, command):
    with chdir(site), redirect_stdout(io.StringIO()) as out:
        assert run([*command.split(), *(() if "--counts" in command else ("--site", "."))]) in (0, 1), command
    return out.getvalue()


def answer(site, command):
    return json.loads(printed(site, f"{command} --json"))


def keys_printed(site):
    return {
        key
        for command in (*READING, *WORKING)
        for key in json_keys(f"json `{command.replace(f'{FIXTURES}/', '')}`", answer(site, command))
    }
