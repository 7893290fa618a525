import csv

import pytest

from tests.adapters.orders.day import applied, day
from tests.builders import FIXTURES
from traffic_opt.api import InputError, OrderTable, Site
from traffic_opt.tables import xlsx_bytes
from traffic_opt_adapters.orders import Settings


def cpm(value):
    return f"deal,contract,cpm\nD,4502,{value}\n"


def test_no_order_files_is_no_answer(tmp_path):
    assert applied(tmp_path) is None


def test_a_traffic_day_is_whole_and_says_which_tables_it_left(tmp_path):
    whole = day().replace(format="traffic-day/1")
    assert applied(tmp_path, whole, avails=cpm(1), **{"monday.deals": cpm(1)}) is None
    result = applied(tmp_path, whole, deals=cpm(1), **{"tuesday.spots": "spot,locked\nA1,yes\n"})
    (finding,) = result.findings
    assert result.replace(findings=()) == whole
    assert finding.kind == "warning"
    assert finding.message.startswith("Not read: deals.csv, tuesday.spots.csv. ")


def test_a_log_is_not_its_own_order_file(tmp_path):
    assert applied(tmp_path, name="spots.csv", spots="time,title\n") is None


def test_one_workbook_gives_what_the_csv_files_give(tmp_path):
    sheets = {}
    for file in (FIXTURES / "orders").glob("*.csv"):
        header, *rows = csv.reader(file.read_text(encoding="utf-8").splitlines())
        sheets[file.stem.title()] = (header, rows)
    (tmp_path / "Orders.XLSX").write_bytes(xlsx_bytes(sheets))
    from_sheets, from_files = applied(tmp_path), applied(FIXTURES / "orders")
    assert from_sheets.replace(order_tables=(), findings=()) == from_files.replace(
        order_tables=(), findings=()
    )
    assert str(from_sheets.order_tables[0]) == "Orders.XLSX (sheet Deals)"


def test_the_logs_own_file_wins_even_from_the_orders_folder(tmp_path):
    (tmp_path / "orders").mkdir()
    (tmp_path / "orders" / "tuesday.deals.csv").write_text(cpm(2))
    (tmp_path / "monday.deals.csv").write_text(cpm(3))
    assert applied(tmp_path, deals=cpm(1)).deals[0].cpm == 2
    assert applied(tmp_path).order_tables[-1] == OrderTable(table="deals", file="orders/tuesday.deals.csv")
    assert applied(tmp_path, name="friday.xml").deals[0].cpm == 1


def test_two_files_of_one_rank_are_refused(tmp_path):
    (tmp_path / "deals.xlsx").write_bytes(xlsx_bytes({"a": (["deal"], [])}))
    with pytest.raises(InputError, match="Keep one"):
        applied(tmp_path, deals=cpm(1))


def test_the_folder_setting_counts_from_the_site(tmp_path):
    site = Site(folder=FIXTURES)
    assert len(applied(tmp_path, site=site, settings=Settings(folder="orders"), deals=cpm(1)).deals) == 3
    with pytest.raises(InputError, match="there is no folder"):
        applied(tmp_path, site=site, settings=Settings(folder="odrers"))


def test_a_misspelt_column_is_pointed_out(tmp_path):
    (column,) = applied(tmp_path, lines="contract,positon\n4502,first\n").findings
    assert "Did you mean 'position'" in column.message
