"""Reads ratings from CSV files and workbooks, long or wide."""

import gc

from traffic_opt.api import Ratings, Site, Source, hookimpl
from traffic_opt_adapters.ratings_table.settings import Settings

__all__ = ["Settings", "read_ratings"]


@hookimpl(trylast=True)
def read_ratings(source: Source, site: Site, settings: Settings) -> Ratings | None:
    document = source.data.removeprefix(b"\xef\xbb\xbf").lstrip().startswith((b"<", b"{"))
    if document and source.path.suffix.lower() != ".xls":
        return None
    from traffic_opt_adapters.ratings_table.reader import read

    # The collector would walk half a million rows again and again as they are made, and free none.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return read(source, site, settings)
    finally:
        if collecting:
            gc.enable()
