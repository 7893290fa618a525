import pytest

from tests.plugins.program_grid.folders import at, case_of
from traffic_opt.api import InputError
from traffic_opt.tables import xlsx_bytes
from traffic_opt_plugins.program_grid.model import Slot

TODAY = (at("Saga", 0, 20), at("News", 0, 21), at("News", 1, 21))
RULES = "rule,shows,days,times\n"


@pytest.mark.parametrize("below", ["", "Saga", "(Saga)", "|"])
def test_a_wall_chart_may_continue_a_show_in_several_ways(tmp_path, below):
    assert case_of(tmp_path, today=f"Time,Monday,Tue\n8p,saga,\n8:30p,{below},\n9p,News,News").today == TODAY


def test_a_list_in_a_workbook_sets_how_often_a_show_airs(tmp_path):
    rows = [("M-Tu", "9 PM", "News"), ("Mon", "20:00", "Saga")]
    (tmp_path / "Today.xlsx").write_bytes(xlsx_bytes({"grid": (("Day", "Start", "Title"), rows)}))
    case = case_of(tmp_path)
    assert (case.today, [show.airings for show in case.shows]) == (TODAY, [1, 2, 1])


def test_the_small_hours_end_the_broadcast_day(tmp_path):
    case = case_of(tmp_path, week="days,hours\ndaily,6a-6a", edited="days,start,show\nSun,1:00 AM,Saga")
    assert (len(case.week.slots), case.edited) == (336, (at("Saga", 6, 25),))


def test_restrictions_choose_shows_and_slots(tmp_path):
    rows = "limited,minutes: 30,Tue,on the hour\nbarred,type: drama,Mon,8-9p; 21:30\n"
    rows += "order,News; Quiz,,\nStrip.,all,Mon-Tue,"
    limited, barred, order, strip = case_of(tmp_path, restrictions=RULES + rows).restrictions
    assert (limited.shows, limited.slots) == (("Quiz", "News"), {Slot(1, 1200), Slot(1, 1260)})
    assert (barred.shows, barred.slots) == (("Saga",), {Slot(0, 1200), Slot(0, 1230), Slot(0, 1290)})
    assert (order.name, order.shows) == ("restrictions.csv row 4: order News; Quiz", ("News", "Quiz"))
    assert (len(strip.shows), strip.days) == (3, (0, 1))


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("today", "days,start,show\nMon,8p,Sage", "row 2, column 'show'.*Did you mean 'Saga'"),
        ("today", "days,start,show\nMon,8p,Saga\nMon,8:30p,Quiz", "row 3: Quiz .* while Saga is on"),
        ("today", "days,start,show\nMon,9:30p,Saga", "runs past the hours"),
        ("today", "days,start,show\nWed,8p,Saga", "Wed 20:00, which is not a slot"),
        ("shows", "show,minutes\nQuiz,45", "whole number of slots"),
        ("shows", "show,minutes\nQuiz,30\nQUIZ,60", "listed twice"),
        ("shows", "show,minutes,atractiveness\nQuiz,30,4", "Did you mean 'attractiveness'"),
        ("week", "days,hours\nSun,6a-6a\nMon,5a-9a", "overlaps row 2"),
        ("settings", "setting,value\nunivers,5", "Did you mean 'universe'"),
        ("restriction", RULES, "Did you mean restrictions.csv"),
        ("restrictions", RULES + "fixed,Saga,,", "needs days, times or both"),
        ("restrictions", RULES + "barred,Saga,,8p; 9a", "'9a' is not a slot"),
        ("restrictions", RULES + "barred,type: film,Mon,", "fits no show"),
        ("restrictions", RULES + "strip,News,,8p", "does not go with 'strip'"),
    ],
)
def test_a_fault_is_named(tmp_path, table, text, message):
    with pytest.raises(InputError, match=message) as caught:
        case_of(tmp_path, **{table: text})
    assert caught.value.file.endswith(f"{table}.csv")
