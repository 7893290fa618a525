from pathlib import Path

import pytest

from traffic_opt import pipeline
from traffic_opt.pipeline import audiences
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import load_site
from traffic_opt.stewardship.lift import lift

DAY = """{"format": "traffic-day/1", "channel": "INVENTED", "date": "2026-08-11",
"breaks": [{"id": "B", "start": "20:00:40", "length": 60, "spots": ["S"]}],
"deals": [{"id": "D", "demo": "P18-49", "cpm": 1000}], "spots": [{"id": "S", "length": 30, "deal": "D"}]}"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    """The day, with a history of so many viewers. On the day itself 20:00 drew 900, and 20:01 drew 600."""
    monkeypatch.setattr("traffic_opt.ratings.cache_folder.folder", lambda: tmp_path / "cache")

    def loaded(viewers, settings=""):
        rows = [f"2026-08-0{day},20:00,20:15,P18-49,{viewers}" for day in range(1, 10)]
        rows += ["2026-08-11,20:00,20:01,P18-49,900", "2026-08-11,20:01,20:02,P18-49,600"]
        (tmp_path / "ratings").mkdir(exist_ok=True)
        (tmp_path / "ratings" / "r.csv").write_text("\n".join(["date,start,end,demo,impressions", *rows]))
        (tmp_path / "traffic-opt.toml").write_text(settings)
        (tmp_path / "day.json").write_text(DAY)
        return pipeline.load(tmp_path / "day.json", Plugins(load_site(tmp_path)))

    return loaded


def test_a_forecast_is_kept_until_the_ratings_or_the_settings_change(load, monkeypatch):
    worked_out, work_out = [], audiences._work_out
    monkeypatch.setattr(audiences, "_work_out", lambda *given: worked_out.append(1) or work_out(*given))
    first, again = load(1000), load(1000)
    assert (again.log, again.ratings_of_the_day) == (first.log, first.ratings_of_the_day)
    assert len(worked_out) == 1
    assert load(1200).log.breaks[0].audience["P18-49"] == pytest.approx(1200, rel=0.01)
    load(1200, '[plugins.forecast]\nmethod = "average"')
    assert len(worked_out) == 3


@pytest.mark.parametrize(("last_row", "times"), [("", 1), ("2026-08-10,,20:15,P18-49,5", 2)])
def test_another_folder_shares_it_unless_a_warning_names_the_file(
    load, tmp_path, monkeypatch, last_row, times
):
    load(1000)
    with (tmp_path / "ratings" / "r.csv").open("a") as ratings:
        ratings.write(f"\n2026-08-10,21:00,21:15,P18-49,5\n{last_row}")
    worked_out, work_out = [], audiences._work_out
    monkeypatch.setattr(audiences, "_work_out", lambda *given: worked_out.append(1) or work_out(*given))
    monkeypatch.chdir(tmp_path)
    for folder in (tmp_path, Path()):
        pipeline.load(folder / "day.json", Plugins(load_site(folder)))
    assert len(worked_out) == times


@pytest.mark.parametrize(("setting", "drew"), [("", 800), ("price_at_starting_minute = true", 900)])
def test_a_site_may_rate_a_spot_by_the_minute_in_which_it_starts(load, setting, drew):
    prepared = load(1000, setting)
    assert lift(prepared.log, prepared.log, prepared.ratings_of_the_day).realised.impressions_after == drew
