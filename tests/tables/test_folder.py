import pytest

from traffic_opt.api import InputError, Site
from traffic_opt.tables import Column, TableFolder, xlsx_bytes

COLUMNS = [Column("id", required=True)]
NAMES = ("lines", "spots", "separations", "rate-card")


def folder_of(path, files, **options):
    """A text is the one id in a CSV file, a dict holds one by sheet, and bytes are written as they are."""
    for name, content in files.items():
        if isinstance(content, dict):
            content = xlsx_bytes({sheet: (["id"], [[value]]) for sheet, value in content.items()})
        (path / name).parent.mkdir(exist_ok=True)
        (path / name).write_bytes(content if isinstance(content, bytes) else f"id\n{content}\n".encode())
    return TableFolder(path, Site(), NAMES, **options)


def beside_log(path, files, log="tuesday.xml"):
    return folder_of(path, files, log=path / log, workbook="orders", subfolder="orders")


def value(folder, name):
    return folder.table(name, COLUMNS).rows[0].text("id")


@pytest.mark.parametrize("name", ["rate-card.csv", "Rate Card.CSV", "rate_card.csv"])
def test_case_and_punctuation_do_not_count(tmp_path, name):
    assert value(folder_of(tmp_path, {name: "a"}), "rate-card") == "a"


def test_lock_files_and_other_suffixes_are_not_tables(tmp_path):
    files = {"~$lines.xlsx": b"\0", ".lines.csv": "a", "lines.txt": "b"}
    folder = folder_of(tmp_path, files, any_workbook=True)
    assert folder.optional("lines", COLUMNS) is None
    with pytest.raises(InputError, match=r"has no lines\.csv"):
        folder.table("lines", COLUMNS)


def test_any_workbook_counts_only_when_asked(tmp_path):
    assert not folder_of(tmp_path, {"plan.xlsx": {"Lines": "a"}}).has("lines")
    assert value(folder_of(tmp_path, {}, any_workbook=True), "lines") == "a"


@pytest.mark.parametrize("other", ["lines.xlsx", "plan.xlsx"])
def test_two_places_for_one_table_are_refused(tmp_path, other):
    folder = folder_of(tmp_path, {"lines.csv": "a", other: {"lines": "b"}}, any_workbook=True)
    with pytest.raises(InputError, match=f"lines.csv and {other} both hold"):
        folder.find("lines")


def test_a_logs_own_tables_come_first_and_files_before_sheets(tmp_path):
    ranked = {
        "orders/tuesday.lines.csv": "a",
        "tuesday.orders.xlsx": {"lines": "b"},
        "lines.csv": "c",
        "orders.xlsx": {"lines": "d"},
    }
    beside_log(tmp_path, ranked)
    for name, expected in zip(ranked, "abcd", strict=True):
        assert value(beside_log(tmp_path, {}), "lines") == expected
        (tmp_path / name).unlink()


def test_beside_a_log_punctuation_counts(tmp_path):
    assert not beside_log(tmp_path, {"11-1.lines.csv": "a", "_lines.csv": "b"}, "1-11.xml").has("lines")


def test_neither_the_log_nor_other_workbooks_are_opened(tmp_path):
    broken = b"PK\x03\x04 not a workbook"
    folder = beside_log(tmp_path, {"spots.xlsx": broken, "budget.xlsx": broken}, "spots.xlsx")
    assert folder.optional("spots", COLUMNS) is None
    assert folder.unread() == [(tmp_path / "budget.xlsx", None, None, None)]


def test_every_table_is_read_or_named(tmp_path):
    files = {
        "lines.csv": "a",
        "Lines (1).csv": "b",
        "tuesday.separation.csv": "c",
        "orders.xlsx": {"spots": "d", "lines": "e", "notes": "f"},
    }
    folder = beside_log(tmp_path, files)
    assert [value(folder, name) for name in ("lines", "spots")] == ["a", "d"]
    assert folder.read == {
        "lines": (tmp_path / "lines.csv", None),
        "spots": (tmp_path / "orders.xlsx", "spots"),
    }
    assert {(file.name, *rest) for file, *rest in folder.unread()} == {
        ("Lines (1).csv", None, None, "lines"),
        ("tuesday.separation.csv", None, "separations", None),
        ("orders.xlsx", "lines", "lines", None),
        ("orders.xlsx", "notes", None, None),
    }


def test_a_file_taken_for_another_reader_counts_as_read(tmp_path):
    folder = folder_of(tmp_path, {"lines.xml": b"<tv/>"}, suffixes=[".xml"])
    assert folder.take_file("lines") == tmp_path / "lines.xml"
    assert folder.unread() == []


def test_a_missing_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="is not a folder"):
        TableFolder(tmp_path / "nowhere", Site(), NAMES)
