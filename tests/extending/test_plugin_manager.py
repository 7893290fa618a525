from importlib.metadata import entry_points

import pluggy
import pytest

from tests.builders import brk, broken_rules, log, plugin, spot
from traffic_opt.api import AtMost, InputError, OnlyIn, Placed, TrafficOptError, Worth
from traffic_opt.plugins.diagnostics import check_fit
from traffic_opt.plugins.hookspecs import PROJECT
from traffic_opt.plugins.manager import DISTRIBUTION, Plugins
from traffic_opt.settings.site import load_site

DAY = log(brk("20:00", spot("a", category="cars"), spot("b", category="cars")))


def site_with(tmp_path, text):
    (tmp_path / "traffic-opt.toml").write_text(text, encoding="utf-8")
    return load_site(tmp_path)


def test_a_site_turns_a_plugin_off_and_configures_another(tmp_path):
    site = site_with(tmp_path, "[plugins.spread]\nenabled = false\n[plugins.category_limit]\nlimit = 2")
    plugins = Plugins(site)
    assert "spread" not in plugins.implementing("constraints")
    assert plugins.found["category_limit"].settings.limit == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('day_start = "25:00"', 'day_start: it must be earlier than "24:00"'),
        ('[plugins.orders]\nfolder = "C:\\Users\\traffic"', "line 2.*in single quotes"),
        ("[plugins.category_limit]\nlimt = 2", r"plugins.category_limit.limt: .* Did you mean 'limit'"),
        (
            "[plugins.category_limit]\nlimit = 0",
            r"plugins.category_limit.limit: it must be at least 1, not 0",
        ),
        ("[plugins.sprad]", r"plugins.sprad: .* Did you mean 'spread'"),
        ("[plugins.spread]\nenabled = 'no'", "must be true or false"),
        ("time_zone = 'New York'", "time_zone: 'New York' is not a time zone"),
        ("day_start = 6", "day_start: 6 is not a time"),
        ("[allow]\nbining = true", "Did you mean 'binning'"),
        ("time_zone = ", "not valid TOML: .*"),
    ],
)
def test_bad_settings_name_the_file_the_key_and_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=f"traffic-opt.toml.*{message}"):
        Plugins(site_with(tmp_path, text))


@pytest.mark.parametrize(
    ("hooks", "message"),
    [
        ({"constraint": lambda log: []}, "did not load.*unknown hook 'constraint'"),
        ({"constraints": lambda logg: []}, "did not load"),
        ({"constraints": lambda: 1 / 0}, "ZeroDivisionError"),
        ({"constraints": lambda: ["no"]}, "not a constraint"),
        ({"constraints": lambda: [OnlyIn(says="", spots=["z"], breaks=[])]}, "'z', which is not the id"),
        (
            {"constraints": lambda: [AtMost(says="", spots=["a"], groups=["20:00"], limit=1)]},
            "list of break ids",
        ),
        ({"constraints": lambda: [AtMost(says="", spots=["a"], groups=[], limit=1.5)]}, "whole number"),
        ({"constraints": lambda: [Placed(says="", spots=["a"], positions=[0])]}, "positions from 1"),
        ({"constraints": lambda: [Worth(says="", spots=["a"], dollars={"20:00": float("nan")})]}, "numbers"),
        ({"precheck": lambda: ["no"]}, "not a Finding"),
    ],
)
def test_a_faulty_plugin_is_named_and_stops_the_run(hooks, message):
    with pytest.raises(TrafficOptError, match=f"(?s)plugin mine: .*{message}"):
        broken_rules(DAY, {"mine": plugin(**hooks)})


def test_two_plugins_cannot_share_a_name():
    with pytest.raises(TrafficOptError, match="plugin spread: both"):
        broken_rules(DAY, {"spread": plugin()})


def test_rules_beside_a_log_with_no_settings_file_are_not_passed_over(tmp_path):
    (tmp_path / "rules").mkdir()
    (tmp_path / "rules" / "mine.py").write_text("from traffic_opt.api import hookimpl")
    with pytest.raises(InputError, match="these rules need a traffic-opt"):
        load_site(near=tmp_path / "log.xml")


def test_every_built_in_plugin_fits_the_hooks():
    """A run checks only other people's."""
    manager = pluggy.PluginManager(PROJECT)
    points = [point for point in entry_points(group=PROJECT) if point.dist.name == DISTRIBUTION]
    assert len(points) > 20
    for point in points:
        check_fit(point.load(), manager)
