"""The columns of a table of ratings."""

SERIES = ("station", "market", "stream")
COLUMNS = (*SERIES, "date", "start", "end", "program", "demo", "value")
