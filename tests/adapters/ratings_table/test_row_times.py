import datetime as dt
import io

import openpyxl
import pytest

from tests.adapters.ratings_table.reading import periods, read, values, warnings
from traffic_opt.api import InputError


def day(*times, heading="time"):
    return f"date,{heading},rating\n" + "".join(f"2026-08-03,{time},1\n" for time in times)


def workbook(rows, *merged):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize("time", ["", "n/a", "TBA", "Medie 2-6", ">>> 20:00 - 22:00", "24 hours", "全日"])
@pytest.mark.parametrize("at", [0, 1, 2])
def test_a_row_without_a_time_is_skipped_with_a_warning(time, at):
    times = ["8-9p", "9-10p"]
    times.insert(at, time)
    ratings = read(day(*times))
    assert periods(ratings) == ["3 20:00-21:00", "3 21:00-22:00"]
    [warning] = warnings(ratings)
    assert warning.startswith(f"ratings.csv, row {at + 2} ") and "has no time" in warning


@pytest.mark.parametrize(("heading", "whole"), [("start,end", "20:00,21:00"), ("start,duration", "20:00,60")])
def test_an_end_or_a_length_is_not_filled_down(heading, whole):
    ratings = read(day(whole, "21:00,", heading=heading))
    assert (periods(ratings), len(warnings(ratings))) == (["3 20:00-21:00"], 1)


def test_a_time_repeats_only_in_merged_cells():
    rows = [["Date", "Time", "Station", "Rating"], ["2026-08-03", "8-9p", "WAAA", 1]]
    rows += [[None, None, station, 2] for station in ("WBBB", "WCCC", "WDDD")]
    ratings = read(workbook(rows, "B2:B3"))
    assert list(ratings.table["station"]) == ["WAAA", "WBBB"]
    assert "row 4 ('WCCC') and 1 more (5) have no time" in warnings(ratings)[0]


def test_a_skipped_row_hands_on_its_labels():
    ratings = read("station,date,time,rating\nWAAA,2026-08-03,8-9p,1\nWBBB,2026-08-04,,2\n,,9-10p,3\n")
    assert (periods(ratings)[1], ratings.table["station"][1]) == ("4 21:00-22:00", "WBBB")


def test_totals_with_a_time_are_no_telecasts():
    titles = ["Total Divas", "Average Joe", "Daily Average", "TOTAL", "Moyenne du soir"]
    text = "date,time,program,rating\n" + "".join(f"2026-08-03,8-9p,{title},1\n" for title in titles)
    ratings = read(text, totals=["moyenne"])
    assert list(ratings.table["program"]) == titles[:2]
    [warning] = warnings(ratings)
    assert "row 4 ('Daily Average') and 1 more (5) have the name of a total" in warning


def test_an_average_with_a_time_is_known_by_its_first_cell():
    ratings = read("note,date,time,rating\n,2026-08-03,8-9p,1\nAverage,,8-11p,2\n")
    assert values(ratings) == [1] and "row 3 ('Average')" in warnings(ratings)[0]


def test_named_totals_are_skipped_quietly():
    assert warnings(read(day("8-9p", "Medie 20-21"), totals=["Medie"])) == []


@pytest.mark.parametrize("time", ["25:61", "8:0O", "13pm-2pm"])
def test_a_mistyped_time_is_refused(time):
    with pytest.raises(InputError, match=r"row 3, column 'time'.*is not a time"):
        read(day("8-9p", time))


@pytest.mark.parametrize(
    "text",
    [
        day("8:00", "8:30"),
        day("8:00-8:30"),
        day("830", "900"),
        day("8:00 PM", "8:30"),
        day("8:00 PM", "08:30"),
        day("11:30", "12:30", "01:30"),
        day("8:00,9:00 PM", heading="start,end"),
        workbook([["date", "time", "rating"], *(["2026-08-03", dt.time(hour), 1] for hour in (11, 12, 1))]),
    ],
    ids=range(8),
)
def test_am_and_pm_are_never_guessed(text):
    with pytest.raises(InputError, match="may be am or pm"):
        read(text)


@pytest.mark.parametrize(
    ("text", "layout", "expected"),
    [
        (day("8:00-9:00", "13:00-14:00"), {}, "3 08:00-09:00"),
        (day("8:00pm-8:30"), {}, "3 20:00-20:30"),
        (day("08:00-09:00"), {}, "3 08:00-09:00"),
        (day("11:00,13:00", heading="start,end"), {}, "3 11:00-13:00"),
        (day("8:00-9:00"), {"earliest_time": "06:00"}, "3 08:00-09:00"),
        (day("12:30-1:00"), {"earliest_time": "06:00"}, "3 12:30-13:00"),
        (day("12:30,1:00", heading="start,end"), {"earliest_time": "18:00"}, "3 24:30-25:00"),
        (day("8:00-9:00", "20:00-21:00"), {"earliest_time": "18:00"}, "3 08:00-09:00"),
    ],
)
def test_what_shows_the_clock(text, layout, expected):
    assert periods(read(text, **layout))[0] == expected


@pytest.mark.parametrize(
    ("title", "dayparts", "expected"),
    [
        (
            "Nielsen Local TV View",
            ["11p-1a", "1a-2a", "3a-2a"],
            ["3 23:00-25:00", "3 25:00-26:00", "3 03:00-26:00"],
        ),
        ("Nielsen Local TV View", ["12a-2a", "6a-9a"], ["3 24:00-26:00", "3 06:00-09:00"]),
        ("Nielsen Local TV View", ["2a-5a", "6a-9a"], None),
        ("Invented", ["1a-5a", "5a-5a"], ["3 25:00-29:00", "3 05:00-29:00"]),
        ("Invented", ["11p-1a", "1a-2a", "6a-9a"], ["3 23:00-25:00", "3 25:00-26:00", "3 06:00-09:00"]),
        ("Invented", ["12a-2a", "6a-9a"], None),
    ],
)
def test_dayparts_in_the_order_of_their_names(title, dayparts, expected):
    text = f"{title}\n" + day(*(f"M-Su {times},{times}" for times in dayparts), heading="daypart,time")
    if expected:
        assert periods(read(text, {"day_start": "03:00"})) == expected
    else:
        with pytest.raises(InputError, match="Set `day_start`"):
            read(text)


def test_minutes_below_quarter_hours_in_numbered_rows():
    text = "1,Timebands,Alpha\n2,20:00 - 20:15,0.5\n3,20:00,0.4\n4,20:01,0.6\n"
    ratings = read(text, name="2026-08-03.csv")
    assert periods(ratings) == ["3 20:00-20:15", "3 20:00-20:01", "3 20:01-20:02"]
    assert values(ratings) == [0.5, 0.4, 0.6]
