"""What is left out of the tables is named, and does not bend the result."""

import pytest

from tests.plugins.program_grid.folders import SMALL, answer, write
from tests.plugins.program_grid.test_learning import channel, plain

EQUATION = "term,level,coefficient\nintercept,,2"


def test_repeated_and_misdated_rows_of_a_history_change_nothing(tmp_path):
    clean = answer(channel(tmp_path, plain, weeks=6)).figures
    header, *rows = (tmp_path / "history.csv").read_text("utf-8").splitlines()
    odd = ["2072-01-04,20:00,A,2", "2029-01-01,20:00,B,2", "2027-01-04,23:00,A,n/a"]
    figures = answer(write(tmp_path, history="\n".join([header, *odd, *rows, *rows]))).figures
    assert clean["gain"] > 0
    for key in ("gain", "gain_low", "gain_high"):
        assert figures[key] == pytest.approx(clean[key])
    unrated, again, strays = (note for note in figures["notes"] if note not in clean["notes"])
    assert "no rating in row 4." in unrated
    assert "again, in rows 41, 42" in again
    assert "ends on 2027-02-09, but for rows 2, 3," in strays


def test_a_whole_week_after_a_long_pause_counts(tmp_path):
    text = (channel(tmp_path, plain, weeks=6) / "history.csv").read_text("utf-8")
    later = text.replace("2027-02-08", "2028-02-07").replace("2027-02-09", "2028-02-08")
    assert not any("left out" in note for note in answer(write(tmp_path, history=later)).figures["notes"])


@pytest.mark.parametrize(
    ("tables", "note"),
    [
        ({"shows": "show,minutes,format,blank\nQuiz,30,game,"}, "of shows.csv were not read: 'format'."),
        ({"week": "days,hours,name\nMon,8-9p,Prime"}, "of week.csv were not read: 'name'."),
        (
            {"lead-ins": "earlier,later,effect,why\nQuiz,News,1,habit"},
            "of lead-ins.csv were not read: 'why'.",
        ),
        ({"settings": "setting,value\ncompetition,10"}, "`competition` has no effect without a competitors"),
        ({"settings": "setting,value\ncpm,10"}, "`cpm` has no effect"),
        ({"settings": "setting,value\nmost moves,1"}, "`most moves` has no effect without today's grid"),
    ],
)
def test_what_has_no_effect_is_named_once(tmp_path, tables, note):
    (said,) = answer(write(tmp_path, **SMALL | {"coefficients": EQUATION} | tables)).figures["notes"]
    assert note in said
