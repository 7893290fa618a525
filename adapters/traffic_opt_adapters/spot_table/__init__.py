"""Reads and writes spot logs as CSV, xlsx or fixed-width tables, and reads tables of aired items."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from traffic_opt.api import (
    AsRun,
    InputError,
    Log,
    SeveralLogsError,
    Site,
    Source,
    TableReading,
    hookimpl,
    unicode_encoding,
)
from traffic_opt_adapters.spot_table.settings import FORMAT, Settings

__all__ = ["Settings", "describe_table", "read_as_run", "read_log", "write_log"]


def _may_be_a_table(source: Source, settings: Settings) -> bool:
    opening = source.data[:4096].decode(unicode_encoding(source.data), "ignore").lstrip()
    if not opening or opening.startswith(("<", "{")):
        return False
    named_so = source.path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls")
    laid_out = settings.fixed_width or settings.offsets or settings.as_run_offsets
    return bool(named_so or laid_out or re.search(r"^PK\x03\x04|[,;\t|]|\d:\d\d|-- -|== =", opening))


@contextmanager
def _pointing_to_inspect() -> Iterator[None]:
    try:
        yield
    except SeveralLogsError:
        raise
    except InputError as error:
        raise error.pointing_to_inspect() from None


@hookimpl
def read_log(source: Source, site: Site, settings: Settings) -> Log | None:
    if not _may_be_a_table(source, settings):
        return None
    from traffic_opt_adapters.spot_table.reader import read

    with _pointing_to_inspect():
        return read(source, site, settings)


@hookimpl
def read_as_run(source: Source, site: Site, settings: Settings) -> list[AsRun] | None:
    if not _may_be_a_table(source, settings):
        return None
    from traffic_opt_adapters.spot_table.aired import read_aired

    with _pointing_to_inspect():
        return read_aired(source, site, settings.for_as_run())


@hookimpl
def describe_table(source: Source, kind: str, site: Site, settings: Settings) -> TableReading | None:
    if kind == "ratings" or not _may_be_a_table(source, settings):
        return None
    from traffic_opt_adapters.spot_table.describing import describe

    as_run = kind == "as-run"
    return describe(source, site, settings.for_as_run() if as_run else settings, as_run=as_run)


@hookimpl
def write_log(source: Source, original: Log, result: Log, site: Site, settings: Settings) -> bytes | None:
    if original.format != FORMAT:
        return None
    from traffic_opt_adapters.spot_table.writer import write

    return write(source, result, result.recopied_since(original), site, settings)
