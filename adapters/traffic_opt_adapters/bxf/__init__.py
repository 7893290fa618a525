"""Reads and writes BXF schedules (SMPTE ST 2021, versions 1.0 to 8.1), and reads as-run logs."""

from collections.abc import Iterable
from dataclasses import replace

from traffic_opt.api import AsRun, Constraint, Log, Site, Source, hookimpl, unicode_encoding
from traffic_opt_adapters.bxf.rules import constraints_of
from traffic_opt_adapters.bxf.settings import FORMAT, Settings

__all__ = ["Settings", "constraints", "read_as_run", "read_log", "write_log"]


def _is_bxf(source: Source) -> bool:
    text = source.data.decode(unicode_encoding(source.data), "replace")
    return text.lstrip().startswith("<") and ("BxfMessage" in text or "/BXF" in text)


@hookimpl
def read_as_run(source: Source, site: Site, settings: Settings) -> list[AsRun] | None:
    if not _is_bxf(source):
        return None
    from traffic_opt_adapters.bxf.as_run import read_aired

    return read_aired(source, site, settings)


@hookimpl
def read_log(source: Source, site: Site, settings: Settings) -> Log | None:
    if not _is_bxf(source):
        return None
    from traffic_opt_adapters.bxf.reader import read

    return read(source, site, settings)


@hookimpl
def constraints(log: Log) -> Iterable[Constraint]:
    return constraints_of(log) if log.format == FORMAT else ()


@hookimpl
def write_log(source: Source, original: Log, result: Log, site: Site, settings: Settings) -> bytes | None:
    if original.format != FORMAT:
        return None
    from traffic_opt_adapters.bxf.new_copy import write_copy
    from traffic_opt_adapters.bxf.writer import write

    # A spot from the bin has no event yet, and `write` gives it one with the result's copy.
    if copies := result.recopied_since(original):
        source = replace(source, data=write_copy(source, copies, site, settings))
    return write(source, result, site, settings, recopied=bool(copies))
