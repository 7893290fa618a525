import os

import pytest

from tests.adapters.orders.station import EVENING, LOG, MORNING, assumed, messages, reach, read
from traffic_opt import report
from traffic_opt.api import InputError
from traffic_opt.cli import run
from traffic_opt.tables import xlsx_bytes

LINES = "contract,window\n100,7p-8p\n"
SHEET = (["contract", "window"], [["100", "7p-8p"]])


@pytest.mark.parametrize(
    "name", ["lines.tsv", "lines.txt", "LINES.CSV", "log.lines.csv", "Orders/lines.csv", "lines .csv"]
)
def test_files_that_are_read(tmp_path, name):
    log = read(tmp_path, {name: LINES})
    assert (reach(log), messages(log)) == ({EVENING}, [])
    assert name in [table.file for table in log.order_tables]


@pytest.mark.parametrize("name", ["lines.xlsm", "orders.xlsm", "log.orders.xlsx"])
def test_workbooks_that_are_read(tmp_path, name):
    assert reach(read(tmp_path, {name: xlsx_bytes({"Lines": SHEET})})) == {EVENING}


NEAR = (
    "line.csv, Lines (1).csv, lines(2).csv, Copy of lines.csv, lines - Copy.csv, lines copy 2.csv, "
    "lines.csv.csv, lines.csv.txt, lines.ods, lines.numbers, lines.pdf, lines.cvs, lines, lnies.csv, "
    "lins.csv, liness.csv, order lines.csv, Order_Lines.csv, orderlines.csv, contract-lines.csv, "
    "lines_v2.csv, lines final.csv, lines 2026-12-22.csv, new lines.csv, log_lines.csv, log lines.csv, "
    "lines.log.csv, log.line.csv, log.lines, log.csv.lines.csv, orders.csv, order.csv, Orders (1).xlsx, "
    "separation.csv, seperations.csv, pair.csv, bins.csv, bni.csv, spot.csv, programmes.csv, deal.csv, "
    "Deals (1).csv, audience.csv, copy (1).csv, orders/Lines (1).csv, order/lines.csv, "
    "Order Files/lines.csv, odrers/lines.csv, lg.lines.csv, 2026-12-22.lines.csv, 1222.lines.csv"
)


@pytest.mark.parametrize("name", NEAR.split(", "))
def test_a_file_that_is_named_nearly_as_a_table_stops_the_run(tmp_path, name):
    with pytest.raises(InputError, match="was not read, but is named like") as error:
        read(tmp_path, {name: LINES})
    assert error.value.file == str(tmp_path / name)


@pytest.mark.parametrize(
    ("files", "sheet"),
    [
        ({"orders.xlsx": {"line": SHEET}}, "line"),
        ({"orders.xlsx": {"lines": SHEET, "lines (2)": SHEET}}, "lines (2)"),
        ({"orders.xlsx": {"lines": SHEET}, "lines.xlsx": {"a": SHEET}}, "lines"),
        ({"December.xlsx": {"Lines": SHEET}}, "Lines"),
        ({"pairs.xlsx": {"pairs": (["kind"], []), "lines": (["window"], [["7p-8p"]])}}, "lines"),
    ],
)
def test_so_does_a_sheet(tmp_path, files, sheet):
    with pytest.raises(InputError, match="was not read") as error:
        read(tmp_path, {name: xlsx_bytes(sheets) for name, sheets in files.items()})
    assert error.value.place == f"sheet {sheet!r}"


def test_the_logs_own_workbook_is_no_place_for_orders(tmp_path):
    header, *rows = (line.split(",") for line in LOG.splitlines())
    files = {"log.csv": None, "log.xlsx": xlsx_bytes({"Spots": (header, rows), "Rules": SHEET})}
    assert "not 'Rules'" in messages(read(tmp_path, files, "log.xlsx"))[0]
    with pytest.raises(InputError, match="sheet 'Lines'"):
        read(
            tmp_path, files | {"log.xlsx": xlsx_bytes({"Spots": (header, rows), "Lines": SHEET})}, "log.xlsx"
        )


def test_any_other_table_is_named_in_one_warning_unless_the_site_ignores_it(tmp_path):
    files = {"restrictions.csv": LINES, "orders/avails.ods": "", "orders.xlsx": xlsx_bytes({"Notes": SHEET})}
    assert messages(read(tmp_path, files)) == [
        "Not read: orders.xlsx (sheet Notes), avails.ods, restrictions.csv."
    ]
    ignore = ["restrictions.*", "*.ODS", "notes", "lines (*"]
    assert messages(read(tmp_path, {"Lines (1).csv": LINES}, plugins={"orders": {"ignore": ignore}})) == []


def test_other_logs_their_orders_and_our_own_outputs_need_no_warning(tmp_path, monkeypatch):
    files = {
        "kinv-1222.csv": LOG,
        "kinv-1223.csv": "",
        "spots new.csv": LOG,
        "README.txt": "Read me, please.",
    }
    files |= dict.fromkeys(["kinv-1221.lines.csv", "kinv-1224.spot.csv", "monday.lines.csv"], LINES)
    files |= {"wxyz-1222.lines.csv": LINES, "~$lines.xlsx": "", "lines.csv.bak": LINES}
    read(tmp_path, files, "kinv-1222.csv")
    monkeypatch.chdir(tmp_path)
    for suffix in report.SUFFIXES:
        options = ["--out", "out.csv", "--report", f"moves{suffix}", "--work-limit", "10"]
        assert run(["optimize", "kinv-1222.csv", *options]) == 0
    assert messages(read(tmp_path, {}, "kinv-1222.csv")) == []


@pytest.mark.parametrize("prefix", ["kinv_2026_12_22", "2026-12-22", "20261222", "12-22-2026"])
def test_a_prefix_that_nearly_names_this_log_stops_the_run(tmp_path, prefix):
    with pytest.raises(InputError, match="named like 'lines'"):
        read(tmp_path, {"kinv-2026-12-22.csv": LOG, f"{prefix}.lines.csv": LINES}, "kinv-2026-12-22.csv")


def test_a_log_that_is_exported_again_is_told_of_the_files_under_its_old_name(tmp_path):
    log = read(tmp_path, {"log-2.csv": LOG, "log.lines.csv": LINES, "lgo-2.spots.csv": ""}, "log-2.csv")
    assert messages(log) == ["Not read: lgo-2.spots.csv, log.lines.csv."]


@pytest.mark.parametrize("stem", ["lines", "orders", "log.lines"])
def test_an_old_workbook_may_stay_beside_its_saved_copy_until_it_is_exported_again(tmp_path, stem):
    old = tmp_path / f"{stem}.xls"
    old.write_bytes(b"never opened")
    os.utime(old, (1e9, 1e9))
    log = read(tmp_path, {f"{stem}.xlsx": xlsx_bytes({"Lines": SHEET})})
    assert (reach(log), messages(log)) == ({EVENING}, [])
    assert assumed(log)[0].startswith(f"{old.name} was not read")
    os.utime(old, (4e9, 4e9))
    assert "is newer than" in messages(read(tmp_path, {}))[0]


@pytest.mark.parametrize("name", ["Tuesday.lines.csv", "lines.xml", "log.lines.json"])
def test_a_table_under_this_weekday_or_in_another_format_is_named(tmp_path, name):
    assert messages(read(tmp_path, {name: LINES, "2026-12-23.lines.csv": LINES})) == [f"Not read: {name}."]


def test_a_table_beside_the_log_is_named_when_the_orders_are_elsewhere(tmp_path):
    log = read(tmp_path, {"kept/lines.csv": LINES}, plugins={"orders": {"folder": "kept"}})
    assert [text.split(",")[0] for text in messages(log)] == ["audiences.csv", "deals.csv"]


def test_the_logs_own_table_changes_only_what_it_says(tmp_path):
    log = read(tmp_path, {"lines.csv": LINES, "log.lines.csv": "contract,category\n100,Autos\n"})
    assert (reach(log), log.spot_by_id["S1"].category, messages(log)) == ({EVENING}, "Autos", [])
    assert reach(read(tmp_path, {"log.lines.csv": "contract,window\n100,9a-10a\n"})) == {MORNING}
