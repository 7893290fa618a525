"""Reads ratings from CSV files and workbooks, long or wide."""

import gc

from traffic_opt.api import InputError, Ratings, Site, Source, TableReading, hookimpl
from traffic_opt_adapters.ratings_table.settings import Settings

__all__ = ["Settings", "describe_table", "read_ratings"]


def _is_a_document(source: Source) -> bool:
    document = source.data.removeprefix(b"\xef\xbb\xbf").lstrip().startswith((b"<", b"{"))
    return document and source.path.suffix.lower() != ".xls"


@hookimpl(trylast=True)
def describe_table(source: Source, kind: str, site: Site, settings: Settings) -> TableReading | None:
    if kind != "ratings" or _is_a_document(source):
        return None
    from traffic_opt_adapters.ratings_table.describing import describe

    return describe(source, site, settings)


@hookimpl(trylast=True)
def read_ratings(source: Source, site: Site, settings: Settings) -> Ratings | None:
    if _is_a_document(source):
        return None
    from traffic_opt_adapters.ratings_table.reader import read

    # The collector would walk half a million rows again and again as they are made, and free none.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return read(source, site, settings)
    except InputError as error:
        raise error.pointing_to_inspect() from None
    finally:
        if collecting:
            gc.enable()
