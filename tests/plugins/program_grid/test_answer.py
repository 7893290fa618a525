import json
import shutil
from pathlib import Path

import pytest

from traffic_opt.api import InputError, PlanningJob, Site
from traffic_opt_plugins.program_grid import run_planning

REDDY = Path(__file__).parents[3] / "fixtures" / "grid" / "reddy-1990"


def answer(folder, **options):
    return run_planning(PlanningJob("grid", folder, {"time_limit": 600, **options}), Site(), None)


def reddy_with(tmp_path, *restrictions):
    folder = shutil.copytree(REDDY, tmp_path / "week")
    with (folder / "restrictions.csv").open("a") as file:
        file.writelines(f"{line}\n" for line in restrictions)
    return folder


def test_reddys_week_gains_what_the_paper_found():
    result = answer(REDDY)
    figures = json.loads(json.dumps(result.figures))
    # Three pairs of half hours go from 10 pm to 8 pm: 3 x (0.032 - 0.014 + 0.074).
    assert figures["best"] - figures["base"] == pytest.approx(0.276) == figures["gain"]
    assert (figures["optimal"], figures["gap_pct"]) == (True, 0)
    assert [airing["minutes"] for airing in figures["best_grid"] if airing["start"] == "22:00"] == [60] * 7
    assert sum(airing not in figures["base_grid"] for airing in figures["best_grid"]) == 9
    assert set(result.files) == {"grid.svg", "grid.xml"}


def test_a_conflict_names_its_restrictions_and_no_others(tmp_path):
    folder = reddy_with(tmp_path, "fixed,S1,Mon,21:00,anchor", "fixed,N5,Tue,21:00,innocent")
    with pytest.raises(InputError) as raised:
        answer(folder)
    named = [line.rpartition(": ")[2] for line in str(raised.value).splitlines()[1:]]
    assert named == ["only hour shows at 9 pm", "anchor"]


def test_an_edited_grid_is_scored_and_its_faults_named(tmp_path):
    folder = reddy_with(tmp_path, "fixed,L1,Tue,20:00,contract")
    today = (folder / "today.csv").read_text()
    (folder / "edited.csv").write_text(today.replace("L1", "@").replace("H3", "L1").replace("@", "H3"))
    figures = answer(folder).figures
    assert figures["edited"] == pytest.approx(figures["base"])
    assert figures["edited_breaks"] == ["restrictions.csv row 4: contract: L1 does not start there"]


def test_what_ifs_are_answered_when_asked(tmp_path):
    folder = reddy_with(tmp_path, "fixed,P1,Fri,22:00,late news")
    assert "noise" not in answer(folder).figures
    figures = answer(folder, compare=True, price_restrictions=True, noise=True).figures
    assert figures["gain"] == pytest.approx(2 * 0.092)
    prices = {
        line["restriction"].rpartition(": ")[2]: line["price"] for line in figures["restriction_prices"]
    }
    assert prices["late news"] == pytest.approx(0.092)
    assert [line["grid"] for line in figures["comparison"]] == ["today", "best for ratings"]
    assert [line["noise_pct"] for line in figures["noise"]] == [2, 5, 10]
