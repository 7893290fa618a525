import random

import pytest

from tests.plugins.program_grid.folders import SMALL, at, scores_of
from traffic_opt.api import InputError
from traffic_opt_plugins.program_grid.model import Slot
from traffic_opt_plugins.program_grid.scores.ahp import priorities

GIVEN = (
    "term,level,coefficient\nintercept,,1\nattractiveness,,0.1\ntime,9-10p,0.5\nday,Tue,-0.2\ntype,drama,0.3"
)
HISTORY = "day,start,show,rating,minutes,type,attractiveness\n"
REGRESSION = "setting,value\nestimator,auto"
OPPOSITE = "channel,days,start,minutes,type\nNorth,Mon,20:30,60,drama"
COMPARISONS = "within,this,that,times\n"
TRUTH = {"intercept": 0.5, "attractiveness": 0.11, "60 min": 0.13, "Drama": 0.2, "News": -0.1}
TRUTH |= {"Tue": -0.09, "21:00": 0.25}


def simulated(scatter, count=1500):
    chance, rows = random.Random(1), []
    for _ in range(count):
        day, time = chance.choice(["Mon", "Mon", "Tue"]), chance.choice(["20:00", "20:00", "20:30", "21:00"])
        minutes, kind = chance.choice([30, 30, 60]), chance.choice(["Game", "Game", "Drama", "News"])
        appeal = chance.randint(1, 10)
        rating = (
            0.5 + 0.11 * appeal + sum(TRUTH.get(level, 0) for level in (day, time, f"{minutes} min", kind))
        )
        if minutes == 60 and time == "20:30":  # half of it is in the better hour
            rating += TRUTH["21:00"] / 2
        rows.append(
            f"{day},{time},Old,{rating + chance.gauss(0, scatter(appeal)):.6f},{minutes},{kind},{appeal}"
        )
    return HISTORY + "\n".join(rows)


@pytest.mark.parametrize(("scatter", "used"), [(lambda _: 0.05, "OLS"), (lambda a: 0.002 * a * a, "GLS")])
def test_the_regression_recovers_known_coefficients(tmp_path, scatter, used):
    scores, (table,) = scores_of(tmp_path, history=simulated(scatter), settings=REGRESSION)
    rows = {row[1] or row[0]: dict(zip(table.header, row, strict=True)) for row in table.rows}
    assert {name: rows[name][used] for name in TRUTH} == pytest.approx(TRUTH, abs=0.01)
    assert f"{used} is used" in table.note
    assert used == "OLS" or rows["Tue"]["GLS error"] < rows["Tue"]["OLS error"] / 2
    assert scores["ratings"].values[at("Saga", 1, 21)] == pytest.approx(2 * 1.87, abs=0.02)


def test_levels_with_no_history_have_stand_ins(tmp_path):
    shows = SMALL["shows"] + "\nPilot,90,Reality,5"
    scores, (table,) = scores_of(
        tmp_path,
        week="days,hours\nMon,20:00-22:30",
        shows=shows,
        history=simulated(lambda _: 0, 200),
        settings=REGRESSION,
    )
    remarks = {row[1]: row[-1] for row in table.rows}
    assert (remarks["90 min"], remarks["22:00"]) == ("no history: as 60 min", "no history: as 21:30")
    assert remarks["Reality"] == "no history: the average"
    assert scores["ratings"].values[at("Quiz", 0, 22)] == pytest.approx(0.5 + 0.44 + 0.25)


def test_a_show_that_never_moved_cannot_be_told_from_its_slot(tmp_path):
    rows = "Mon,8p,Quiz,1.0\nMon,8p,Quiz,1.2\nMon,9p,News,2.0\nMon,9p,News,2.2\n" * 3
    scores, (table,) = scores_of(
        tmp_path, history="day,start,show,rating\nTue,8p,Quiz,N/A\n" + rows, settings=REGRESSION
    )
    assert "cannot tell type News, time 21:00" in table.note
    assert scores["ratings"].values[at("News", 0, 21)] == pytest.approx(2.1)


def test_ratings_become_revenue_and_profit(tmp_path):
    scores, _ = scores_of(
        tmp_path,
        week="days,hours,cpm index\nMon-Tue,8-9p,\nMon-Tue,9-10p,2",
        shows="show,minutes,type,attractiveness,cost,cpm\nQuiz,30,,4,100,\nSaga,60,Drama,8,5000,20",
        settings="setting,value\nuniverse,1000000\ncpm,10\nad minutes per hour,12",
        coefficients=GIVEN,
        lead_ins="earlier,later,effect\nQuiz,Saga,0.1\nall,all,0.01",
    )
    # Saga rates 1 + 0.8 + 0.5 - 0.2 + 0.3 = 2.4: 24,000 viewers of 24 units, at twice $20 a thousand.
    values = [scores[name].values[at("Saga", 1, 21)] for name in ("ratings", "revenue", "profit")]
    assert values == pytest.approx([4.8, 23_040, 18_040])
    assert scores["ratings"].lead_ins["Saga", "Quiz"] == 0.01
    assert scores["profit"].lead_in("Quiz", "Saga", Slot(1, 1260)) == pytest.approx(1 * 12 * 40)


def test_a_show_that_runs_into_another_hour_has_that_hours_effect(tmp_path):
    values = scores_of(tmp_path, coefficients=GIVEN)[0]["ratings"].values
    # Saga rates 2.1 before nine and 2.6 after it.
    assert [values[at("Saga", 0, hour)] for hour in (20, 20.5, 21)] == pytest.approx([4.2, 4.7, 5.2])


LISTED = """<tv><programme channel="n" start="202608102030" stop="202608102130">
<title>Rival</title><category>Series</category><category>Drama</category></programme></tv>"""


@pytest.mark.parametrize("competitors", [OPPOSITE, LISTED, OPPOSITE + "\nNORTH,Mon,20:30,60,drama"])
def test_a_show_loses_only_opposite_its_own_type(tmp_path, competitors):
    settings = "setting,value\ncompetition,20%"
    scores, _ = scores_of(tmp_path, coefficients=GIVEN, competitors=competitors, settings=settings)
    places = [at("Saga", 0, 20), at("Saga", 0, 20.5), at("Saga", 1, 20), at("Quiz", 0, 20.5)]
    assert [scores["ratings"].values[one] for one in places] == pytest.approx(
        [4.2 * 0.9, 4.7 * 0.8, 3.8, 1.4]
    )


def test_priorities_and_their_consistency():
    assert priorities(3, {(0, 1): 2, (1, 2): 3}).weights == pytest.approx([0.6, 0.3, 0.1])
    # For three things the eigenvalue is 1 + r + 1 / r, where r is the cube root of 3 x 3 / 5.
    weights, ratio, _ = priorities(3, {(0, 1): 3, (1, 2): 3, (0, 2): 5})
    assert (*weights, ratio) == pytest.approx((0.637, 0.258, 0.105, 0.033), abs=0.001)


def test_judgment_places_a_show_with_no_history(tmp_path):
    comparisons = COMPARISONS + "criteria,attractiveness,time,3\ntime,8-9p,9-10p,1/2\ncriteria,type,time,1"
    categories = "criterion,category,rating\ntype,game,2\n,news,5\n,drama,4"
    scores, _ = scores_of(tmp_path, comparisons=comparisons, categories=categories)
    assert scores["judgment"].values[at("Saga", 0, 20)] == pytest.approx(
        2 * (0.6 * 0.8 + 0.2 * 0.5 + 0.2 * 0.8)
    )


def test_judgments_that_go_round_in_a_circle_are_flagged(tmp_path):
    _, tables = scores_of(
        tmp_path, comparisons=COMPARISONS + "type,game,news,3\n,news,drama,3\n,drama,game,3"
    )
    assert tables[1].rows[0][3].startswith("inconsistent")


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({}, "nothing to score shows by"),
        ({"coefficients": GIVEN, "objective": "profit"}, "profit needs the setting `universe`"),
        ({"coefficients": GIVEN + "\ntime,21:30,1"}, "row 7: time 21:30 has a coefficient already"),
        ({"coefficients": GIVEN, "history": HISTORY}, "Keep one of them"),
        ({"history": HISTORY + "Mon,8p,Quiz,1,,,\nTue,8p,Quiz,2,,,"}, "2 airings are too few"),
        ({"history": HISTORY + "Mon,8p,Quiz,0,,,\n" * 9}, "no rating above 0"),
        ({"coefficients": GIVEN, "competitors": OPPOSITE}, "needs the setting `competition`"),
        ({"comparisons": COMPARISONS + "type,game,news,12"}, "from 1/9 to 9"),
        ({"comparisons": COMPARISONS + "type,game,news,2"}, "neither rated nor compared: type Drama"),
        ({"comparisons": COMPARISONS + "type,game,news,2\n,drama,film,2"}, "no chain of comparisons"),
    ],
)
def test_a_fault_is_named(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        scores_of(tmp_path, **tables)
