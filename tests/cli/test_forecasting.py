import json

import pytest

from tests.forecasting.histories import history
from traffic_opt.api import format_clock
from traffic_opt.cli import run


@pytest.fixture
def ratings(tmp_path):
    table = history(lambda *_: 1000, noise=0.05).table
    table = table.assign(**{name: table[name].map(format_clock) for name in ("start", "end")})
    table["impressions"] = table["value"].round().astype(int)
    (tmp_path / "ratings").mkdir()
    (tmp_path / "traffic-opt.toml").touch()
    path = tmp_path / "ratings" / "history.csv"
    table[["date", "start", "end", "demo", "impressions"]].to_csv(path, index=False)
    return path


def test_forecast_of_the_sites_ratings(ratings, tmp_path, capsys):
    assert run(["forecast", "--site", str(tmp_path), "--json", "--out", str(tmp_path / "f.csv")]) == 0
    rows = {row["start"]: row for row in json.loads(capsys.readouterr().out)["forecast"]}
    assert len(rows) == len((tmp_path / "f.csv").read_bytes().splitlines()) - 1 == 96
    assert rows["20:00:00"]["date"] == "2026-08-11"
    assert rows["20:00:00"]["mean"] == pytest.approx(1000, rel=0.05)
    assert rows["09:00:00"]["mean"] is None


def test_backtest_with_a_plot(ratings, tmp_path, capsys):
    assert run(["backtest", str(ratings), "--json", "--plot", str(tmp_path / "p.png")]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["rows"] == 14 * 20
    assert 0.03 < found["wape"] < 0.06
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("command", "words"), [("forecast", "Tuesday 2026-08-11"), ("backtest", "WAPE")])
def test_text(ratings, capsys, command, words):
    assert run([command, str(ratings), "--method", "average"]) == 0
    assert words in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--demo", "HH"], "no HH ratings"),
        (["--date", "2020-01-01"], "needs older ones"),
        (["--method", "magic"], "pooled, battery or average"),
        (["--out", "{}"], "never overwritten"),
    ],
)
def test_mistakes_are_explained(ratings, capsys, flags, words):
    assert run(["forecast", str(ratings), *(flag.format(ratings) for flag in flags)]) == 2
    assert words in capsys.readouterr().err
