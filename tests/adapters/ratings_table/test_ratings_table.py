import pytest

from tests.adapters.ratings_table.reading import FIXTURES, periods, read, values
from tests.builders import SHARED, needs_shared
from traffic_opt.api import InputError
from traffic_opt.tables import xlsx_bytes


def test_long_form_keeps_missing_apart_from_zero():
    ratings = read(FIXTURES / "long.csv")
    assert (ratings.unit, ratings.demos, values(ratings)) == ("rating", ("P18-49",), [1.5, None, 0.25, 0])
    assert periods(ratings) == ["24 23:30-23:45", "24 23:45-24:00", "24 24:00-24:15", "25 23:30-23:45"]
    assert set(ratings.table["universe"]) == {200_000}


def test_three_header_rows():
    ratings = read(FIXTURES / "three-header-rows.csv")
    assert values(ratings) == [4.1, 4.3, 2.2, None, 3.0, 3.1]
    assert ratings.table[["station", "demo", "program", "stream"]][::2].to_numpy().tolist() == [
        ["WAAA", "HH", "Quiz Night", "Live+SD"],
        ["WAAA", "F25-54", "", "Live+SD"],
        ["WBBB", "HH", "", "Live+SD"],
    ]


def test_labels_in_the_top_header_row():
    ratings = read("Date,Time,P2+,,M18+,\n,,Rtg,IMP,Rtg,IMP\n2026-08-03,8-9p,1,500,2,300\n")
    assert (ratings.unit, ratings.demos, values(ratings)) == ("impressions", ("M18+", "P2+"), [500, 300])


def test_national_report_in_thousands():
    ratings = read(FIXTURES / "national.csv")
    assert (ratings.unit, values(ratings)) == ("impressions", [1_204_000, 930_000, 610_000, None])
    assert periods(ratings)[:2] == ["3 23:30-24:00", "3 24:00-24:30"]
    assert ratings.table.loc[0, ["station", "stream", "demo"]].tolist() == ["ACME", "C3", "P18-49"]
    assert values(read(FIXTURES / "national.csv", unit="rating")) == [0.9, 0.7, 0.5, None]


def test_a_column_per_station_by_minute():
    ratings = read(",Dates,Timebands,אחת,שתיים\n1,25/11/2024,25:58,0.5,1\n2,25/11/2024,25:59,0.6,2\n")
    assert list(ratings.table["station"]) == ["אחת", "אחת", "שתיים", "שתיים"]
    assert periods(ratings)[:2] == ["25 25:58-25:59", "25 25:59-26:00"]


def test_a_column_map_in_another_language():
    ratings = read(
        "Tag;Uhrzeit;Dauer;Sendung;Frauen;Spitze\n25.08.2026;20:15;90;Krimi;12,5;99\n",
        columns={"date": "Tag", "start": "Uhrzeit", "length": "Dauer", "program": "Sendung"},
        demos={"Frauen": "Women 14-49"},
        unit="thousands",
    )
    assert (ratings.demos, values(ratings), periods(ratings)) == (("F14-49",), [12_500], ["25 20:15-21:45"])


def test_a_sheet_for_each_stream():
    sheet = (["Date", "Time", "HH Rating"], [["2026-08-03", "8-9p", 1.5]])
    ratings = read(xlsx_bytes({"Notes": (["Invented"], []), "Live+7 Days": sheet, "C3": sheet}))
    assert list(ratings.table["stream"]) == ["Live+7", "C3"]


@pytest.mark.parametrize(
    ("times", "layout", "expected"),
    [
        (["01:00", "02:00", "07:00", "08:00"], {}, "2 25:00-26:00"),  # calendar dates
        (["22:00", "23:00", "00:00", "01:00"], {}, "3 22:00-23:00"),
        (["05:00", "06:00", "28:00"], {}, "2 29:00-30:00"),  # the file's day starts before the site's
        (["01:00", "02:00"], {"day_start": "05:00"}, "3 25:00-26:00"),
        (["20:00-20:14", "20:15-20:29"], {}, "3 20:00-20:15"),
        (["20:00:00-20:29:59"], {}, "3 20:00-20:30"),
        (["20:00"], {"minutes": 5}, "3 20:00-20:05"),
    ],
)
def test_periods(times, layout, expected):
    text = "date,time,rating\n" + "".join(f"2026-08-03,{time},1\n" for time in times)
    assert periods(read(text, **layout))[0] == expected


def test_a_telecast_lasts_until_the_next():
    text = "date,time,program,rating\n2026-08-03,20:00,A,1\n2026-08-03,20:30,B,1\n2026-08-03,22:00,C,1\n"
    assert periods(read(text))[:2] == ["3 20:00-20:30", "3 20:30-22:00"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("a,b\n1,2\n", "Map the columns"),
        ("date,time,rating\n", "no ratings under"),
        ("date,time,rating\n2026-08-03,8-9p,high\n", "row 2, column 'rating': 'high' is not a number"),
        ("date,time,rating\n2026-08-03,8-9p,120\n", "from 0 to 100"),
        ("date,time,rating\n2026-08-03,soon,1\n", "is not a time"),
        ("date,time,rating\n03/04/2026,8-9p,1\n", "day or the month first"),
        ("date,time,rating\n2026-08-03,20:00,1\n", "how long each lasts"),
        ("date,time,P2+\n2026-08-03,8-9p,450\n", "what the values count"),
        ("date,time,rating,rtg\n2026-08-03,8-9p,1,2\n", "the same audience"),
        ("date,time,tvr\n2026-08-03,9-10p,1\n2026-08-03,1-2a,1\n2026-08-03,10-11p,1\n", "not in order"),
    ],
)
def test_bad_input(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_layout_that_does_not_fit_its_file_is_refused():
    with pytest.raises(InputError, match="'Tag'"):
        read(FIXTURES / "long.csv", files="*.csv", columns={"date": "Tag"})


@needs_shared
def test_local_tv_view_workbook():
    column = read(SHARED / "data/nielsen-layout/local-quarter-hours.xlsx").table["value"]
    assert (len(column), column.isna().sum(), round(column.sum(), 4)) == (608, 8, 336.8473)


def test_an_empty_row_inside_the_header():
    text = (FIXTURES / "three-header-rows.csv").read_text()
    assert read(text.replace("Dates,", ",,,\nDates,")).table.equals(read(text).table)
