"""An invented day of four spots, whose terms are in order files that tests can change."""

from tests.service.station import Station

LOG = """Station,Air Date,Time,Length,Advertiser,Contract,Id
KINV,2026-08-11,10:10:00,30,Alder,1,a
KINV,2026-08-11,11:10:00,30,Birch,2,b
KINV,2026-08-11,20:10:00,30,Cedar,3,c
KINV,2026-08-11,21:10:00,30,Dogwood,4,d
"""
DEALS = (
    "deal,contract,demo,cpm,guarantee,delivered\n"
    "A,1,P18-49,20,,\nB,2,P18-49,10,,\nC,3,P18-49,20,,\nD,4,P18-49,10,,\n"
)
LINES = "contract,start,end\n1,09:00,12:00\n2,09:00,12:00\n3,19:00,22:00\n4,19:00,22:00\n"
AUDIENCES = (
    "start,end,demo,impressions\n10:00,11:00,P18-49,1000\n11:00,12:00,P18-49,2000\n"
    "20:00,21:00,P18-49,1000\n21:00,22:00,P18-49,5000\n"
)
LOCK_A = {"spots": "spot,locked\na,yes\n"}


def write(station, **tables):
    for name, text in tables.items():
        (station.site.folder / "orders" / f"{name}.csv").write_text(text)


def proposed(folder, database=None, tables=None, **channel):
    """Swapping a with b earns $10, and c with d $40."""
    (folder / "orders").mkdir()
    site = {"plugins": {"move_limit": {"enabled": False}}}
    station = Station(folder, database, name="KINV", orders="orders", site=site, **channel)
    write(station, **{"deals": DEALS, "lines": LINES, "audiences": AUDIENCES} | (tables or {}))
    station.drop(LOG.encode(), "log.csv")
    station.tick()
    return station


def aired(station):
    return "".join(row[-1] for row in station.sent()["log.csv"].decode().split("\n")[1:-1])
