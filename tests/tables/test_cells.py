import datetime as dt
import math
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from traffic_opt.api import DAY, HOUR, MINUTE, SECOND, InputError, Site, format_clock
from traffic_opt.tables import Column, Sheet, Table, normal_demo
from traffic_opt.tables.grid import HoursAndMinutes, Percentage, Serial
from traffic_opt.tables.times import parse_time_range

GETTERS = (
    "text",
    "id",
    "number",
    "percent",
    "yes_no",
    "length",
    "time",
    "time_range",
    "date",
    "weekdays",
    "names",
)
fuzz = settings(derandomize=True, deadline=None, database=None, max_examples=400)


def read(getter, *cells, **site):
    """The first of a column's cells."""
    sheet = Sheet(Path("t.xlsx"), "S", [["x"], *([cell] for cell in cells)], list(range(1, len(cells) + 2)))
    return getattr(Table(sheet, [Column("x")], Site(**site)).rows[0], getter)("x")


SPELLINGS = [
    (
        "number",
        4200,
        ["$4,200.00", "$4,200", "4.200,00 €", "4\u202f200", "4'200", "4.200E+03", "٤٢٠٠", 4200.0],
    ),
    ("number", -0.125, ["-0,125", "(0.125)", "−.125", "-$0.125"]),
    ("percent", 2.5, ["2.5%", "2,5 %", "2.5", Percentage(0.025)]),
    ("length", 30 * SECOND, ["30", ":30", "0:30", "00:00:30", "30s", "3.0E+01", "0.000347222", 30.0]),
    ("length", 30 * SECOND, [Serial(30 / 86400), HoursAndMinutes(30 / 1440)]),
    ("length", 90 * SECOND, [":90", "1:30", "1.5 min"]),
    ("time", 20 * HOUR, ["8p", "8:00 PM", "8 p.m.", "800P", "2000", "20.00", "20h00", "0.833333"]),
    ("time", 20 * HOUR, [Serial(46245 + 5 / 6), "2026-08-11 20:00:00", "20:00:00.000"]),
    ("time", 25 * HOUR + 30 * MINUTE, ["25:30", "1:30 XM", Serial(1.0625), "1.0625", "1/1/1900 1:30 AM"]),
    ("time", 0, ["12a", "12:00 AM", "midnight", "0000", Serial(0)]),
    ("time_range", (20 * HOUR, 23 * HOUR), ["8-11p", "8:00pm - 11:00 pm", "20:00–23:00"]),
    ("time_range", (11 * HOUR, 13 * HOUR), ["11-1p"]),
    ("date", dt.date(2026, 8, 25), ["2026-08-25", "8/25/26", "25.08.2026", "25-Aug-26", "20260825", "46259"]),
    ("date", dt.date(2026, 8, 25), [Serial(46259), "Tuesday, August 25, 2026", "8/25/2026 12:00:00 AM"]),
    ("weekdays", {0, 1, 2, 3, 4}, ["M-F", "Mon - Fri", "MTWTF--", "1111100", "weekdays", "MTuWThF", "MTWTF"]),
    ("weekdays", {4, 5, 6, 0}, ["Fri-Mon", "Mo, Fr, Sa & Su"]),
    ("yes_no", False, ["No", "FALSE", 0.0]),
    ("id", "007", [" 007", '="007"', "\u200e007"]),
    ("id", "4410", [4410.0]),
    ("names", ("A, B", "C"), ["A, B; C;", "A, B\nC"]),
]


@pytest.mark.parametrize(("getter", "value", "cells"), SPELLINGS)
def test_spellings(getter, value, cells):
    assert [read(getter, cell) for cell in cells] == [value] * len(cells)


@pytest.mark.parametrize(
    ("getter", "cells"),
    [
        ("number", ["nan", "inf", "1e999", "1,23,4", "5%", "1_000", "1 2", Serial(46000)]),
        ("time", ["8", "13p", "20:60", "0.25", "49:00", "46245", "20:00:00+02:00"]),
        ("length", ["-30", "1:75", "00:00:30:15"]),
        ("date", ["2026-02-30", "13/13/2026", "12"]),
        ("weekdays", ["T", "S", "Mon-", "12345"]),
        ("id", ["1.23457E+11", 1e17, Serial(46000)]),
        ("text", ["#REF!"]),
    ],
)
def test_refusals_name_the_cell(getter, cells):
    for cell in cells:
        with pytest.raises(InputError, match=r"t\.xlsx, sheet 'S', row 2, column 'x': '.+' "):
            read(getter, cell)


def test_the_column_settles_first_then_the_site_and_else_nothing():
    assert read("number", "1,234", "2,5", decimal_mark=".") == 1.234
    assert read("number", "1,234", decimal_mark=".") == 1234
    assert read("date", "03/04/2026", "13/04/2026", date_order="month-first") == dt.date(2026, 4, 3)
    assert read("date", "03/04/2026", date_order="month-first") == dt.date(2026, 3, 4)
    assert read("time", "0.25", "0.833333") == 6 * HOUR
    assert read("time", "0.25", "20.00") == 25 * MINUTE
    for getter, cells, message in (
        ("number", ["1.234", "7"], "decimal_mark"),
        ("date", ["03/04/2026"], "date_order"),
        ("date", ["03/04/2026", "13/04/2026", "04/13/2026"], "has both"),
    ):
        with pytest.raises(InputError, match=message):
            read(getter, *cells)


def test_demos():
    spellings = {
        "P18-49": ["P18-49", "A18-49", "Adults 18-49", "persons 18 – 49", "A1849"],
        "F25-54": ["W25-54", "F25-54", "WO 25-54", "Women 25 to 54"],
        "M18+": ["M18+", "Men 18-99"],
        "P2+": ["P2+"],
        "HH": ["hh", "TV Households"],
        "Golfers 18+": ["Golfers 18+"],
    }
    for demo, texts in spellings.items():
        assert {normal_demo(text) for text in texts} == {demo}


PIECES = [*"0123456789:.,-/ $%()+eap²٣", "00", "12", "2026", "pm", "aug", "mon", "e308", "min", "9" * 30]
NUMBERS = st.builds(lambda kind, x: kind(x), st.sampled_from([float, Serial, Percentage]), st.floats())


@fuzz
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=8).map("".join) | NUMBERS)
def test_any_cell_is_read_or_refused(cell):
    for getter in GETTERS:
        with suppress(InputError):
            value = read(getter, cell)
            assert not isinstance(value, float) or math.isfinite(value)
    assert normal_demo(normal_demo(str(cell))) == normal_demo(str(cell))


@fuzz
@given(st.integers(0, 2 * DAY // SECOND - 1), st.integers(0, 10**12))
def test_what_a_spreadsheet_prints_reads_back(seconds, cents):
    for cell in (format_clock(seconds * SECOND), Serial(seconds / 86400), f"{seconds / 86400:.6f}"):
        assert read("time", cell) == seconds * SECOND
    money = f"{cents / 100:,.2f}"
    assert read("number", money) == read("number", money.translate(str.maketrans(".,", ",."))) == cents / 100


@pytest.mark.parametrize(
    "text", ["730-8p", "07:30-08:00 PM", "7.30-8pm", "0730-0800p", "730p-8", "7:30p-8:00"]
)
def test_a_range_with_one_am_or_pm_is_the_shorter_one(text):
    assert [format_clock(time) for time in parse_time_range(text)] == ["19:30:00", "20:00:00"]
