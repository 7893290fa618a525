import datetime as dt
import json
import math
from pathlib import Path

import pytest

from traffic_opt.api import HOUR, MINUTE, InputError, Site, TrafficOptError
from traffic_opt.cli import run
from traffic_opt.model.demo_cells import tiling
from traffic_opt.plugins.manager import Plugins
from traffic_opt.ratings import cache_folder, library
from traffic_opt.ratings.library import has_ratings, history, read_ratings_file

FIXTURES = Path(__file__).parents[2] / "fixtures" / "ratings"
MONDAY = dt.date(2026, 8, 3)


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(cache_folder, "folder", lambda: tmp_path / "cache")


@pytest.fixture
def save(tmp_path):
    def write(heading, *rows, name="a.csv", date=MONDAY):
        (tmp_path / "ratings").mkdir(exist_ok=True)
        path = tmp_path / "ratings" / name
        path.write_text("\n".join([f"date,time,{heading}", *(f"{date},{row}" for row in rows)]))
        return path

    return write


@pytest.fixture
def plugins(tmp_path):
    return lambda **settings: Plugins(Site(folder=tmp_path, **settings))


def test_no_files(plugins):
    assert not has_ratings(plugins().site)
    assert history(plugins(), "WAAA") is None
    with pytest.raises(InputError, match="no file or folder"):
        has_ratings(plugins(ratings={"files": "nowhere"}).site)


def test_a_later_file_restates_but_does_not_erase(save, plugins):
    save("HH imp", "8-9p,200", "9-10p,", name="week 10.csv")
    save("HH imp", "8-9p,100", "9-10p,50", name="week 9.csv")
    assert list(history(plugins(), "WAAA").table["value"]) == [200, 50]


def test_series_are_never_mixed(save, plugins):
    save("station,stream,HH imp", "8-9p,WAAA,C3,1", "8-9p,WAAA,Live+SD,2", "8-9p,WBBB,C3,3")
    with pytest.raises(InputError, match="no station 'Seven', only 'WAAA', 'WBBB'"):
        history(plugins(), "Seven")
    with pytest.raises(InputError, match=r"streams 'C3', 'Live\+SD'"):
        history(plugins(), "WAAA")
    chosen = plugins(ratings={"stream": "Live + Same Day", "stations": {"Seven": "waaa"}})
    assert list(history(chosen, "Seven").table["value"]) == [2]


def test_a_whole_file_of_stations_has_no_one_audience(save, plugins):
    ratings = read_ratings_file(save("station,HH imp", "8-9p,WAAA,1", "8-9p,WBBB,3"), plugins())
    with pytest.raises(TrafficOptError, match="mix the stations"):
        ratings.audience_at("HH", MONDAY, 20 * HOUR, 21 * HOUR)


def test_percent_needs_universes(save, plugins):
    save("A18-49 rating", "8-9p,2")
    with pytest.raises(InputError, match="no universe estimate for 'P18-49'"):
        history(plugins(), "WAAA")
    known = plugins(ratings={"universes": {"W18-49": 3000, "M18-49": 2000}})
    assert list(history(known, "WAAA").table["value"]) == [100]


def test_two_values_for_a_period_only_when_the_clocks_go_back(save, plugins):
    save("HH imp", "25:00-25:15,10", "25:00-25:15,20", date="2026-10-31")
    with pytest.raises(InputError, match="two values"):
        history(plugins(), "WAAA")
    assert list(history(plugins(time_zone="America/New_York"), "WAAA").table["value"]) == [15]


def test_tiling_is_exact():
    assert sorted(tiling("P18+", ["F18-34", "M18-34", "P35+", "P25-54"])) == ["F18-34", "M18-34", "P35+"]
    assert tiling("P18-49", ["P18-34", "P35-54"]) == tiling("P18-49", ["F18-49"]) == []


def test_cells_add_up_unless_one_is_missing(save, plugins):
    save("F18-34 imp,F35-49 imp,M18-49 imp", "8-9p,1,2,4", "9-10p,1,,4")
    ratings = history(plugins(), "WAAA")
    first, second = ratings.in_demo("Adults 18-49").table["value"]
    assert first == 7 and math.isnan(second)
    assert ratings.in_demo("P25-54").table.empty
    assert ratings.audience_at("P25-54", MONDAY, 20 * HOUR, 21 * HOUR) is None


def test_cells_in_percent_are_weighed_by_universe(save, plugins):
    path = save("F18+ rtg,M18+ rtg", "8-9p,1,5")
    assert read_ratings_file(path, plugins()).in_demo("P18+").table.empty
    known = plugins(ratings={"universes": {"F18+": 300, "M18+": 100}})
    assert list(read_ratings_file(path, known).in_demo("P18+").table["value"]) == [2]  # (3 + 5) / 400


def test_audience_prefers_the_finest_rows(save, plugins):
    save("HH imp", "20:00-21:00,100", "20:00-20:01,40", "20:01-20:02,", "29:30-30:30,7")
    ratings, eight = history(plugins(), "WAAA"), 20 * HOUR
    assert ratings.audience_at("HH", MONDAY, eight, eight + 2 * MINUTE) == 70
    assert ratings.audience_at("HH", MONDAY, eight + 59 * MINUTE, eight + 70 * MINUTE) is None
    assert ratings.audience_at("HH", MONDAY + dt.timedelta(1), 6 * HOUR, 6 * HOUR + MINUTE) == 7


def test_the_cache_follows_content_and_settings(save, plugins, monkeypatch, tmp_path):
    path, parses, parse = save("HH imp", "8-9p,5"), [], library._parse
    monkeypatch.setattr(library, "_parse", lambda *given: parses.append(1) or parse(*given))
    first, again = (read_ratings_file(path, plugins()).table for _ in range(2))
    assert first.equals(again) and len(parses) == 1
    next((tmp_path / "cache").iterdir()).write_bytes(b"PK\x03\x04 damaged")
    assert read_ratings_file(path, plugins()).table.equals(first)
    thousands = plugins(plugins={"ratings_table": {"layouts": [{"unit": "thousands"}]}})
    assert list(read_ratings_file(path, thousands).table["value"]) == [5000]
    assert list(read_ratings_file(save("HH imp", "8-9p,6"), plugins()).table["value"]) == [6]


def test_works_without_a_cache(save, plugins, tmp_path):
    (tmp_path / "cache").write_text("a file in the folder's place")
    assert list(read_ratings_file(save("HH imp", "8-9p,5"), plugins()).table["value"]) == [5]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    "name", ["long.csv", "three-header-rows.csv", "national.csv", "exports/nltv-dayparts.xlsx"]
)
def test_a_converted_file_reads_back(name, suffix, plugins, tmp_path):
    out = tmp_path / f"tidy{suffix}"
    assert run(["ratings", "convert", str(FIXTURES / name), "--out", str(out)]) == 0
    before, after = (read_ratings_file(path, plugins()) for path in (FIXTURES / name, out))
    assert after.unit == before.unit and after.table.equals(before.table)


def test_convert_spares_its_input(save):
    path = save("HH imp", "8-9p,5")
    before = path.read_bytes()
    assert run(["ratings", "convert", str(path), "--out", str(path)]) == 2
    assert path.read_bytes() == before


def test_warnings_survive_the_cache_and_reach_every_user(save, plugins, caplog, capsys):
    path = save("program,HH imp", "8-9p,Café,5", ",Special,6")
    path.write_bytes(path.read_text().encode("cp1252"))
    first, again = (read_ratings_file(path, plugins(), "WAAA").warnings for _ in range(2))
    assert first == again and ["Café" in first[0][0], "row 3" in first[1][0]] == [True, True]
    history(plugins(), "WAAA")
    assert "has no time" in caplog.text
    assert run(["ratings", "convert", str(path), "--json"]) == 0
    assert "has no time" in json.loads(capsys.readouterr().out)["warnings"][1]


def test_many_files_warnings_are_counted(save, plugins, caplog):
    for number in range(5):
        save("HH imp", "8-9p,5", ",6", name=f"{number}.csv")
    history(plugins(), "WAAA")
    assert (caplog.text.count("has no time"), "gave 2 more" in caplog.text) == (3, True)


def test_an_average_is_never_a_days_audience(save, plugins):
    path = save("HH imp", "8-9p,500", "9-10p,400", name="august.csv", date="2026-08-03 - 2026-08-30")
    eight, nine = 20 * HOUR, 21 * HOUR
    for ratings in (read_ratings_file(path, plugins()), history(plugins(), "WAAA")):
        assert ratings.audience_at("HH", MONDAY, eight, eight + MINUTE) is None
    assert ratings.around(MONDAY) is None
    save("HH imp", "8-9p,70")
    ratings = history(plugins(), "WAAA")
    assert [ratings.audience_at("HH", MONDAY, at, at + MINUTE) for at in (eight, nine)] == [70, None]


def test_converted_averages_stay_averages(save, plugins, tmp_path, capsys):
    path, out = save("days,HH imp", "5-6a,M-F,5", "10-11a,Sa Su,6", date="April 2026"), tmp_path / "tidy.csv"
    path.write_text(f"{path.read_text()}\n2026-05-04,8-9p,,7")
    assert run(["ratings", "convert", str(path), "--out", str(out)]) == 0
    assert "Averages over a range of dates: 2" in capsys.readouterr().out
    before, after = (read_ratings_file(file, plugins()) for file in (path, out))
    assert after.table.equals(before.table) and after.table["last_date"].notna().sum() == 2
