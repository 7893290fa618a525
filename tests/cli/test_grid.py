import json
import shutil
from pathlib import Path

import pytest

from tests.plugins.program_grid.folders import REDDY


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(REDDY, "week")


def test_the_papers_week_gains_what_the_paper_found(command):
    code, out, err = command("grid", "week", "--json")
    answer = json.loads(out)
    assert (code, answer["best"] - answer["base"]) == (0, pytest.approx(0.276))
    assert [one["minutes"] for one in answer["best_grid"] if one["start"] == "22:00"] == [60] * 7
    assert (err, [path.name for path in Path().iterdir()]) == ("", ["week"])
    assert "Wrote week-grid.svg" in command("grid", "week", "--picture", "week-grid.svg")[1]
    assert Path("week-grid.svg").read_bytes().startswith(b"<svg")


@pytest.mark.parametrize(
    ("flag", "made", "table"), [("--xmltv", "a.xml", "edited.xml"), ("--out", "a.xlsx", "edited.xlsx")]
)
def test_what_is_written_can_be_handed_back_as_an_edited_grid(command, flag, made, table):
    assert "The best week" in command("grid", "week", flag, made)[1]
    assert not list(Path().glob("*.json"))
    Path(made).rename(Path("week", table))
    answer = json.loads(command("grid", "week", "--json")[1])
    assert answer["edited_grid"] == answer["best_grid"]


def test_the_template_can_be_solved_for_profit_and_by_judgment(command):
    assert command("grid", "example", "--template")[0] == 0
    answer = json.loads(command("grid", "example", "--objective", "profit", "--json")[1])
    assert (answer["unit"], answer["base_breaks"], answer["gain"] > 0) == ("dollars", [], True)
    assert json.loads(command("grid", "example", "--objective", "judgment", "--json")[1])["unit"] == "points"


def test_nothing_is_written_among_the_tables_or_over_another_file(command, monkeypatch):
    Path("mine.svg").write_text("<svg/>")
    assert "not an earlier output" in command("grid", "week", "--picture", "mine.svg")[2]
    assert "among the tables" in command("grid", "week", "--xmltv", Path("week", "today.xml"))[2]
    assert "among the tables" in command("grid", "week", "--out", Path("week", "best.xlsx"))[2]
    assert Path("mine.svg").read_text() == "<svg/>"
    monkeypatch.chdir("week")
    assert "add --picture" in command("grid")[1]
    assert {file.name for file in Path().iterdir()} == {file.name for file in REDDY.iterdir()}
