import json
import tomllib

import pytest

from tests.adapters.rewriting import FIXTURES

CASES = FIXTURES / "post-logs"


@pytest.fixture
def inspect(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(file, *options):
        code, out, _ = command("inspect", file, "--json", "--site", tmp_path, *options)
        return code, {one["kind"]: one for one in json.loads(out)["readings"]}

    (tmp_path / "traffic-opt.toml").write_text("")
    return run


def test_a_post_log_shows_its_columns_rows_and_counts(inspect, command):
    file = CASES / "window-start-taken-for-air-time" / "post.csv"
    code, readings = inspect(file)
    taken = {one["heading"]: one["taken_for"] for one in readings["as-run"]["columns"]}
    assert (code, taken["Air Time"], taken["Start Time"]) == (0, "start", "")
    assert readings["as-run"]["counts"] == {"days": 1, "aired": 1, "missed": 0}
    out = command("inspect", file)[1]
    assert "17:28:10" in out and '[plugins.spot_table.columns]\nchannel = "Station"' in out


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("bxf/evening.xml", {"breaks": 1, "spots": 1, "fillers": 1, "fixed_items": 1}),
        ("ccms/81105001.SCH", {"breaks": 2, "spots": 4, "fillers": 0, "fixed_items": 0}),
        ("days/two-breaks.json", {"breaks": 2, "spots": 4, "fillers": 0, "fixed_items": 0}),
        ("post-logs/as-run-cut-at-midnight/wed.xml", {"days": 1, "aired": 1, "missed": 0}),
        ("ratings/three-header-rows.csv", {"observations": 6, "missing": 1, "averages": 0}),
    ],
)
def test_every_format_gives_its_counts(inspect, name, counts):
    code, readings = inspect(FIXTURES / name)
    assert code == 0 and counts in [one["counts"] for one in readings.values()]


@pytest.mark.parametrize(
    "text",
    [
        (CASES / "map-by-numbers-only" / "bare.csv").read_text(),
        (CASES / "map-by-numbers-only" / "foreign.csv").read_text(),
        "1 07:20:00 Lark Motors 00:30\n2 07:20:30 Moss_Bakery 01:00\n",
    ],
)
def test_the_map_that_is_printed_for_an_unknown_file_reads_it(inspect, command, tmp_path, text):
    file = tmp_path / "log.txt"
    file.write_text(text)
    assert "traffic-opt inspect" in command("check", file)[2]
    code, readings = inspect(file, "--date", "2026-08-11")
    assert code == 1 and {"start", "length"} <= set(readings["log"]["missing"])
    (tmp_path / "traffic-opt.toml").write_text(readings["log"]["settings"])
    code, readings = inspect(file, "--date", "2026-08-11")
    assert (code, readings["log"]["counts"]["spots"]) == (0, 2)


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("post-logs/date-in-three-columns/post.csv", "as-run"),
        ("post-logs/fixed-width-log/log.txt", "log"),
        ("spot-table/evening.csv", "log"),
        ("ratings/three-header-rows.csv", "ratings"),
        ("ratings/exports/dates-across.xlsx", "ratings"),
    ],
)
def test_the_map_of_a_file_that_reads_changes_nothing(inspect, tmp_path, name, kind):
    before = inspect(FIXTURES / name, "--date", "2026-08-11")[1][kind]
    (tmp_path / "traffic-opt.toml").write_text(before["settings"])
    after = inspect(FIXTURES / name, "--date", "2026-08-11")[1][kind]
    assert (after["counts"], after["first_rows"]) == (before["counts"], before["first_rows"])


def test_ratings_that_are_refused_say_what_is_missing(inspect, command, tmp_path):
    file = tmp_path / "ratings" / "week.csv"
    file.parent.mkdir()
    file.write_text("Tag,Beginn,Quote\n2026-08-11,20:00,2.5\n")
    assert "traffic-opt inspect" in command("ratings", "convert", file)[2]
    code, readings = inspect(file)
    assert (code, list(readings), readings["ratings"]["missing"]) == (
        1,
        ["ratings"],
        ["date", "start", "rating"],
    )


def test_headings_stay_text(inspect, command, tmp_path):
    file = tmp_path / "log.csv"
    file.write_text('"[red]""x""\x1b[2J",Dauer,Kunde\n07:20:00,00:30,Lark Motors\n')
    out = command("inspect", file)[1]
    assert "[red]" in out and "\x1b" not in out
    settings = tomllib.loads(inspect(file)[1]["log"]["settings"])
    assert settings["plugins"]["spot_table"]["columns"]["start"].startswith('[red]"x"')


def test_a_post_logs_map_can_be_kept_from_the_logs(inspect, tmp_path):
    (tmp_path / "log.csv").write_text("Advertiser,Station,Date,Time,Length\nLark,TV,2026-08-11,09:00:00,30\n")
    (tmp_path / "post.csv").write_text("Ntwk,Date,Aired Time,Length,Order #\nTV,2026-08-11,09:04:00,30,A\n")
    printed = inspect("post.csv")[1]["as-run"]["settings"]
    assert "as_run_columns" in printed.splitlines()[-1]
    (tmp_path / "traffic-opt.toml").write_text(printed)
    assert "as_run_columns" in inspect("log.csv")[1]["log"]["refusal"]
    (tmp_path / "traffic-opt.toml").write_text(printed.replace(".columns]", ".as_run_columns]"))
    assert inspect("log.csv")[1]["log"]["counts"]["spots"] == 1
    posted = inspect("post.csv")[1]["as-run"]
    assert posted["counts"]["aired"] == 1
    assert posted["settings"].startswith("[plugins.spot_table.as_run_columns]")
