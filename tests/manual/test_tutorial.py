"""Runs the tutorial's commands in order. scripts/screenshots.py takes its steps in a browser."""

import datetime as dt
import io
import re
from functools import partial
from pathlib import Path

import pytest

from tests.manual.pages import PAGES, examples, tokens
from tests.service.station import InlineRunner
from traffic_opt import store
from traffic_opt.demo.filling import fill_day
from traffic_opt.demo.site import write_demo_site
from traffic_opt.service.dispatcher import Service
from traffic_opt.settings.site import load_site
from traffic_opt.stewardship.morning import morning

TUTORIAL = PAGES["tutorial.md"]
ITEMS = ("spots", "fillers", "fixed_items")


def fill_morning(network, date):
    """The day's first 40 breaks, which have its fault and enough spots for the mishaps."""
    log = fill_day(network, date)
    breaks = log.breaks[:40]
    kept = {item for brk in breaks for item in brk.items}
    items = {name: [one for one in getattr(log, name) if one.id in kept] for name in ITEMS}
    return log.replace(
        breaks=breaks, links=[one for one in log.links if {one.first, one.second} <= kept], **items
    )


def make_quick_site(folder):
    """With no history but the ratings, which are forecast the quick way."""
    log = write_demo_site(folder, aired_days=0)
    file, service = folder / "traffic-opt.toml", "[service]\nsettle_seconds = 0\nwork_limit = 2000\n"
    text = file.read_text("utf-8").replace("[service]\n", service)
    file.write_text(f'{text}[plugins.forecast]\nmethod = "average"\n', "utf-8")
    return log


@pytest.fixture
def step(command, tmp_path, monkeypatch):
    """Runs the tutorial's next command as a shell would, and gives what it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("traffic_opt.demo.site.fill_day", fill_morning)
    monkeypatch.setattr("traffic_opt.demo.site.WEEKS", 2)
    monkeypatch.setattr("traffic_opt.demo.site.write_demo_site", make_quick_site)
    monkeypatch.setattr("traffic_opt.cli.demo_business.add_demo_business", lambda folder: None)
    monkeypatch.setattr("traffic_opt.cli.serve_process.run_service", lambda *_: None)
    monkeypatch.setattr("sys.stdin", io.StringIO("a long password\n"))
    shown = examples(TUTORIAL)

    def run_next(name, exit_code=0):
        words = shown.pop(0)
        code, out, err = command(*(next(Path().glob(word)) if "*" in word else word for word in words))
        assert (words[0], code) == (name, exit_code), err
        return out

    yield run_next
    assert shown == []


def is_shown(printed):
    """Whether the tutorial has this sentence, but for its date."""
    undated = partial(re.sub, r"\d{4}-\d\d-\d\d", "DATE")
    return any(undated(one.content) in undated(printed) for one in tokens(TUTORIAL) if is_output(one))


def is_output(token):
    return token.type == "code_inline" and "LANTERN-" in token.content


def test_the_tutorial_leads_from_an_export_to_its_morning_report(step, command, monkeypatch):
    assert step("--version")
    assert is_shown(step("init"))
    monkeypatch.chdir("lantern")
    assert "No deal matches contract 49990, line 1." in step("check", exit_code=1)
    step("users")
    step("serve")
    site = load_site(Path.cwd())
    service = Service(site, InlineRunner())
    service.tick()
    (entry,) = service.reviews.queue()
    assert "Approve one first" in command("demo", ".", "--air")[2]
    service.reviews.approve(entry.id, entry.version, "admin")
    assert [file.name for file in Path("outbox").iterdir()] == [entry.file_name]
    assert is_shown(step("demo"))
    service.tick()
    with store.reading(site) as session:
        later = morning(session, entry.date - dt.timedelta(days=2)).later
        kinds = sorted(one.kind for one in morning(session, later).days[0].discrepancies)
    assert (later, len(kinds), kinds.count("missed")) == (entry.date, 7, 3)


def test_no_airing_is_invented_at_a_real_site(command, tmp_path):
    command("init", tmp_path)
    settings = tmp_path / "traffic-opt.toml"
    settings.write_text(settings.read_text("utf-8").replace("MAIN", "LANTERN"), "utf-8")
    code, _, err = command("demo", tmp_path, "--air")
    assert (code, "not a site that `traffic-opt init --demo` made" in err) == (2, True)
