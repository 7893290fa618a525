"""Reading ratings from a text, and showing what was read."""

import math
from pathlib import Path

from traffic_opt.api import Site, Source, format_clock
from traffic_opt_adapters.ratings_table import Settings, read_ratings

FIXTURES = Path(__file__).parents[3] / "fixtures" / "ratings"


def read(content, site=None, name="ratings.csv", **layout):
    if isinstance(content, Path):
        content, name = content.read_bytes(), content.name
    source = Source(Path(name), content.encode() if isinstance(content, str) else content)
    return read_ratings(source, Site(**site or {}), Settings(layouts=[layout] if layout else []))


def values(ratings):
    return [None if math.isnan(value) else value for value in ratings.table["value"]]


def periods(ratings):
    return [
        f"{row.date.day} {format_clock(row.start)[:5]}-{format_clock(row.end)[:5]}"
        for row in ratings.table.itertuples()
    ]


def warnings(ratings):
    return [message for message, _ in ratings.warnings]
