"""A list of the delivery records as a file for a spreadsheet."""

from collections.abc import Iterable, Sequence

from traffic_opt.base.invented import is_invented
from traffic_opt.settings.site import Site
from traffic_opt.tables import csv_bytes, xlsx_bytes

SUFFIXES = (".csv", ".xlsx")


def is_demo(site: Site) -> bool:
    """The records do not say which figures are invented, but the demo's settings do."""
    try:
        return is_invented(site.file.read_bytes())
    except OSError:
        return False


def export(
    site: Site, suffix: str, title: str, header: Sequence[str], rows: Iterable[Sequence[object]]
) -> bytes:
    if is_demo(site):
        header, rows = (*header, "data"), ((*row, "invented") for row in rows)
    return csv_bytes(header, rows) if suffix.lower() == ".csv" else xlsx_bytes({title: (header, rows)})
