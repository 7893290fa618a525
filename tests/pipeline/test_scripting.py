import json
import shutil

import pytest

import traffic_opt
from tests.service.station import day, order_in
from traffic_opt.api import InputError, Proposal, Site, TrafficOptError
from traffic_opt.cli import run


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "day.json").write_bytes(day())


def test_a_script_gets_the_proposal_and_the_very_file_that_the_command_writes(tmp_path):
    proposal = traffic_opt.optimize_file("day.json", "script.json", work_limit=2000, seed=3)
    assert isinstance(proposal, Proposal)
    assert proposal.gain == 50  # ($20 - $10) a thousand, on 1,000 and 4,000 more viewers
    assert order_in((tmp_path / "script.json").read_bytes()) == "badc"
    assert run(["optimize", "day.json", "--out", "command.json", "--work-limit", "2000", "--seed", "3"]) == 0
    assert (tmp_path / "script.json").read_bytes() == (tmp_path / "command.json").read_bytes()


def test_with_no_out_nothing_is_written_or_printed(tmp_path, capsys):
    assert len(traffic_opt.optimize_file(tmp_path / "day.json", work_limit=2000).moves) == 4
    assert ([path.name for path in tmp_path.iterdir()], *capsys.readouterr()) == (["day.json"], "", "")


def test_the_site_is_a_folder_or_settings_or_is_found_beside_the_log(tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "traffic-opt.toml").write_text("min_gain_per_move = 15")
    shutil.copy("day.json", "site")
    for log, site in (
        ("day.json", "site"),
        ("day.json", Site(min_gain_per_move=15)),
        ("site/day.json", None),
    ):
        assert traffic_opt.optimize_file(log, site=site, work_limit=2000).gain == 40


def test_check_file_gives_the_findings(tmp_path):
    assert traffic_opt.check_file("day.json") == []
    document = json.loads(day())
    document["spots"][0]["window"] = ["19:00:00", "22:00:00"]
    (tmp_path / "day.json").write_text(json.dumps(document))
    assert [(found.rule, found.items) for found in traffic_opt.check_file("day.json")] == [
        ("allowed_breaks", ("a",))
    ]


def test_the_log_is_never_its_own_output():
    with pytest.raises(InputError, match="also the log that is being read"):
        traffic_opt.optimize_file("day.json", out="day.json")


@pytest.mark.parametrize(
    ("name", "value"), [("time_limit", 0), ("work_limit", 0), ("seed", -1), ("date", "11/08/2026")]
)
def test_a_bad_argument_is_named(name, value):
    with pytest.raises(TrafficOptError, match=f"^{name} must be"):
        traffic_opt.optimize_file("day.json", **{name: value})
