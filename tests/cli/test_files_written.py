"""No command writes a file that was not asked for."""

import datetime as dt
import io
import shutil
from pathlib import Path

import pytest
import typer

from tests.builders import FIXTURES
from tests.service.station import Station, day
from traffic_opt import store
from traffic_opt.cli.app import app
from traffic_opt.settings.site import Site

DATABASE, JOURNAL = "traffic-opt.db", str(Site().journal)
MAKE_A_FOLDER = {"demo", "init", "serve"}
"""These are asked to fill a folder, or to run a site, and have tests of their own."""


def commands(command, *words):
    if not hasattr(command, "commands"):
        yield words, command
    for name, one in getattr(command, "commands", {}).items():
        yield from commands(one, *words, name)


EVERY = {" ".join(words): one for words, one in commands(typer.main.get_command(app))}


@pytest.fixture
def written(command, tmp_path, monkeypatch):
    """Runs a command in the test's folder, and gives its exit code and the names that are new there."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        monkeypatch.setattr("sys.stdin", io.StringIO("a long password\n"))
        before = set(Path().rglob("*"))
        code = command(*line.split())[0]
        return code, {
            path.parts[0] if path.parent not in before else path.as_posix()
            for path in set(Path().rglob("*")) - before
        }

    return run


@pytest.mark.parametrize("is_site", [False, True])
def test_a_command_with_nothing_to_work_on_leaves_nothing(written, is_site):
    if is_site:
        Path("traffic-opt.toml").touch()
    lines = [
        " ".join(
            [name, *("1" for one in command.params if one.required and one.param_type_name == "argument")]
        )
        for name, command in EVERY.items()
        if name not in {*MAKE_A_FOLDER, "users add"}
    ]
    lines += ["override 1 1", "pre-emptions --credit 1", "make-goods --approve 1"]
    lines += ["override 1 --clear", "bookings --book 1", "bookings --cancel 1", "grids --undo 1"]
    left = {}
    for line in lines:
        if new := written(line)[1] - ({"1", JOURNAL} if line == "backup 1" else set()):
            left[line] = new
        shutil.rmtree(JOURNAL, ignore_errors=True)
        for name in (DATABASE, "1"):
            Path(name).unlink(missing_ok=True)
    assert not left, left


@pytest.mark.parametrize(
    ("inputs", "line", "asked_for"),
    [
        ("bxf/two-breaks", "check in/log.xml", ""),
        ("spot-table", "inspect in/evening.csv", ""),
        ("bxf/two-breaks", "explain in/log.xml --work-limit 200", ""),
        ("bxf/two-breaks", "optimize in/log.xml --work-limit 200 --out a.xml", "a.xml"),
        ("bxf/two-breaks", "optimize in/log.xml --work-limit 200 --out a.xml --report a.csv", "a.xml a.csv"),
        ("bxf/two-breaks", "convert in/log.xml --to tip --force --out a.json", "a.json"),
        ("bxf/two-breaks", "record in/log.xml", DATABASE),
        ("bxf/two-breaks", "weights in/log.xml", DATABASE),
        ("post-logs/two-files-of-one-day", "post in/lark.csv", DATABASE),
        ("ratings", "ratings convert in/long.csv --out a.csv", "a.csv"),
        ("days", "rotate --counts A=2,B=1", ""),
        ("grid/reddy-1990", "grid in", ""),
        ("grid/reddy-1990", "grid in --xmltv a.xml", "a.xml"),
        ("plans/requests/no-discount", "plan in --time-limit 0.2", ""),
        ("plans/snapshot", "snapshot in", ""),
    ],
)
def test_a_command_at_work_writes_what_it_is_asked_for(written, inputs, line, asked_for):
    shutil.copytree(FIXTURES / inputs, "in")
    assert written(line) == (0, set(asked_for.split()))
    assert written(f"{line} --json")[1] == set()


def test_at_a_site_only_an_approval_makes_a_file(written, tmp_path):
    Path("traffic-opt.toml").write_text('[channels.ONE]\ninbox = "in"\noutbox = "out"')
    station = Station(tmp_path)
    station.time = store.base.now()
    station.drop(day(str(station.time.date() + dt.timedelta(days=2))))
    assert station.tick() == ["ready"]
    listings = [name for name, one in EVERY.items() if not any(param.required for param in one.params)]
    others = ["review show 1", "review log 1", "review lock 1 a", "review unlock 1 a", "deal dear"]
    for line in (*(name for name in listings if name not in {*MAKE_A_FOLDER, "catch-up"}), *others):
        assert written(line)[1] == written(f"{line} --json")[1] == set(), line
    assert written(f"review approve 1 --version {station.entries()[0].version}") == (
        0,
        {"out/log.json", JOURNAL},
    )
