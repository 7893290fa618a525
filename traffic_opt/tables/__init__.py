"""The one reader and writer of CSV and xlsx tables. Public, like `traffic_opt.api`."""

from traffic_opt.model.demos import is_demo, normal_demo
from traffic_opt.tables.dates import parse_weekdays
from traffic_opt.tables.documents import parse_json, parse_xml
from traffic_opt.tables.folder import TableFolder
from traffic_opt.tables.folder_names import misspelling_of, word_key
from traffic_opt.tables.grid import Book, Cell, Sheet, log_warning
from traffic_opt.tables.header import Column
from traffic_opt.tables.limits import check_count
from traffic_opt.tables.priorities import parse_priority
from traffic_opt.tables.reading import find_table, read_book
from traffic_opt.tables.records import Row, Table
from traffic_opt.tables.times import parse_time_range
from traffic_opt.tables.values import parse_text as cell_text
from traffic_opt.tables.writing import csv_bytes, xlsx_bytes

__all__ = [
    "Book", "Cell", "Column", "Row", "Sheet", "Table", "TableFolder", "cell_text", "check_count", "csv_bytes",
    "find_table", "is_demo", "log_warning", "misspelling_of", "normal_demo", "parse_json", "parse_priority",
    "parse_time_range", "parse_weekdays", "parse_xml", "read_book", "word_key", "xlsx_bytes",
]  # fmt: skip
