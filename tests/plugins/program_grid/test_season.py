import shutil

import pytest
from lxml import etree

from tests.plugins.program_grid.folders import REDDY, answer, shown, write
from traffic_opt.api import InputError

SEASON = REDDY.parent / "season"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(SEASON, tmp_path / "season")


def at(weeks, slot):
    return [next((one[10:] for one in shown(week["grid"]) if one.startswith(slot)), None) for week in weeks]


def test_a_season_has_a_special_a_replacement_repeats_and_a_premiere():
    result = answer(SEASON)
    weeks = result.figures["season"]
    # The special saves an episode of each show that it pre-empts, and leaves half an hour to fill.
    assert at(weeks, "Mon 20:00") == ["Harbor Patrol", None, "Harbor Patrol", *["Cold Ledger"] * 3]
    assert at(weeks, "Mon 21:30") == [None, "Outtakes", *[None] * 4]
    assert [shown(week["repeats"]) for week in weeks] == [[]] * 4 + [["Mon 21:00 Ward Nine"]] * 2
    assert at(weeks, "Tue 21:00") == ["Barn Finds"] * 4 + ["Wild Coasts"] * 2
    # 5.5 less 3.4 pre-empted, with 0.2 filled in; then 1.2 less for the replacement, and 0.4 for repeats.
    assert [week["base"] for week in weeks] == pytest.approx([5.5, 2.3, 5.5, 4.3, 3.9, 3.9])
    assert [week["score"] for week in weeks] == pytest.approx([5.5, 2.3, 5.5, 4.3, 4.1, 4.1])
    listing = etree.fromstring(result.files["grid.xml"])
    assert listing.xpath("programme[title='Election Night']/@stop") == ["20270111213000 +0000"]
    assert len(listing.xpath("programme[title='Flat Four']")) == 6


def test_a_strip_that_runs_out_in_midweek_hands_its_slots_on(folder):
    (folder / "specials.csv").unlink()
    write(folder, week="days,hours\nMon-Fri,20:00-20:30", today="days,start,show\nMon-Fri,20:00,Old")
    write(folder, shows="show,minutes,attractiveness,airings\nOld,30,9,5\nNew,30,5,5")
    weeks = answer(write(folder, season="show,episodes,replaces\nOld,7,\nNew,,Old")).figures["season"]
    assert [one["show"] for week in weeks for one in week["grid"]] == ["Old"] * 7 + ["New"] * 23


def test_cheap_repeats_are_kept_for_profit_and_replaced_for_ratings(folder):
    (folder / "specials.csv").unlink()
    write(folder, week="days,hours\nMon,20:00-20:30", today="days,start,show\nMon,20:00,Hit")
    write(folder, shows="show,minutes,attractiveness,cost\nHit,30,9,300\nSummer,30,5,300")
    write(folder, season="show,episodes,repeats,repeat cost\nHit,1,50%,10")
    with (folder / "settings.csv").open("a") as settings:
        settings.write("universe,1000000\ncpm,10\nad minutes per hour,10\n")
    by_ratings, by_profit = (answer(folder, objective=one).figures["season"] for one in ("ratings", "profit"))
    assert (at(by_ratings, "Mon")[:2], at(by_profit, "Mon")[:2]) == (["Hit", "Summer"], ["Hit", "Hit"])
    assert by_profit[1]["score"] == pytest.approx(450 - 10)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"settings": "setting,value\nweeks,6"}, "needs `week of`"),
        ({"specials": "date,start,show,minutes\n2027-03-01,20:00,Gala,60"}, "is not in the 6 weeks"),
        ({"specials": "date,start,show,minutes\n2027-01-04,12:00,Gala,60"}, "outside the hours"),
        ({"season": "show,repeats\nWard Nine,50"}, "needs `episodes`"),
        ({"season": "show,replaces\nWard Nine,Ward Nine"}, "must be another show"),
    ],
)
def test_a_fault_is_named(folder, tables, message):
    with pytest.raises(InputError, match=message):
        answer(write(folder, **tables))


def test_tables_of_a_season_that_was_not_asked_for_are_named(folder):
    (folder / "settings.csv").unlink()
    assert "were not read: season.csv, specials.csv" in answer(folder).lines[-1]


def test_a_show_does_not_move_to_air_once_more_before_its_end(folder):
    (folder / "specials.csv").unlink()
    write(folder, week="days,hours\nMon-Tue,20:00-20:30", today="days,start,show\nMon,8p,Weak\nTue,8p,Hit")
    write(folder, shows="show,minutes,attractiveness\nHit,30,9\nWeak,30,1")
    result = answer(write(folder, season="show,until\nHit,2027-01-11"))
    assert shown(result.figures["season"][1]["grid"]) == ["Mon 20:00 Weak"]
    assert result.lines[-1].endswith("Slots left empty for want of shows: 5.")
