"""Reads and writes spot logs as CSV or xlsx tables, and reads tables of aired items."""

from traffic_opt.api import AsRun, Log, Site, Source, hookimpl, unicode_encoding
from traffic_opt_adapters.spot_table.settings import FORMAT, Settings

__all__ = ["Settings", "read_as_run", "read_log", "write_log"]


def _may_be_a_table(source: Source) -> bool:
    opening = source.data[:1024].decode(unicode_encoding(source.data), "ignore").lstrip()
    if not opening or opening.startswith(("<", "{")):
        return False
    named_so = source.path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls")
    return named_so or opening.startswith("PK\x03\x04") or any(mark in opening for mark in ",;\t|")


@hookimpl
def read_log(source: Source, site: Site, settings: Settings) -> Log | None:
    if not _may_be_a_table(source):
        return None
    from traffic_opt_adapters.spot_table.reader import read

    return read(source, site, settings)


@hookimpl
def read_as_run(source: Source, site: Site, settings: Settings) -> list[AsRun] | None:
    if not _may_be_a_table(source):
        return None
    from traffic_opt_adapters.spot_table.reader import read_aired

    return read_aired(source, site, settings)


@hookimpl
def write_log(source: Source, original: Log, result: Log, site: Site, settings: Settings) -> bytes | None:
    if original.format != FORMAT:
        return None
    from traffic_opt_adapters.spot_table.writer import write

    return write(source, result, result.recopied_since(original), site, settings)
