"""The demo's folder: a log, its order files, ratings and the site's settings."""

import datetime as dt
from pathlib import Path

from traffic_opt.base.errors import InputError
from traffic_opt.base.files import write_atomically
from traffic_opt.base.invented import NOTICE
from traffic_opt.demo.bxf import bxf_bytes
from traffic_opt.demo.filling import fill_day
from traffic_opt.demo.network import TIME_ZONE, Network
from traffic_opt.demo.orders import copy_table, daily_tables, standing_tables
from traffic_opt.demo.research import guarantees, ratings_tables
from traffic_opt.settings.folder import SETTINGS_FILE

DATE = dt.date(2026, 10, 13)
LOG_FILE = "log.xml"
MARKER = ".traffic-opt-demo"
"""A file by which a later run knows that the folder is the demo's own."""

SETTINGS = f"""\
# {NOTICE}
time_zone = "{TIME_ZONE}"
day_start = "06:00"

[allow]
filler_trades = true  # promos may trade places with spots
filler_drops = true   # a promo may make way for a spot from the bin
binning = false       # no placed spot leaves the log
"""

README = f"""\
{NOTICE}

{LOG_FILE}           a broadcast day in BXF, as a traffic system would export it
orders/           deals with guarantees, terms, pairs, separations, locks, unplaced spots and copy
ratings/          eight weeks by quarter hour, age and sex; and the day itself, which no forecast sees
{SETTINGS_FILE}  the site's settings
optimized.xml     the log to hand back
report.html       every move, with its dollars and its reason

The log holds three scheduler's overrides and a spot whose contract is not in the order files.
Things to try in this folder:

    traffic-opt check {LOG_FILE}
    traffic-opt optimize {LOG_FILE} --out better.xml --report moves.xlsx
    traffic-opt optimize {LOG_FILE} --out repaired.xml --repair
    traffic-opt rotate {LOG_FILE} --out rotated.xml
    traffic-opt forecast --date {DATE} --demo P18-49 --out forecast.csv

Running the demo again replaces the files listed above.
"""


def write_demo(folder: Path, network: Network | None = None, date: dt.date = DATE) -> Path:
    """Write a day into a folder that is new, empty or an earlier demo's. Returns the log's path."""
    claim_folder(folder)
    (folder / "orders" / "audiences.csv").unlink(missing_ok=True)  # it would stand in for the forecast
    network = network or Network()
    log = fill_day(network, date)
    booked = {spot.deal for spot in log.spots}
    lines = [line for line in network.lines if line.deal.id in booked]
    orders = standing_tables(lines, guarantees(network, log)) | daily_tables(log) | {"copy": copy_table(log)}
    files = {LOG_FILE: bxf_bytes(log), SETTINGS_FILE: SETTINGS.encode(), "README.txt": README.encode()}
    for place, tables in (("orders", orders), ("ratings", ratings_tables(network, date))):
        files |= {f"{place}/{table}.csv": data for table, data in tables.items()}
    for name, data in files.items():
        write_atomically(folder / name, data)
    return folder / LOG_FILE


def claim_folder(folder: Path) -> None:
    try:
        if (
            folder.exists()
            and not (folder / MARKER).is_file()
            and (folder.is_file() or any(folder.iterdir()))
        ):
            raise InputError(folder, None, "this exists, and the demo did not make it. Name a new folder.")
        folder.mkdir(parents=True, exist_ok=True)
        write_atomically(folder / MARKER, f"{NOTICE}\n".encode())
        for place in ("orders", "ratings"):
            (folder / place).mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(folder, None, f"it cannot be used as a folder: {error.strerror}") from None
