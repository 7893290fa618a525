"""Opening a table file, whatever its name says that it is."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path

from traffic_opt.base.errors import InputError
from traffic_opt.base.files import read_file
from traffic_opt.settings.site import Site
from traffic_opt.tables.delimited import read_delimited
from traffic_opt.tables.grid import Book, Warn, log_warning
from traffic_opt.tables.header import Column
from traffic_opt.tables.records import Table

# Excel 95 to 2003 wrap a workbook in a container. Some report writers still give Excel 4's bare records.
_OLD_WORKBOOK = re.compile(rb"\xd0\xcf\x11\xe0|\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00")


def is_old_workbook(data: bytes) -> bool:
    return bool(_OLD_WORKBOOK.match(data))


def read_book(file: Path, site: Site, data: bytes | None = None, *, warn: Warn = log_warning) -> Book:
    """The sheets of a CSV file or a workbook. With `data`, `file` is only the name for messages."""
    data = read_file(file) if data is None else data
    if data.startswith(b"PK\x03\x04"):
        from traffic_opt.tables.workbook import read_workbook

        return read_workbook(data, file)
    if is_old_workbook(data):
        from traffic_opt.tables.old_workbook import read_old_workbook

        return read_old_workbook(data, file)
    if file.suffix.lower() == ".xls" and data[:1024].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        cause = "it is a web page or XML under the name of a workbook"
        raise InputError(file, None, f"{cause}. Open it in a spreadsheet, and save it as xlsx.")
    return read_delimited(data, file, site.encoding, warn)


def find_table(book: Book, columns: Sequence[Column], site: Site, *, blanks: Collection[str] = ()) -> Table:
    """The visible sheet whose header names the most of these columns. A tie is refused."""
    tables: list[Table] = []
    faults: list[InputError] = []
    for sheet in book.sheets:
        if sheet.rows and not sheet.hidden:
            try:
                tables.append(Table(sheet, columns, site, blanks=blanks))
            except InputError as fault:
                faults.append(fault)
    if not tables:
        raise faults[0] if faults else InputError(book.file, None, "it is empty")
    best, *rest = sorted(tables, key=lambda table: -len(table.columns))
    if rest and len(rest[0].columns) == len(best.columns):
        both = f"{best.sheet.name!r} and {rest[0].sheet.name!r}"
        raise InputError(book.file, None, f"the sheets {both} both hold such a table. Keep one of them.")
    return best
