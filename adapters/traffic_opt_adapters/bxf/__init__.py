"""Reads and writes BXF schedules (SMPTE ST 2021), versions 1.0 to 8.1."""

from traffic_opt.api import Log, Site, Source, hookimpl, unicode_encoding
from traffic_opt_adapters.bxf.settings import FORMAT, Settings

__all__ = ["Settings", "read_log", "write_log"]


@hookimpl
def read_log(source: Source, site: Site, settings: Settings) -> Log | None:
    text = source.data.decode(unicode_encoding(source.data), "replace")
    if not text.lstrip().startswith("<") or ("BxfMessage" not in text and "/BXF" not in text):
        return None
    from traffic_opt_adapters.bxf.reader import read

    return read(source, site, settings)


@hookimpl
def write_log(source: Source, original: Log, result: Log, site: Site, settings: Settings) -> bytes | None:
    if original.format != FORMAT:
        return None
    from traffic_opt_adapters.bxf.writer import write

    return write(source, result, site, settings)
