"""Reads ratings from CSV files and workbooks, long or wide."""

from traffic_opt.api import Ratings, Site, Source, hookimpl
from traffic_opt_adapters.ratings_table.settings import Settings

__all__ = ["Settings", "read_ratings"]


@hookimpl(trylast=True)
def read_ratings(source: Source, site: Site, settings: Settings) -> Ratings | None:
    if source.data.removeprefix(b"\xef\xbb\xbf").lstrip().startswith((b"<", b"{")):
        return None
    from traffic_opt_adapters.ratings_table.reader import read

    return read(source, site, settings)
