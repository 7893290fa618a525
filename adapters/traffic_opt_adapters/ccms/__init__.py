"""Reads and writes CCMS cable schedules (.SCH), and reads their verification files (.VER)."""

import re
from collections.abc import Iterator

from traffic_opt.api import AsRun, Finding, Log, Site, Source, hookimpl, unicode_encoding
from traffic_opt.api import Frozen as Frozen
from traffic_opt_adapters.ccms.settings import FORMAT, Settings
from traffic_opt_adapters.ccms.spot_ids import with_filled_ids


def _is_ccms(source: Source) -> bool:
    opening = source.data[:8192].decode(unicode_encoding(source.data), "replace")
    if source.path.suffix.lower() in (".sch", ".ver") and re.match(r"\s*(LOI|REM|NUL|END)\b", opening):
        return True
    return bool(re.match(r"(?:(?:(?:REM|NUL)\b.*| *\r?)\n)*LOI \d{4} \d{6} ", opening))


@hookimpl
def read_log(source: Source, site: Site, settings: Settings) -> Log | None:
    if not _is_ccms(source):
        return None
    from traffic_opt_adapters.ccms.reader import read

    return read(source, site, settings)


@hookimpl
def read_as_run(source: Source, site: Site, settings: Settings) -> list[AsRun] | None:
    if not _is_ccms(source):
        return None
    from traffic_opt_adapters.ccms.reader import read_verified

    return [read_verified(source, site, settings)]


@hookimpl(trylast=True)
def read_orders(log: Log) -> Log | None:
    return with_filled_ids(log) if log.format == FORMAT else None


@hookimpl
def precheck(log: Log) -> Iterator[Finding]:
    """One such spot would otherwise keep the whole schedule from being written."""
    waiting = (log.spot_by_id.get(item) for item in log.bin) if log.format == FORMAT else ()
    for spot in (spot for spot in waiting if spot and not spot.house_number):
        message = (
            f"Spot {spot.id} in the bin has no house number, without which a CCMS schedule cannot hold it."
        )
        remedy = "Give it one in the `bin` or the `spots` table."
        yield Finding(rule="no_house_number", message=message, remedy=remedy, items=(spot.id,))


@hookimpl
def write_log(source: Source, original: Log, result: Log, site: Site, settings: Settings) -> bytes | None:
    if original.format != FORMAT:
        return None
    from traffic_opt_adapters.ccms.writer import write

    return write(source, result, result.recopied_since(original), site, settings)
