"""The columns of a table of ratings."""

SERIES = ("station", "market", "stream")
COLUMNS = (*SERIES, "date", "start", "end", "program", "demo", "value")
LAST_DATE, WEEKDAYS = "last_date", "weekdays"
"""Filled only in a file's averages over a range of dates. The weekdays are bits, from Monday."""
