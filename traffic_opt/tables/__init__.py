"""The one reader and writer of CSV and xlsx tables. Public, like `traffic_opt.api`."""

from traffic_opt.tables.writing import csv_bytes, xlsx_bytes

__all__ = ["csv_bytes", "xlsx_bytes"]
