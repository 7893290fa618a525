import pytest

from tests.adapters.orders.day import applied
from tests.builders import brk, log, spot
from traffic_opt.api import InputError

DAY = log(brk("09:00", spot("A"), program="Morning Toons"), brk("18:00", spot("B"), program="News"))


def test_a_break_reaches_its_programs_columns(tmp_path):
    table = "Programme,genre,sponsor\nMORNING TOONS,Children,\nMorning Toons,,Fizz\nFilm,Drama,\n"
    day = applied(tmp_path, DAY, programs=table)
    assert [day.program_columns(one) for one in day.breaks] == [{"genre": "Children", "sponsor": "Fizz"}, {}]
    assert day.findings == ()


def test_a_blank_column_is_still_known(tmp_path):
    day = applied(tmp_path, DAY, programs="program,sponsor\nNews,\n", spots="spot,race\nA,\n")
    assert day.own_columns == {"program": ("sponsor",), "spot": ("race",)}


@pytest.mark.parametrize(
    ("rows", "words"),
    [("News,News\nMorning Tons,Children", "Is it 'morning tons'?"), ("Film,Drama", "no row")],
)
def test_a_missed_program_gets_a_warning(tmp_path, rows, words):
    (finding,) = applied(tmp_path, DAY, programs=f"program,genre\n{rows}\n").findings
    assert finding.kind == "warning" and words in finding.message


def test_rows_that_disagree_are_refused(tmp_path):
    with pytest.raises(
        InputError, match=r"row 3, column 'genre': 'Sport' disagrees with programs.csv, row 2"
    ):
        applied(tmp_path, DAY, programs="program,genre\nNews,News\nnews,Sport\n")
