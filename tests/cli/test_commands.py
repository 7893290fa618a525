import json
import subprocess
import sys
from pathlib import Path

import pytest

from traffic_opt.demo.folder import write_demo

OPTIMIZE = ("optimize", "day.json", "--work-limit", 20_000)


def test_help_imports_nothing_heavy():
    script = "import sys; from traffic_opt.cli import run; run(['--help']); print(*sys.modules)"
    words = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "optimize" in words.split()
    assert not {"pydantic", "traffic_opt.model", "jinja2", "rich", "numpy"} & set(words.split())


def test_version_as_a_module():
    done = subprocess.run([sys.executable, "-m", "traffic_opt", "--version"], capture_output=True, text=True)
    assert (done.returncode, done.stdout.split()[0]) == (0, "traffic-opt")


def test_optimize_writes_the_log_and_tells_the_gain(day, save, command):
    original = save(day).read_bytes()
    code, out, err = command(*OPTIMIZE, "--out", "new.json", "--report", "report.html")
    assert code == 0
    assert "Forecast saving: $160" in out
    assert "Dear Motors gains 8,000 P18-49 impressions" in out
    assert "Checking the log" in err
    assert [brk["spots"] for brk in json.loads(Path("new.json").read_text())["breaks"]] == [
        ["cheap"],
        ["dear"],
    ]
    assert Path("day.json").read_bytes() == original
    assert sorted(path.name for path in Path().iterdir()) == ["day.json", "new.json", "report.html"]


def test_json_is_one_document(day, save, command):
    save(day)
    result = json.loads(command(*OPTIMIZE, "--out", "new.json", "--json")[1])
    assert (result["gain"], result["before"]["total"], result["files"]) == (160, 120, {"log": "new.json"})


def test_check_exits_with_1_only_if_something_is_wrong(day, save, command):
    save(day)
    assert command("check", "day.json")[0] == 0
    day["spots"][0]["window"] = ["20:00:00", "23:00:00"]
    save(day)
    code, out, _ = command("check", "day.json", "--json")
    (finding,) = json.loads(out)["findings"]
    assert (code, finding["time"], finding["advertiser"]) == (1, "09:00:00", "Dear Motors")
    assert finding["remedy"] in command("check", "day.json")[1]


def test_a_violation_is_frozen_unless_repaired(day, save, command):
    day["spots"][0]["window"] = ["20:00:00", "23:00:00"]
    save(day)
    assert "Frozen spots (1)" in command(*OPTIMIZE, "--out", "new.json")[1]
    assert "the repair leaves none" in command(*OPTIMIZE, "--out", "new.json", "--repair")[1]
    assert command("check", "new.json")[0] == 0


def test_names_are_neither_markup_nor_escape_codes(day, save, command):
    day["spots"][0]["advertiser"] = "[/b]\x1b[2J:tv:"
    save(day)
    out = command(*OPTIMIZE, "--out", "new.json")[1]
    assert "[/b]\ufffd[2J:tv:" in out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--out", "day.json"), "also the log that is being read"),
        (("--out", "new.json", "--report", "day.json"), "also the log that is being read"),
        (("--out", "new.json", "--report", "NEW.json"), "also the file for --out"),
        (("--out", "traffic-opt.toml"), "also the site's settings"),
        (("--out", "nowhere/new.json"), "there is no folder"),
        (("--out", "."), "this is a folder"),
        (("--out", "new.json", "--report", "report.pdf"), "must end in .html"),
        (("--out", "new.json", "--report", "deals.csv"), "may be an order file"),
        (("--out", "deals.csv"), "may be an order file"),
        (("--out", "new.json", "--time-limit", "nan"), "above 0"),
        (("--out", "new.json", "--date", "tomorrow"), "is not a date"),
        (("--out", "new.json", "--site", "nowhere"), "cannot be read"),
    ],
)
def test_bad_options_are_refused_before_the_search(day, save, command, arguments, cause):
    save(day)
    Path("deals.csv").write_text("deal,cpm\n")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    code, out, err = command(*OPTIMIZE, *arguments)
    assert (code, out) == (2, "")
    assert cause in err
    assert "Checking" not in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_bad_log_is_named(day, save, command):
    day["spots"][0]["length"] = "long"
    save(day)
    code, out, err = command("check", "day.json", "--json")
    assert (code, out) == (2, "")
    assert err.startswith("Error: day.json, spots[0].length")


def test_plugins_shows_what_the_site_turned_off(save, command):
    Path("traffic-opt.toml").write_text("[plugins.spread]\nenabled = false\n")
    states = {one["name"]: one["state"] for one in json.loads(command("plugins", "--json")[1])["plugins"]}
    assert (states["spread"], states["bxf"]) == ("off", "on")
    assert "break_assignment" in command("plugins")[1]


def test_demo_runs_again_in_its_own_folder(save, command):
    folder = Path("traffic-opt-demo")
    write_demo(folder).write_text("spoilt")
    code, out, _ = command("demo", "--work-limit", 100_000)
    assert (code, "on invented data" in out) == (0, True)
    assert all(words in out for words in ("1 fault, 3 violations", "actual ratings", "The best trade"))
    assert sum(len(line) // 80 + 1 for line in out.splitlines()) <= 24
    assert out.endswith(" demo --serve\n")
    assert 'id="weights"' in (folder / "report.html").read_text("utf-8")
    assert (folder / "optimized.xml").read_bytes() != (folder / "log.xml").read_bytes()
    assert "an invented network" in (folder / "report.html").read_text("utf-8")
    assert "an invented network" in command("check", folder / "optimized.xml")[1]


def test_demo_leaves_other_folders_alone(day, save, command):
    save(day)
    for target in (".", "day.json"):
        code, _, err = command("demo", target)
        assert (code, "the demo did not make it" in err) == (2, True)
    assert [path.name for path in Path().iterdir()] == ["day.json"]


def test_a_value_of_the_wrong_kind_gets_a_plain_sentence(command):
    code, _, err = command("optimize", "log.xml", "--out", "new.xml", "--time-limit", "10s")
    assert (code, err.endswith("'--time-limit': It must be a number.\n")) == (2, True)
