"""Every command that the manual shows is parsed, and the examples are run as a reader would run them."""

import io
import re
import shutil
from contextlib import chdir
from itertools import pairwise

import pytest
import typer

from tests.manual.pages import PAGES, ROOT, examples, mentions, tokens
from traffic_opt.cli import run
from traffic_opt.cli.app import app
from traffic_opt.demo.folder import write_demo

PROGRAM = typer.main.get_command(app)
STAND_INS = {"LOG": "log.xml", "FILE": "log.xml", "BETTER": "better.xml", "DIR": ".", "ID": "1", "N": "1"}
GENERATED = {"commands.md"}  # its lines are usage patterns, made from the definitions
ONLY_PARSED = {
    "tutorial.md": "test_tutorial.py runs it",
    "backup.md": "it names a real site's folders, and tests/backup runs its commands",
    "install.md": "its commands change the reader's system",
    "plugins.md": "tests/extending/test_manual.py runs it, with its files",
    "alerts.md": "tests/service/test_notify.py sends the test alert",
    "service.md": "tests/cli/test_service.py makes the demo site and serves it",
}
LIMITS = {
    "demo": ["--work-limit", "2000"],
    "optimize": ["--work-limit", "2000"],
    "explain": ["--work-limit", "200"],
    "plan": ["--time-limit", "1"],
    "grid": ["--time-limit", "1"],
}


def parse(arguments, *, whole=True):
    """Raises what the command line would, and runs nothing. A mention may leave out what is required."""
    command, rest = PROGRAM, [STAND_INS.get(one, one) for one in arguments]
    while hasattr(command, "commands") and rest and not rest[0].startswith("-"):
        command = command.commands[rest.pop(0)]
    if whole and not hasattr(command, "commands") and "--help" not in rest:
        command.make_context("traffic-opt", rest)
    else:  # without callbacks, since those of --help and --version act
        _, left_over, _ = command.make_parser(typer.Context(command)).parse_args(rest)
        assert left_over == [], arguments


def can_run(arguments):
    """Not one that needs a proposal, a token's id or outside data, or that runs until it is stopped."""
    waits = "--serve" in arguments
    return not (waits or arguments[0] == "review" or "ID" in arguments or "DATA/" in " ".join(arguments))


SHOWN = [name for name in PAGES if name not in GENERATED]
RUN = [name for name in SHOWN if name not in ONLY_PARSED and any(map(can_run, examples(PAGES[name])))]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    write_demo(folder)
    shutil.copytree(ROOT / "fixtures", folder / "fixtures")
    # Nearly every command forecasts, so from here on it is done the quick way, from 16 days.
    history = folder / "ratings" / "history.csv"
    header, *rows = history.read_bytes().splitlines(keepends=True)
    history.write_bytes(b"".join([header, *rows[-16 * 96 :]]))
    with (folder / "traffic-opt.toml").open("a", encoding="utf-8") as settings:
        settings.write('[plugins.forecast]\nmethod = "average"\n')
    with chdir(folder):
        assert run(["optimize", "log.xml", "--out", "optimized.xml", *LIMITS["optimize"]]) == 0
    return folder


@pytest.fixture
def folder(demo, tmp_path, monkeypatch):
    shutil.copytree(demo, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("name", SHOWN)
def test_commands_parse(name):
    for arguments in examples(PAGES[name]):
        parse(arguments)
    for arguments in mentions(PAGES[name]):
        parse(arguments, whole=False)


@pytest.mark.parametrize("whole", [True, False])
@pytest.mark.parametrize("line", ["chek a", "check a --sight b", "check a b", "users promote"])
def test_a_wrong_command_does_not_parse(line, whole):
    with pytest.raises(Exception, match=r"chek|--sight|\bb\b|promote"):
        parse(line.split(), whole=whole)


def test_commands_are_found_however_they_are_shown():
    assert {"README.md", "connecting.md", "optimizing.md", "rotation.md", "booking.md"} <= set(RUN)
    assert ["tokens", "add"] in [one[:2] for one in examples(PAGES["access.md"])]
    assert ["bookings", "--json"] in mentions(PAGES["booking.md"])


@pytest.mark.parametrize("name", RUN)
def test_examples_run(name, folder, monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.StringIO("a long password\n"))
    for shown in filter(can_run, examples(PAGES[name])):
        if shown == ["demo"]:  # the fixture has written its files, and tests/cli runs it
            continue
        arguments = [STAND_INS.get(one, one) for one in shown]
        if arguments == ["explain", "log.xml"]:  # a search for each rule, so on a small day
            arguments[1] = "fixtures/days/two-breaks.json"
        code = run([*arguments, *LIMITS.get(arguments[0], [])])
        out, err = capsys.readouterr()
        assert code == (1 if arguments[0] == "check" else 0), (shown, err)  # the demo's log has faults
        assert out or err, shown
        for option, file in pairwise(arguments):
            if option in ("--out", "--report", "--plot"):
                assert (folder / file).stat().st_size, shown


def test_the_first_rule_works_on_the_demo(folder, capsys):
    rule = next(one.content for one in tokens(PAGES["rules.md"]) if one.content.startswith("[[rules]]\n"))
    with (folder / "traffic-opt.toml").open("a", encoding="utf-8") as settings:
        settings.write(rule)
    assert run(["check", "log.xml"]) == 1
    assert re.search(r"Violation .*\(late_beer\)", capsys.readouterr().out)


def test_the_python_examples_run(folder, capsys):
    scripts = [one.content for one in tokens(PAGES["python.md"]) if one.info == "python"]
    for script in scripts:
        exec(script, {})
        assert capsys.readouterr().out
    assert len(scripts) == 2
    assert (folder / "better.xml").read_bytes() != (folder / "log.xml").read_bytes()
