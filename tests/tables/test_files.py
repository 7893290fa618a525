import datetime as dt
import io
import random
import zipfile
from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from tests.builders import SHARED, needs_shared
from traffic_opt.api import HOUR, InputError, Site
from traffic_opt.tables import Column, csv_bytes, find_table, read_book, xlsx_bytes

COLUMNS = [Column("name", required=True), Column("unit_rate", ["cost"])]
SHEET = "xl/worksheets/sheet1.xml"


def table(data, columns=COLUMNS, **site):
    return find_table(read_book(Path("t"), Site(**site), data), columns, Site(**site))


def edited(old, new):
    """A small workbook with one change in its sheet's XML."""
    source, out = zipfile.ZipFile(io.BytesIO(xlsx_bytes({"S": (["name", "cost"], [["a", 7]])}))), io.BytesIO()
    assert old in source.read(SHEET)
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if name == SHEET else source.read(name))
    return out.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("delimiter", ";\t|")
def test_text_as_people_save_it(encoding, delimiter):
    text = 'Rates, August\r\n\r\n NAME ;Unit Rate\r\n"Café\nOlé";1,5\r\n;\r\nb;2,25\r\n'.replace(
        ";", delimiter
    )
    data = text.encode(encoding)
    rows = [(row.line, row.text("name"), row.number("unit_rate")) for row in table(data, encoding="cp1252")]
    assert rows == [(4, "Café\nOlé", 1.5), (7, "b", 2.25)]
    found = read_book(Path("t"), Site(encoding="cp1252"), data).text_format
    assert (found.mark + text.encode(found.encoding), found.delimiter) == (data, delimiter)


REFUSED = {
    "`encoding`.*Êàôå": "name\nКафе".encode("cp1251"),
    "row 2: a quotation mark": b'name,cost\n"a,1\nb,2\n',
    "row 2: the row has 3 cells": b"name,cost\na,$4,200.00\n",
    "no column 'name'. Is it 'nane'": b"nane,cost\na,1\n",
    "both give 'unit_rate'": b"name,cost,unit rate\n",
    "is empty": b"",
    "old .xls": b"\xd0\xcf\x11\xe0",
    "damaged": b"PK\x03\x04",
    "limit of 1,048,576 rows": b"\n" * 2**21,
    "limit of 16,384 columns": b"a," * 2**14,
    "limit of 131,072 characters": b"a" * (2**17 + 1),
    "limit of 10,000,000 cells": b"," * (10**7 + 1),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(message):
    with pytest.raises(InputError, match=message):
        table(REFUSED[message])


@pytest.mark.parametrize(
    ("old", "new", "size", "message"),
    [
        (b"<sheetData>", b" ", 20 * 2**20, "inflates past"),
        (b"<sheetData>", b"<a>", 100, "nesting"),
        (b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet', 1, "document type"),
        (b"<v>7</v>", b"<f>1+1</f>", 1, "formula with no result"),
    ],
)
def test_workbook_guards(old, new, size, message):
    with pytest.raises(InputError, match=message):
        table(edited(old, new * size)).rows[0].number("unit_rate")


def test_a_huge_merged_range_costs_nothing():
    merged = b'</sheetData><mergeCells><mergeCell ref="C1:XFD1048576"/></mergeCells>'
    assert table(edited(b"</sheetData>", merged)).rows[0].number("unit_rate") == 7


def test_a_damaged_workbook_is_read_or_refused():
    data, rng = xlsx_bytes({"S": (["name"], [["a"]])}), random.Random(1)
    for _ in range(300):
        at = rng.randrange(len(data))
        with suppress(InputError):
            assert [row.text("name") for row in table(data[:at] + rng.randbytes(1) + data[at + 1 :])] == ["a"]


@pytest.mark.parametrize("from_1904", [False, True])
def test_typed_and_merged_cells(from_1904):
    book, out = openpyxl.Workbook(), io.BytesIO()
    if from_1904:
        book.epoch = MAC_EPOCH
    book.active.append(["id", "day", "at", "share"])
    book.active.append([7, dt.date(2026, 3, 4), dt.timedelta(hours=25), 0.025])
    book.active.append([None, None, dt.time(20)])
    book.active["A2"].number_format, book.active["D2"].number_format = "000", "0.0%"
    book.active.merge_cells("A2:A3")
    book.save(out)
    columns = [Column("id"), Column("day", fill_down=True), Column("at"), Column("share")]
    assert [
        (r.id("id"), r.date("day"), r.time("at"), r.percent("share")) for r in table(out.getvalue(), columns)
    ] == [
        ("007", dt.date(2026, 3, 4), 25 * HOUR, 2.5),
        ("007", dt.date(2026, 3, 4), 20 * HOUR, None),
    ]


@pytest.mark.parametrize("write", [csv_bytes, lambda *sheet: xlsx_bytes({"a/b": sheet})])
def test_what_is_written_reads_back(write):
    rows = [["=1+1", -2], ["@שלום", 1.234], ['a, "b"', None]]
    assert [[r.text("name"), r.number("unit_rate")] for r in table(write(["name", "cost"], rows))] == rows


def test_text_never_becomes_a_formula():
    assert csv_bytes(["=a"], [[" +1"], [-1]]).decode("utf-8-sig").split("\r\n") == ["'=a", "' +1", "-1", ""]
    sheet = openpyxl.load_workbook(io.BytesIO(xlsx_bytes({"S": (["=a"], [["=1\x07"], [-1]])}))).active
    assert [cell.data_type for (cell,) in sheet] == ["s", "s", "n"]


@needs_shared
def test_the_nielsen_layout():
    data = (SHARED / "data/nielsen-layout/local-quarter-hours.xlsx").read_bytes()
    found = table(data, [Column("time"), Column("dates"), Column("rating", ["RTG % (X.X)"], required=True)])
    ratings = [row.number("rating") for row in found if row.time_range("time")]
    assert (len(ratings), ratings.count(None)) == (608, 8)
    assert sum(filter(None, ratings)) == pytest.approx(336.8473, abs=1e-4)
