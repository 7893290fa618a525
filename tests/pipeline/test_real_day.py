import json

from benchmarks import real_day
from tests.builders import SHARED, needs_shared
from traffic_opt.cli import run
from traffic_opt.tables import csv_bytes

DATA = SHARED / "data" / "israel-2024-11"


@needs_shared
def test_the_israeli_day_goes_from_ratings_to_a_verified_log_with_both_lifts(tmp_path, capsys):
    rows = real_day.sheet_rows(DATA / "Spots.xlsx")
    real_day.write_site(tmp_path, rows, DATA / "Dayparts.xlsx")
    # The month's workbook is slow to read and to write, so the log is the channel's last days.
    days = [row for row in rows[1:] if row[2] == real_day.CHANNEL and row[3] >= "26/11/2024"]
    log, out = tmp_path / "log.csv", tmp_path / "better.csv"
    log.write_bytes(
        csv_bytes(("row", *rows[0][1:]), [["" if c is None else str(c) for c in r] for r in days])
    )
    options = ["--channel", real_day.CHANNEL, "--date", "2024-11-27", "--work-limit", "100000", "--json"]
    assert run(["optimize", str(log), "--out", str(out), *options]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["spots"], len(result["weights"]), result["weighted"], result["bin"]) == (
        430,
        58,
        False,
        [],
    )
    assert result["money"]["saved"] > 0
    forecast, realised = result["forecast_lift"], result["realised_lift"]
    assert realised["spots_left_out"] == 0
    assert 0 < abs(forecast["before"] / realised["before"] - 1) < 0.2
    assert out.read_bytes() != log.read_bytes()
    assert len(out.read_bytes().splitlines()) == len(days) + 1
