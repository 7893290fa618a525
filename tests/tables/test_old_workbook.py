import datetime as dt
import io
import struct
from pathlib import Path

import pytest
import xlwt

from traffic_opt.api import HOUR, SECOND, InputError, Site
from traffic_opt.cli import run
from traffic_opt.pipeline import daily_run
from traffic_opt.tables import Column, TableFolder, find_table, read_book


def saved(book):
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def workbook(rows, name="Sheet"):
    """A cell may be a value with its number format."""
    book = xlwt.Workbook()
    sheet = book.add_sheet(name)
    for line, row in enumerate(rows):
        for at, cell in enumerate(row):
            value, code = cell if isinstance(cell, tuple) else (cell, "General")
            sheet.write(line, at, value, xlwt.easyxf(num_format_str=code))
    return book


def rows_of(data, *names):
    return find_table(read_book(Path("a.xls"), Site(), data), [Column(name) for name in names], Site()).rows


@pytest.mark.parametrize(("from_1904", "serial"), [(False, 46083), (True, 44621)])
def test_number_formats_mean_what_they_do_in_xlsx(from_1904, serial):
    names = ["date", "time", "length", "id", "share", "paid", "name"]
    cells = [(serial, "M/D/YY"), (25.5 / 24, "[h]:mm"), (1 / 48, "h:mm"), (441, "00000"), (0.025, "0.0%")]
    book = workbook([names, [], [*cells, True, "Café 東"]])
    book.dates_1904 = from_1904
    [row] = rows_of(saved(book), *names)
    assert (row.line, row.date("date"), row.time("time")) == (3, dt.date(2026, 3, 2), 25.5 * HOUR)
    assert (row.length("length"), row.id("id"), row.percent("share")) == (30 * SECOND, "00441", 2.5)
    assert (row.yes_no("paid"), row.text("name")) == (True, "Café 東")


def test_merged_cells_hidden_sheets_and_errors():
    book = workbook([["name", "cost"]])
    sheet = book.get_sheet(0)
    sheet.write_merge(1, 2, 0, 0, "Acme")
    sheet.write(1, 1, 5)
    sheet.row(2).set_cell_error(1, "#DIV/0!")
    hidden = book.add_sheet("Draft")
    hidden.write(0, 0, "name")
    hidden.write(0, 1, "cost")
    hidden.visibility = 1
    first, second = rows_of(saved(book), "name", "cost")
    assert (first.number("cost"), second.text("name")) == (5, "Acme")
    with pytest.raises(InputError, match=r"sheet 'Sheet', row 3, column 'cost'.*formula with no result"):
        second.number("cost")


def test_bare_records_of_the_earliest_versions():
    def record(kind, body):
        return struct.pack("<HH", kind, len(body)) + body

    label = record(4, struct.pack("<HH3xB", 0, 0, 4) + b"cost")
    number = record(3, struct.pack("<HH3xd", 1, 0, 7.5))
    [row] = rows_of(record(9, struct.pack("<HH", 2, 16)) + label + number + record(10, b""), "cost")
    assert row.number("cost") == 7.5


def with_a_ring(data):
    """The workbook as a small stream whose first sector is followed by itself."""
    damaged = bytearray(data)
    entry = data.index("Workbook".encode("utf-16-le"))
    [chains] = struct.unpack_from("<i", data, 76)
    struct.pack_into("<ii", damaged, entry + 116, 0, 64)  # where the workbook starts, and its size
    struct.pack_into("<ii", damaged, entry - 128 + 116, 0, 512)  # sector 0 holds the small streams
    struct.pack_into("<i", damaged, 512 * (chains + 1), -2)  # and nothing follows it
    struct.pack_into("<ii", damaged, 60, 7, 1)  # sector 7, which is all zeros, holds their chains
    return bytes(damaged)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data[:700], "is damaged"),
        (with_a_ring, "form a ring"),
        (lambda data: data[:512] + "EncryptedPackage".encode("utf-16-le"), "has a password"),
        (lambda _: b"\r\n<html><table>", "is a web page"),
    ],
)
def test_refusals(spoil, message):
    with pytest.raises(InputError, match=message):
        rows_of(spoil(saved(workbook([["name"], ["Acme"]]))), "name")


def test_a_folder_reads_an_old_workbook_unless_it_was_saved_anew(tmp_path):
    def deals():
        folder = TableFolder(tmp_path, Site(), ["deals"], workbook="orders")
        [row] = folder.table("deals", [Column("name")])
        return row.text("name"), [unread.file.name for unread in folder.unread()]

    workbook([["name"], ["In a sheet"]], "deals").save(tmp_path / "orders.xls")
    assert deals() == ("In a sheet", [])
    (tmp_path / "orders.xls").rename(tmp_path / "deals.xls")
    assert deals() == ("In a sheet", [])
    (tmp_path / "deals.csv").write_text("name\nSaved anew\n")
    assert deals() == ("Saved anew", ["deals.xls"])


def test_a_log_is_checked_but_refused_before_a_search(tmp_path, capsys, monkeypatch):
    log, out = tmp_path / "log.xls", tmp_path / "better.xls"
    header = ["Date", "Time", "Length", "Advertiser", "Channel"]
    workbook([header, ["2026-03-02", "20:00:00", 30, "Acme", "WAAA"]]).save(log)
    run(["check", str(log)])
    assert "WAAA, 2026-03-02: 1 paid spot" in capsys.readouterr().out
    monkeypatch.setattr(daily_run, "optimize", lambda *_, **__: pytest.fail("the search began"))
    assert run(["optimize", str(log), "--out", str(out)]) == 2
    assert "not written back" in " ".join(capsys.readouterr().err.split())
    assert not out.exists()
