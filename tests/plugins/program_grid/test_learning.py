import datetime as dt
import random
import shutil

import pytest

from tests.plugins.program_grid.folders import REDDY, answer, shown, write

FIXTURES = REDDY.parent
STRENGTH = {"A": 2.0, "B": 1.4, "C": 1.0, "D": 0.7, "E": 0.5, "F": 1.0}
TYPES = dict(zip(STRENGTH, ["drama", "news"] * 3, strict=True))
AUDIENCE = {"20:00": 1.0, "20:30": 2.0, "21:00": 0.5}
TODAY = [(day, start) for day in ("Mon", "Tue") for start in AUDIENCE]


def channel(folder, rating, weeks=18, extra="", seed=3, **tables):
    """Six shows that are shuffled each week. Today the weakest have the best slots."""
    chance, rows = random.Random(seed), ["date,start,show,rating"]
    for week in range(weeks):
        order = chance.sample(list(STRENGTH), 6)
        for at, (show, (day, start)) in enumerate(zip(order, TODAY, strict=True)):
            date = dt.date(2027, 1, 4) + dt.timedelta(weeks=week, days=at // 3)
            truth = rating(
                show=show, start=start, day=day, week=week, after=order[at - 1] if at % 3 else None
            )
            rows.append(f"{date},{start},{show},{truth * chance.gauss(1, 0.03):.4f}")
    return write(
        folder,
        week="days,hours\nMon-Tue,20:00-21:30",
        shows="show,minutes,type\n" + "".join(f"{show},30,{kind}\n" for show, kind in TYPES.items()) + extra,
        today="days,start,show\n"
        + "".join(f"{d},{s},{show}\n" for (d, s), show in zip(TODAY, "CDAFEB", strict=True)),
        history="\n".join(rows),
        **tables,
    )


def plain(show, start, **_):
    return STRENGTH[show] * AUDIENCE[start]


def table(result, title):
    return {row[0]: row[1:] for one in result.tables if one.title == title for row in one.rows}


@pytest.mark.parametrize("settings", ["", "caution,0", "estimator,auto"])
def test_where_ratings_depend_on_the_clock_alone_nothing_is_gained(tmp_path, settings):
    folder = write(
        shutil.copytree(FIXTURES / "clock-alone", tmp_path / "a"), settings=f"setting,value\n{settings}"
    )
    figures = answer(folder).figures
    assert figures["gain"] == pytest.approx(0, abs=0.002 * figures["base"] if settings else 0)


def test_a_hit_takes_a_flops_slot():
    figures = answer(FIXTURES / "hit-and-flop").figures
    assert (shown(figures["best_grid"]), figures["never_aired"]) == (["Mon 20:00 Hit"], [])
    assert 4 < figures["gain_low"] < 5.0 - 0.5 < figures["gain_high"] < 5


def test_a_ragged_listing_is_read():
    figures = answer(FIXTURES / "ragged-listing").figures
    lengths = [(one["show"], one["minutes"]) for one in figures["base_grid"]]
    assert lengths == [("Panel Game", 45), ("Film", 105), ("Late News", 30)]
    assert (figures["best_grid"], figures["empty_slots"]) == (figures["base_grid"], [])


def test_a_real_gain_is_found_and_borne_out_on_held_out_weeks(tmp_path):
    figures = answer(channel(tmp_path, plain)).figures
    assert {one["show"] for one in figures["best_grid"] if one["start"] == "20:30"} == {"A", "B"}
    # A and B trade with D and E: (3.4 - 1.2) x (2 - 0.5).
    assert figures["gain"] == pytest.approx(3.3, rel=0.06)
    held = figures["held_out"]
    assert held["error_pct"] < 5 < 30 < held["slot_average_error_pct"]
    assert held["came_true_pct"] == pytest.approx(100, abs=5)


def test_most_ranges_hold_the_true_gain(tmp_path):
    answers = [answer(channel(tmp_path, plain, seed=seed)).figures for seed in range(10)]
    assert sum(one["gain_low"] < 3.3 < one["gain_high"] for one in answers) >= 7
    assert max(one["gain_high"] - one["gain_low"] for one in answers) < 0.5


def test_the_range_is_in_dollars_for_profit(tmp_path):
    settings = "setting,value\nuniverse,1000000\ncpm,10\nad minutes per hour,10"
    folder = channel(tmp_path, plain, settings=settings)
    write(folder, shows="show,minutes,cost\n" + "".join(f"{show},30,900\n" for show in STRENGTH))
    ratings, profit = (answer(folder, objective=one).figures for one in ("ratings", "profit"))
    assert profit["gain_low"] == pytest.approx(1000 * ratings["gain_low"], rel=0.02)


def test_differences_that_the_held_out_weeks_do_not_bear_out_count_for_less(tmp_path):
    def fading(show, start, week, **_):
        return plain(show, start) if week < 12 else AUDIENCE[start]

    figures = answer(channel(tmp_path, fading)).figures
    assert figures["held_out"]["trust_pct"] < 30
    assert figures["gain"] < 0.5
    assert figures["gain_low"] <= 0


def test_lead_in_is_learned_only_where_there_is_one(tmp_path):
    def led(show, start, after, **_):
        return (
            plain(show, start)
            * STRENGTH.get(after, 1) ** 0.5
            * (1.2 if TYPES.get(after) == TYPES[show] else 1)
        )

    stronger, alike, *_ = table(answer(channel(tmp_path, led)), "What else moves a rating").values()
    assert (stronger[0], alike[0]) == (pytest.approx(100 * (1.1**0.5 - 1), abs=0.4), pytest.approx(20, abs=2))
    effects = table(answer(channel(tmp_path, plain)), "What else moves a rating")
    assert [row[-1] for row in effects.values()] == ["left out: not clear from the history"] * 2


def test_what_a_competitor_takes_is_learned_and_avoided(tmp_path):
    def opposed(show, start, day, **_):
        return plain(show, start) * (0.7 if (day, TYPES[show]) == ("Mon", "drama") else 1)

    result = answer(
        channel(tmp_path, opposed, competitors="channel,days,start,minutes,type\nN,Mon,8p,90,drama")
    )
    loss = table(result, "What else moves a rating")["An average competitor of the same type"][0]
    assert loss == pytest.approx(-30, abs=4)
    assert {one["show"] for one in result.figures["best_grid"] if one["day"] == "Tue"} == set("ACE")


def test_a_new_show_is_taken_for_its_type_and_named_as_untried(tmp_path):
    def by_type(show, start, **_):
        return AUDIENCE[start] * (2 if TYPES[show] == "drama" else 1)

    result = answer(channel(tmp_path, by_type, extra="Pilot,30,drama"))
    strengths = table(result, "Strength of each show")
    assert strengths["Pilot"][2] == pytest.approx(strengths["A"][2], rel=0.1)
    assert [one["show"] for one in result.figures["never_aired"]] == ["Pilot"]
    assert "With no history, these are scored as their type" in result.lines[-1]
    assert any("never aired" in line and "Pilot at" in line for line in result.lines)


def test_a_short_history_says_that_nothing_was_tested(tmp_path):
    result = answer(channel(tmp_path, plain, weeks=3))
    assert result.figures["held_out"] is None
    assert any(line.startswith("Nothing was tested") for line in result.lines)
