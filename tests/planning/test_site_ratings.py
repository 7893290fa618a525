"""The site's ratings fill a rate card and are a grid's history, and a chosen grid feeds them back."""

import datetime as dt
import json

import pytest
from sqlalchemy import select

from tests.planning.evenings import CARD, DAY, DRAMA_ON_TUESDAY, GRID, MONDAY, WEEK, kept, request, set_up
from tests.planning.invented import book
from traffic_opt import store
from traffic_opt.api import HOUR, Site, TrafficOptError
from traffic_opt.forecasting.chosen_grid import grid_airings, show_at
from traffic_opt.planning.grid_weeks import chosen_grid
from traffic_opt.store.tables.service import EventRow

INVENTORY = f"show,week,units\nQuiz,{MONDAY},10\nDrama,{MONDAY},10\n"


def filled(result):
    return {one["show"]: one for one in result.figures["filled"]}


def test_a_card_of_shows_and_prices_takes_times_and_audiences_from_the_ratings(tmp_path):
    site = set_up(Site(folder=tmp_path), logs=False)
    _, result = kept(site, rate_card=CARD, inventory=INVENTORY, request=request())
    quiz, drama = filled(result).values()
    assert (quiz["airs"], drama["airs"], drama["times_from"]) == (
        "Mon-Sun 20:00-21:00",
        "Thu 21:00-22:00",
        "ratings",
    )
    assert (quiz["audience"], drama["audience"]) == pytest.approx((101_500, 401_500), rel=0.1)
    assert any("forecast gave 2 of the audiences" in line for line in result.lines)


def test_what_the_card_gives_wins(tmp_path):
    site = set_up(Site(folder=tmp_path), logs=False)
    card = "show,price,P18-49,days,time\nQuiz,1000,5000,,\nDrama,4000,,Thu,8-9p\n"
    _, result = kept(
        site,
        rate_card=card,
        inventory=INVENTORY,
        request=request(),
        shows="show,percent\nQuiz,50\nDrama,50\n",
    )
    quiz, drama = filled(result).values()
    assert (quiz["audience_from"], drama["times_from"]) == ("rate card", "rate card")
    assert drama["audience"] < 300_000  # in the weaker hour
    assert result.figures["impressions"] == 2 * 5000 + 2 * drama["audience"]


def test_a_show_that_cannot_be_forecast_is_named(tmp_path):
    site = set_up(Site(folder=tmp_path), logs=False)
    with pytest.raises(TrafficOptError, match=r"no audience in P18-49 for 'Pilot'.*`days` and `time`"):
        kept(
            site,
            rate_card="show,price\nPilot,5\n",
            inventory=f"show,week,units\nPilot,{MONDAY},9\n",
            request=request(),
        )


@pytest.mark.parametrize(
    ("settings", "scale"), [({}, 1), ({"settings": "setting,value\nuniverse,10000000\n"}, 0.01)]
)
def test_the_ratings_are_the_history_of_a_grid(tmp_path, settings, scale):
    _, result = kept(set_up(Site(folder=tmp_path), logs=False), "grid", **GRID, **settings)
    # Two half hours each of seven quizzes, six movies and a drama, in thousands or in percent.
    assert result.figures["base"] == pytest.approx(2 * (7 * 101.5 + 6 * 201.5 + 401.5) * scale, rel=0.03)
    assert "P18-49: 56 airings from 2026-07-13 to 2026-08-09" in " ".join(result.lines)


def test_a_chosen_grid_moves_a_show_in_forecasts_and_plans_until_it_is_undone(tmp_path, command):
    site, next_week = set_up(Site(folder=tmp_path)), MONDAY + WEEK
    grid, _ = kept(site, "grid", **DRAMA_ON_TUESDAY)

    def at_nine(date):
        rows = json.loads(command("forecast", "--site", tmp_path, "--date", date, "--json")[1])["forecast"]
        return next((row["program"].split()[0], row["mean"]) for row in rows if row["start"] == "21:00:00")

    def drama(first):
        return kept(site, rate_card="show,price\nDrama,4000\n", request=request(first=first, units=2))

    usual = at_nine(next_week + DAY)
    assert command("grids", "--site", tmp_path, "--choose", grid, "--from", MONDAY)[0] == 0
    assert at_nine(MONDAY + DAY)[0] == usual[0] == "Movie"  # that day has its log
    show, viewers = at_nine(next_week + DAY)
    assert (show, viewers > 1.2 * usual[1]) == ("Drama", True)
    assert filled(drama(MONDAY)[1])["Drama"]["airs"] == "Thu 21:00-22:00"
    number, result = drama(next_week)
    moved = filled(result)["Drama"]
    assert (moved["airs"], moved["times_from"]) == ("Tue 21:00-22:00", "chosen grid")
    assert moved["audience"] == pytest.approx(viewers, rel=0.05)
    book(site, number)
    avails = json.loads(command("avails", "--site", tmp_path, "--json")[1])["avails"]
    assert [(one["date"], one["booked"]) for one in avails if one["booked"]] == [("2026-08-18", 2)]
    assert command("grids", "--site", tmp_path, "--undo", grid)[0] == 0
    assert at_nine(next_week + DAY) == usual
    assert command("grids", "--site", tmp_path, "--undo", grid)[0] == 2
    assert (
        "not a program grid" in command("grids", "--site", tmp_path, "--choose", number, "--from", MONDAY)[2]
    )
    with store.reading(site) as session:
        events = session.execute(
            select(EventRow.action, EventRow.detail).where(EventRow.action.like("grid%"))
        )
        assert list(events) == [
            (one, "Grid 1 from 2026-08-10") for one in ("grid_chosen", "grid_choice_undone")
        ]


def test_a_plan_for_a_show_that_a_chosen_grid_drops_is_refused(tmp_path, command):
    site, tables = set_up(Site(folder=tmp_path)), {"request": request(first=MONDAY + WEEK, units=2)}
    number, _ = kept(site, rate_card="show,price\nDrama,4000\n", **tables)
    week = {"week": GRID["week"], "shows": "show,minutes,airings\nQuiz,60,7\nMovie,60,7\n"}
    command("grids", "--site", tmp_path, "--choose", kept(site, "grid", **week)[0], "--from", MONDAY)
    with pytest.raises(TrafficOptError, match=r"in Drama .* which has 0 with the time left"):
        book(site, number)
    with pytest.raises(TrafficOptError, match="no break for its shows"):
        kept(site, rate_card="show,price,days,time\nDrama,4000,Thu,9-10p\n", **tables)


def test_seasons_small_hours_and_a_later_grid():
    def airing(show, start, minutes=60):
        return {"show": show, "day": "Mon", "start": start, "minutes": minutes}

    late = [airing("Talk", "23:00", 120), airing("News (60 min)", "01:00")]
    season = [
        {"week": str(MONDAY), "grid": late, "specials": []},
        {"week": str(MONDAY + WEEK), "grid": late[1:], "specials": [airing("Vote", "23:00", 120)]},
    ]
    grids = [
        chosen_grid(1, MONDAY, {"best_grid": late, "season": season}, 6 * HOUR),
        chosen_grid(2, MONDAY + 3 * WEEK, {"best_grid": [airing("Film", "01:00")]}, 6 * HOUR),
    ]
    shown = [
        [show_at(grid_airings(grids, MONDAY + dt.timedelta(weeks=week)), hour * HOUR) for hour in (24, 25)]
        for week in range(-1, 4)
    ]
    assert shown == [[None, None], ["Talk", "News"], ["Vote", "News"], ["Talk", "News"], ["Talk", "Film"]]
