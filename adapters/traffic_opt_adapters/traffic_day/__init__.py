"""Reads and writes traffic-day/1, a whole day with its deals and audiences in one JSON file."""

from traffic_opt.api import Log, Site, Source, hookimpl, unicode_encoding

FORMAT = "traffic-day/1"


@hookimpl
def read_log(source: Source, site: Site) -> Log | None:
    opening = source.data[:4096].decode(unicode_encoding(source.data), "ignore").lstrip()
    if not opening.startswith("{") and source.path.suffix.lower() != ".json":
        return None
    from traffic_opt_adapters.traffic_day.reading import read_day

    return read_day(source, site)


@hookimpl
def write_log(source: Source, original: Log, result: Log, site: Site) -> bytes | None:
    if original.format != FORMAT:
        return None
    from traffic_opt_adapters.traffic_day.writing import write_day

    return write_day(source, result, result.recopied_since(original), site)
