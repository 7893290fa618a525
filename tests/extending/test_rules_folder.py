import json
import os
import sys
from contextlib import closing
from pathlib import Path

import pytest

from tests.builders import brk, log, spot
from tests.service.runners.jobs import PATIENCE
from tests.service.station import day
from traffic_opt import pipeline
from traffic_opt.api import API_VERSION, InputError, Site, Week
from traffic_opt.base.errors import PluginError
from traffic_opt.cli import run
from traffic_opt.plugins.manager import Plugins
from traffic_opt.service import jobs
from traffic_opt.service.runners.local import LocalRunner
from traffic_opt.settings.site import load_site

DAY = log(brk("20:00", spot("a")), brk("21:00", spot("b")))
HEAD = "import json, sys; from traffic_opt.api import *\n"
HOOK = "@hookimpl\ndef constraints(log):\n"
BAN = HOOK + "    yield OnlyIn(says='Banned', spots=['a'], breaks=[])\n"
CONFIGURABLE = """\
'''Bans a spot.'''
from __future__ import annotations
from traffic_opt.api import Frozen, OnlyIn, hookimpl
class Choice(Frozen):
    spot: str
class Settings(Frozen):
    ban: Choice
@hookimpl
def constraints(log, settings):
    yield OnlyIn(says='Banned', spots=[settings.ban.spot], breaks=[])
"""


def site_with(folder, toml="", **rules):
    (folder / "rules").mkdir(parents=True, exist_ok=True)
    (folder / "traffic-opt.toml").write_text(toml, "utf-8")
    for name, code in rules.items():
        (folder / "rules" / f"{name}.py").write_text(code, "utf-8")
    return load_site(folder)


def found(site):
    return [(finding.rule, *finding.items) for finding in pipeline.check(DAY, Plugins(site))]


def test_a_file_is_a_plugin_with_settings_and_is_asked_first(tmp_path):
    site = site_with(tmp_path, "[plugins.mine]\nban.spot = 'b'", mine=CONFIGURABLE)
    mine = Plugins(site).found["mine"]
    assert (mine.origin, mine.summary, mine.hooks) == ("rules/mine.py", "Bans a spot.", ("constraints",))
    assert Plugins(site).implementing("constraints")[0] == "mine"
    assert found(site) == [("mine", "b")]
    with pytest.raises(InputError, match=r"traffic-opt\.toml, plugins\.mine\.ban\.spot"):
        Plugins(site_with(tmp_path, "[plugins.mine]\nban.spot = 3"))


def test_a_file_that_is_off_or_hidden_is_never_run(tmp_path):
    files = dict.fromkeys(("mine", "._mine", "__init__"), "1 / 0")
    assert found(site_with(tmp_path, "[plugins.mine]\nenabled = false", **files)) == []


def test_an_edit_counts_though_size_and_time_are_the_same(tmp_path):
    site, file = site_with(tmp_path, mine=HEAD + BAN), tmp_path / "rules" / "mine.py"
    assert found(site) == [("mine", "a")]
    before = file.stat()
    file.write_text(HEAD + BAN.replace("'a'", "'b'"), "utf-8")
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert found(site) == [("mine", "b")]
    assert list(file.parent.iterdir()) == [file]
    file.unlink()
    assert found(site) == []


def test_a_warm_child_sees_new_and_edited_files(tmp_path):
    site, answers = site_with(tmp_path, mine=HEAD + BAN), []
    with closing(LocalRunner(1, PATIENCE)) as runner:
        runner.submit(jobs.ratings, site, []).result()
        for weight in (1, 2):
            site_with(tmp_path, weights=f"{HEAD}@hookimpl\ndef weigh_deals():\n    return {weight}")
            answers.append(runner.submit(jobs.weigh, site, Week([], [])).result())
    assert answers == [1, 2]


def test_a_name_clashes_with_no_library_and_no_other_site(tmp_path):
    one = Plugins(site_with(tmp_path / "one", json=HEAD + BAN))
    assert found(site_with(tmp_path / "two", json=HEAD + BAN.replace("'a'", "'b'"))) == [("json", "b")]
    assert [finding.items for finding in pipeline.check(DAY, one)] == [("a",)]
    assert sys.modules["json"] is json
    with pytest.raises(PluginError, match=r"both traffic-opt and rules/spread\.py"):
        Plugins(site_with(tmp_path, spread=HEAD + BAN))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_may_be_saved_as_windows_saves_it(tmp_path, encoding):
    site = site_with(tmp_path, "encoding = 'cp1252'")
    (tmp_path / "rules" / "Mine.PY").write_text(
        HEAD + BAN.replace("Banned", "Café"), encoding, newline="\r\n"
    )
    assert pipeline.check(DAY, Plugins(site))[0].message.startswith("Café, but")


def test_rules_without_a_settings_file_are_neither_run_nor_overlooked(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    site_with(tmp_path, mine=HEAD + BAN)
    assert (found(load_site()), found(Site())) == ([("mine", "a")], [])
    Path("traffic-opt.toml").unlink()
    with pytest.raises(InputError, match=r"need a traffic-opt\.toml"):
        found(load_site())


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("def constraints(:", ", line 2: SyntaxError"),
        ("import no_such_library", ", line 2: ModuleNotFoundError"),
        ("from traffic_opt.api import Novel", f", line 2: ImportError.*plugin API {API_VERSION}"),
        ("sys.exit(0)", r", line 2: it called sys.exit\(0\)"),
        (HOOK + "    sys.exit()", r", line 4: it called sys.exit\(\)"),
        (HOOK + "    json.loads('{')", ", line 4: JSONDecodeError"),
        (HOOK + "    raise TrafficOptError('No list')", ", line 4: No list"),
        (BAN + "    yield 1 / 0", ", line 5: ZeroDivisionError"),
        (BAN.replace("['a']", "(s.extra['x'] for s in log.spots)"), ", line 4: KeyError"),
        (HOOK + "    return (s.colour for s in log.spots)", ", line 4: AttributeError"),
        (
            "class Settings(Frozen):\n    def model_post_init(self, _): 1 / 0\n" + BAN,
            ", line 3: ZeroDivision",
        ),
        ("class Settings: pass\n" + BAN, r": its Settings must be"),
        ("LIMIT = 3", ": it implements no hook"),
        ("def constraints(log): pass", ", line 2: constraints would never be called"),
        (BAN + "def veto(result): pass", ", line 5: veto would never be called"),
        (BAN + BAN, ", line 6: a second constraints"),
        (BAN + "@hookimpl(specname='constraints')\ndef more(): pass", ", line 5: .*this is a second"),
        (BAN.replace("@hookimpl", "@hookimpl(wrapper=True)"), ", line 2: .*cannot be a wrapper"),
        (BAN.replace("constraints", "constraint"), ", line 2: unknown hook.*Did you mean 'constraints'"),
        (BAN.replace("(log)", "(day)"), ", line 2: .*no argument 'day'. It offers log, site, settings"),
        ("WRITTEN_FOR_API = '1.99'\n" + BAN, f": .*API 1.99.*has {API_VERSION}.*newer traffic-opt"),
        ("WRITTEN_FOR_API = 2\n" + BAN, ": .*API 2,.*newer traffic-opt"),
        ("WRITTEN_FOR_API = '0.9'\n" + BAN, ": .*API 0.9.*newer version of the plugin"),
        ("WRITTEN_FOR_API = 'new'\n" + BAN, ": WRITTEN_FOR_API must be like"),
    ],
)
def test_a_faulty_file_is_named_with_its_line_and_no_proposal_is_made(tmp_path, code, message):
    with pytest.raises(PluginError, match=rf"^plugin mine: .*mine\.py{message}"):
        pipeline.optimize(DAY, Plugins(site_with(tmp_path, mine=HEAD + code)))


def test_a_plugin_for_an_earlier_minor_version_loads(tmp_path, monkeypatch):
    monkeypatch.setattr("traffic_opt.plugins.hookspecs.API_VERSION", "1.10")
    assert found(site_with(tmp_path, mine=f"{HEAD}WRITTEN_FOR_API = '1.9'\n{BAN}")) == [("mine", "a")]


def test_a_generator_in_a_constraint_sees_its_own_turn_of_the_loop(tmp_path):
    code = """\
    for name in 'ab':
        spots = (s.id for s in log.spots if s.id == name)
        yield AtMost(says='None', spots=spots, groups=[(b.id for b in log.breaks)], limit=0)
"""
    assert found(site_with(tmp_path, mine=HEAD + HOOK + code)) == [("mine", "a"), ("mine", "b")]


def test_the_commands_name_a_broken_file_and_write_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    site_with(tmp_path, mine=HEAD + "sys.exit(0)", sound=HEAD + BAN)
    Path("day.json").write_bytes(day())
    assert run(["optimize", "day.json", "--out", "new.json"]) == 2
    assert "mine.py, line 2" in capsys.readouterr().err
    assert not Path("new.json").exists()
    assert run(["plugins", "--json"]) == 1
    listing = json.loads(capsys.readouterr().out)
    states = {one["name"]: one["state"] for one in listing["plugins"]}
    assert (listing["api_version"], states["mine"], states["sound"]) == (API_VERSION, "broken", "on")
