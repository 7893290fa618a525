"""Invented files with the traits of real exports."""

import pytest

from tests.adapters.ratings_table.reading import FIXTURES, periods, read, values, warnings
from traffic_opt.api import InputError

EXPORTS = FIXTURES / "exports"
CALENDAR = {"day_start": "00:00"}
TELECASTS = {"columns": {"date": "日期", "start": "時段", "program": "節目"}, "demos": {"4歲以上": "P4+"}}


@pytest.mark.parametrize(
    ("name", "layout", "when", "expected", "skipped"),
    [
        ("2026-03-02.csv", {}, ["2 02:00-02:15", "2 02:15-02:30"] * 2, [0.1, 0.3, 0.2, 0.4], "row 4"),
        ("date-in-title.xlsx", {}, ["2 06:00-06:15", "2 06:15-06:30"], [1000, 1200], ""),
        (
            "dates-across.xlsx",
            {},
            ["2 00:00-00:15", "2 00:15-00:30", "3 00:00-00:15", "3 00:15-00:30"],
            [0.04, 0.03, 0.05, 0.06],
            "",
        ),
        ("nltv-date-range.xlsx", {}, ["1 05:00-05:15", "1 05:15-05:30"], [0.5, 0.7], ""),
        (
            "nltv-dayparts.xlsx",
            {},
            ["2 23:00-23:30", "2 03:00-26:00", "2 15:00-17:00", "2 05:00-09:00", "2 09:00-12:00"],
            [1.5, 1, 0.8, 0.6, 0.4],
            "",
        ),
        ("old-xls.xls", {}, ["2 20:00-20:15", "2 20:15-20:30"], [1.5, 1.7], ""),
        ("one-day-comma-time.csv", {}, ["2 23:30-24:25", "3 00:25-01:00"], [0.5, 0.3], ""),
        ("one-row-without-time.csv", {}, ["2 19:00-21:00", "2 21:00-23:00"], [0.5, 0.3], "row 3"),
        (
            "total-row-read-as-telecast.xlsx",
            TELECASTS,
            ["31 22:00-23:00", "31 23:00-24:00"],
            [0.2, 0.3],
            "row 4",
        ),
    ],
)
def test_exports(name, layout, when, expected, skipped):
    ratings = read(EXPORTS / name, CALENDAR, **layout)
    assert (periods(ratings), values(ratings)) == (when, expected)
    assert [skipped in message for message in warnings(ratings)] == ([True] if skipped else [])


def test_a_wide_report_names_its_station_demo_and_programs():
    row = read(EXPORTS / "date-in-title.xlsx").table.iloc[0]
    assert row[["station", "demo", "program"]].tolist() == ["WAAA 7.1", "P18+", "NEWS"]


@pytest.mark.parametrize(
    "layout", [{}, {"day_start": "00:00"}, {"day_start": "03:00"}, {"day_start": "05:00"}]
)
def test_a_whole_day_starts_on_its_date_whenever_the_dates_turn(layout):
    assert periods(read(EXPORTS / "nltv-dayparts.xlsx", **layout))[1] == "2 03:00-26:00"


def test_a_late_night_block_on_a_twelve_hour_clock():
    file = EXPORTS / "twelve-hour-no-meridian.csv"
    layout = {"columns": {"impressions": "Total"}, "unit": "thousands"}
    with pytest.raises(InputError, match="row 2, column 'Time': '11:30' may be am or pm"):
        read(file, **layout)
    ratings = read(file, earliest_time="20:00", **layout)
    assert periods(ratings) == ["7 23:30-24:00", "7 24:00-24:30", "7 24:30-25:00", "7 25:00-25:30"]
