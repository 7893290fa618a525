import json
import shutil

import pytest

from tests.plugins.program_grid.folders import REDDY, answer, shown, write
from traffic_opt.api import InputError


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
    assert set(result.files) == {"grid.svg", "grid.xml", "board.page.json"}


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


def test_airings_that_the_page_fixed_stay_and_the_rest_is_optimized():
    fixed = [{"show": "P1", "day": "Fri", "start": "22:00"}, {"show": "Gone", "day": "Fri", "start": "20:00"}]
    figures = answer(REDDY, fixed=fixed).figures
    assert "Fri 22:00 P1" in shown(figures["best_grid"])
    assert figures["gain"] == pytest.approx(2 * 0.092)
    assert "were dropped: Gone at Fri 20:00" in figures["notes"][0]


def test_a_limit_on_moves_keeps_the_best_of_them(tmp_path):
    folder = write(reddy_with(tmp_path), settings="setting,value\nmost moves,5")
    assert answer(folder).figures["gain"] == pytest.approx(0.092)  # each gain takes three moves


def strip_against(folder, rivals, **tables):
    """A weak strip on Monday to Thursday, and stronger shows that are off the air."""
    write(
        folder, week="days,hours\nMon-Thu,20:00-20:30", today="days,start,show\nMon-Thu,20:00,Daily", **tables
    )
    write(folder, shows=f"show,minutes,attractiveness,airings\nDaily,30,1,\n{rivals}")
    figures = answer(write(folder, coefficients="term,coefficient\nattractiveness,1")).figures
    return [one["show"] for one in figures["best_grid"]], figures["notes"]


def test_only_a_strip_replaces_a_strip(tmp_path):
    four = "A,30,9,1\nB,30,9,1\nC,30,9,1\nD,30,9,1\n"
    assert strip_against(tmp_path, four) == (["Daily"] * 4, [])
    assert strip_against(tmp_path, four + "Better,30,2,4")[0] == ["Better"] * 4
    assert sorted(strip_against(tmp_path, four, settings="setting,value\nkeep strips,no")[0]) == list("ABCD")


def test_a_restriction_overrules_todays_strips(tmp_path):
    shows, notes = strip_against(
        tmp_path, "A,30,9,1", restrictions="rule,shows,days\nfixed,A,Tue\nairs,Daily,"
    )
    assert shows == ["Daily", "A", "Daily", "Daily"]
    assert "overrule the setting `keep strips`: Daily stays a strip" in " ".join(notes)


def test_a_grid_that_is_fixed_whole_is_kept_though_it_breaks_a_strip(tmp_path):
    strip_against(tmp_path, "A,30,9,1")
    days = {"Mon": "Daily", "Tue": "A", "Wed": "Daily", "Thu": "Daily"}
    fixed = [{"show": show, "day": day, "start": "20:00"} for day, show in days.items()]
    assert shown(answer(tmp_path, fixed=fixed).figures["best_grid"]) == shown(fixed)
