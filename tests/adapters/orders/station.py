"""An invented day on which Bolt takes Acme's evening place, unless a restriction keeps Acme there."""

from traffic_opt.api import Site, Source
from traffic_opt_adapters import orders, spot_table

LOG = """Station,Date,Time,Length,Type,Spot ID,Advertiser,Contract,Line,Program
KINV,2026-12-22,09:10:00,30,Commercial,S2,Bolt,200,1,Morning Talk
KINV,2026-12-22,19:40:00,30,Commercial,S1,Acme,100,1,Wheel Game
KINV,2026-12-22,27:10:00,15,Commercial,S3,Cora,300,1,Overnight Movie
KINV,2026-12-22,27:10:15,10,Commercial,S4,Dune,300,1,Overnight Movie
"""
DEALS = "deal,contract,demo,cpm,guaranteed\nACME,100,,,no\nBOLT,200,A25-54,30,yes\nDR,300,,,no\n"
FILES = {
    "log.csv": LOG,
    "deals.csv": DEALS,
    "audiences.csv": "start,end,P25-54\n06:00,18:00,20000\n18:00,23:00,200000\n23:00,06:00,5000\n",
}
MORNING, EVENING, NIGHT = "09:10:00", "19:40:00", "27:10:00"
NO_DEFAULTS = {"repeats": {"enabled": False}, "silent_orders": {"enabled": False}}
"""The plugin settings that turn off the defaults for silent orders."""


def with_column(table, heading, cell):
    """The cell goes in Acme's row."""
    header, *rows = table.splitlines()
    return "\n".join([f"{header},{heading}", *(f"{row},{cell if ',100' in row else ''}" for row in rows)])


def write(folder, files):
    for name, content in (FILES | files).items():
        (folder / name).parent.mkdir(exist_ok=True)
        if content is not None:
            (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def read(folder, files, name="log.csv", **settings):
    write(folder, files)
    site, source = Site(folder=folder, **settings), Source(folder / name, (folder / name).read_bytes())
    log = spot_table.read_log(source, site, spot_table.Settings())
    return orders.read_orders(log, source, site, orders.Settings(**site.plugins.get("orders", {})))


def reach(log, spot="S1"):
    """The breaks that the spot's own terms let it move to."""
    faulted = any(spot in finding.items and finding.kind == "fault" for finding in log.findings)
    held = faulted or log.spot_by_id[spot].locked
    return {log.place_of[spot]} if held else set(log.breaks_open_to(log.spot_by_id[spot]))


def messages(log):
    return [finding.message for finding in log.findings if finding.kind != "assumption"]


def assumed(log):
    return [finding.message for finding in log.findings if finding.kind == "assumption"]
