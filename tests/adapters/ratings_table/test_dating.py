import pandas as pd
import pytest

from tests.adapters.ratings_table.reading import periods, read, values, warnings
from traffic_opt.api import InputError
from traffic_opt.tables import xlsx_bytes

UNDATED = "Time,HH Rating\n8-9p,1.5\n"


def dates(ratings):
    """Each row's date, and for an average its last date and its weekdays from Monday."""
    return [
        f"{row['date']:%m-%d}"
        if pd.isna(row.get("last_date"))
        else f"{row['date']:%m-%d} to {row['last_date']:%m-%d} {format(int(row['weekdays']), '07b')[::-1]}"
        for row in ratings.table.to_dict("records")
    ]


@pytest.mark.parametrize(
    ("title", "name", "expected"),
    [
        ('"Overnights for Monday, March 23, 2026"', "a.csv", "03-23"),
        ("Date:,23.03.2026", "a.csv", "03-23"),
        ("Date,2026-03-23", "a.csv", "03-23"),
        ("Report Period : ,03/23/2026 - 03/23/2026 1 of 1 days", "2026-03-25.csv", "03-23"),
        ("Printed on 03/25/2026\nTime:,09:30\nDate: 03/23/2026", "a.csv", "03-23"),
        ("March 2026\n23 March 2026", "a.csv", "03-23"),
        ("Run date: 03/25/2026", "WAAA 7.1_03-23-2026.csv", "03-23"),
        ("Monday March 23", "2026-03-23.csv", "03-23"),
        ("", "overnights_2026_03_23.csv", "03-23"),
        ("", "20260323 exported 20260325.csv", "03-23"),
        ("", "23-Mar-26.csv", "03-23"),
        ("Dates: 03/01/2026 - 03/31/2026", "a.csv", "03-01 to 03-31 1111111"),
        ("From 1 March 2026 to 31 March 2026", "a.csv", "03-01 to 03-31 1111111"),
        ("Week of 03/23/2026", "a.csv", "03-23 to 03-29 1111111"),
        ("Week ending 03/29/2026", "a.csv", "03-23 to 03-29 1111111"),
        ("Average of 4 weeks to March 29 2026", "a.csv", "03-02 to 03-29 1111111"),
        ("4-week average through 2026-03-29", "a.csv", "03-02 to 03-29 1111111"),
        ("February 2026 averages", "a.csv", "02-01 to 02-28 1111111"),
        ("", "2026-03-01_2026-03-15.csv", "03-01 to 03-15 1111111"),
    ],
)
def test_dates_in_titles_and_names(title, name, expected):
    assert dates(read(f"{title}\n{UNDATED}", name=name)) == [expected]


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (UNDATED, "a.csv", "no column, title, sheet name or file name gives the date"),
        (f"Season through 2026-03-25\n{UNDATED}", "a.csv", "only one end of a range"),
        (f"Four weeks to 2026-03-25\n{UNDATED}", "a.csv", "only one end of a range"),
        (f"4-week average 2026-03-25\n{UNDATED}", "a.csv", "only one end of a range"),
        (f"Generated 2026-03-25\n{UNDATED}", "a.csv", "gives the date"),
        (UNDATED, "03-04-2026.csv", "in the name '03-04-2026'.*day or the month first"),
        (f"Date: 03/04/2026\n{UNDATED}", "a.csv", "row 1: .*day or the month first"),
        (f"For 2026-03-02\nAgainst 2025-03-03\n{UNDATED}", "a.csv", "disagree on the date"),
        (f"For 2026-03-02 against 2026-03-09\n{UNDATED}", "a.csv", "not a range"),
        (f"3/16 - 3/22/2026\n{UNDATED}", "a.csv", "without its year"),
        (f"16-22 March 2026\n{UNDATED}", "a.csv", "without its year"),
        ("Datum,Time,Rating\n2026-03-02,8-9p,1\n", "2026-03-09.csv", "column 'Datum'.*looks like a date"),
        ("Date,Time,Rating\n2026-03-31 - 2026-03-01,8-9p,1\n", "a.csv", "row 2: .*ends before it starts"),
        ("Time,46083,46084\n8-9p,1.5,2\n", "2026-03-09.csv", "'46083' is not a whole date"),
        ("Time,Mon 3/2,Tue 3/3\n8-9p,1.5,2\n", "2026-03-09.csv", "not a whole date"),
        ("Time,Mon,Tue\n8-9p,1.5,2\n", "2026-03-09.csv", "not a whole date"),
        (f"March 2-8 2026\n{UNDATED}", "2026-03-08.csv", "disagrees with the name"),
        ("Day,Time,Rating\nMon,8-9p,1\nTue,8-9p,2\n", "2026-03-02.csv", "row 3: the row is for weekdays"),
        ("Time,2026-03-02,2026-03-03\n8-9p,1.5,2\n,2026-03-04\n8-9p,1,2\n", "a.csv", "row 4.*no date above"),
    ],
)
def test_a_date_is_never_guessed(text, name, message):
    with pytest.raises(InputError, match=message):
        read(text, name=name)


def test_a_sheet_for_each_day():
    sheet = (["Time", "HH Rating"], [["8-9p", 1.5]])
    book = xlsx_bytes({"3.23.26 Daily": sheet, "3.24.26 Daily": sheet})
    assert dates(read(book, name="March 2026.xlsx")) == ["03-23", "03-24"]


def test_each_section_has_its_own_date():
    text = f"Date: 2026-03-02\n{UNDATED}Date: 2026-03-03\n{UNDATED}2026-03-04\n8-9p,2\nSee 2020-01-01\n"
    assert dates(read(text)) == ["03-02", "03-03", "03-04"]


def test_a_date_on_a_line_of_its_own_counts_for_the_rows_below():
    ratings = read("Date,Time,Rating\n2026-03-02,,\n,8-9p,1\nTue 2026-03-03,,\n,8-9p,2\n")
    assert (dates(ratings), warnings(ratings)) == (["03-02", "03-03"], [])


def test_starts_that_have_their_dates():
    ratings = read("Start,Rating\n2026-03-02 23:45,1\n2026-03-03 00:00,2\n", name="2026-03-09.csv")
    assert periods(ratings) == ["2 23:45-24:00", "2 24:00-24:15"]


@pytest.mark.parametrize(
    "text",
    [
        "Time,2026-03-02,2026-03-03,Average\n8-9p,1.5,2,1.75\n",
        ",Mon 2 Mar 2026,Tue 3 Mar 2026\n8-9p,1.5,2\n",
        ",Mon,Tue\nTime,2026-03-02,2026-03-03\n8-9p,1.5,2\n",
        "Time,Mon,Tue\n,2026-03-02,2026-03-03\n8-9p,1.5,2\n",
        ",2026-03-02,,2026-03-03,\nTime,RTG,SHR,RTG,SHR\n8-9p,1.5,9,2,9\n",
        "Daypart,Dates,03/02/2026,03/03/2026\nDaypart,Time / Metrics,RTG (X.X),RTG (X.X)\nM-Su,8-9p,1.5,2\n",
    ],
)
def test_dates_across(text):
    ratings = read(text)
    assert (periods(ratings), values(ratings)) == (["2 20:00-21:00", "3 20:00-21:00"], [1.5, 2])
    assert (set(ratings.table["station"]), warnings(ratings)) == ({""}, [])


def test_a_single_date_across():
    assert periods(read("Date,2026-03-02\nWeekday,Mon\n20:00~20:15,0.5\n")) == ["2 20:00-20:15"]


def test_dates_across_in_blocks_with_stations_down():
    ratings = read(
        "Station,Time,2026-03-02,2026-03-03,Index\nWAAA,11p-12a,1.5,2,110\n,12a-1a,3,4,90\n"
        "Station,Time,2026-03-09,,\nWBBB,11p-12a,5,,\n"
    )
    assert list(zip(periods(ratings), ratings.table["station"], values(ratings), strict=True)) == [
        ("2 23:00-24:00", "WAAA", 1.5),
        ("2 24:00-25:00", "WAAA", 3),
        ("9 23:00-24:00", "WBBB", 5),
        ("3 23:00-24:00", "WAAA", 2),
        ("3 24:00-25:00", "WAAA", 4),
    ]
    assert warnings(ratings) == ["ratings.csv, row 1, column 5 has no date, and was not read"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Date,Time,Rating\n04/01/2026 - 04/30/2026,8-9p,1\n04/02/2026,8-9p,2",
            ["04-01 to 04-30 1111111", "04-02"],
        ),
        ("Date,Time,Rating\n2026-04-02 - 2026-04-02,8-9p,1", ["04-02"]),
        ("Date,Days,Time,Rating\nApril 2026,Sa Su,8-9p,1", ["04-01 to 04-30 0000011"]),
        ("Date,Daypart,Rating\n2026-04,Prime (M-F 8p-11p),1", ["04-01 to 04-30 1111100"]),
        ("Date,Daypart,Time,Rating\n2026-04,Sat/Sun Women's Sports,1-4p,1", ["04-01 to 04-30 0000011"]),
        # 5am is in the broadcast day before, so Monday to Friday becomes Sunday to Thursday.
        ("Date,Daypart,Time,Rating\n2026-04,M-F 5a-9a,5a-6a,1", ["03-31 to 04-29 1111001"]),
        ("Start Date,End Date,Time,Rating\n2026-04-01,2026-04-30,8-9p,1", ["04-01 to 04-30 1111111"]),
        ("Start Date,End Date,Time,Rating\n2026-04-01,2026-04-02,11p-1a,1", ["04-01"]),
        (
            "Week of 2026-04-06\nDay,Time,Rating\nTue,8-9p,1\nSa-Su,8-9p,2",
            ["04-07", "04-06 to 04-12 0000011"],
        ),
        ("Time,Mar 2026,Apr 2026\n8-9p,1.5,2", ["03-01 to 03-31 1111111", "04-01 to 04-30 1111111"]),
    ],
)
def test_averages_know_their_dates_and_weekdays(text, expected):
    assert dates(read(text)) == expected
