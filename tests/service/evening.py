"""An invented evening whose breaks tests can rewrite. A letter is a client, and P is a promo."""

from tests.service.ordered_day import write
from tests.service.station import Station

CLIENTS = {"A": "Alder", "B": "Birch", "C": "Cedar", "D": "Dogwood"}
BREAKS = {"18:10": "A1 P1", "19:10": "B1 C1", "20:10": "D1 P2", "21:10": "P3 P4"}
AUDIENCES = "start,end,demo,impressions\n" + "".join(
    f"{hour}:00,{hour + 1}:00,P18-49,{hour - 17}000\n" for hour in range(18, 22)
)


def table(breaks, houses=None):
    rows = ["Station,Air Date,Time,Length,Type,Advertiser,Contract,House Number,Id"]
    for time, items in sorted((BREAKS | breaks).items()):
        for index, item in enumerate(items.split()):
            client, house = CLIENTS.get(item[0], ""), (houses or {}).get(item, f"H{item[0]}")
            kind = f"Commercial,{client},{item[0]},{house}" if client else f"Promo,,,{item}"
            rows.append(f"KINV,2026-08-11,{time}:{30 * index:02},30,{kind},{item}")
    return "\n".join([*rows, ""]).encode()


class Evening:
    """Only Alder's audience is worth much, so the one trade takes A1 to 21:10."""

    def __init__(self, folder, breaks=None, **move_limit):
        (folder / "orders").mkdir()
        limit = move_limit or {"enabled": False}
        site = {"allow": {"filler_trades": True, "filler_drops": True}, "plugins": {"move_limit": limit}}
        self.station = Station(folder, name="KINV", orders="orders", site=site | {"min_gain_per_move": 20})
        deals = "".join(f"{name},{name},P18-49,{100 if name == 'A' else 1}\n" for name in CLIENTS)
        lines = "".join(f"{name},18:00,22:00\n" for name in CLIENTS)
        write(self.station, deals=f"deal,contract,demo,cpm\n{deals}", lines=f"contract,start,end\n{lines}")
        write(self.station, audiences=AUDIENCES)
        self.export(breaks or {})

    def export(self, breaks, houses=None):
        self.station.drop(table(breaks, houses), "log.csv")
        assert self.station.tick()[-1] == "ready", self.station.entries()[-1].message

    def do(self, action, *arguments):
        entry = self.station.entries()[-1]
        return getattr(self.station.reviews, action)(entry.id, entry.version, *arguments, "ann")

    @property
    def proposal(self):
        return self.station.reviews.proposal(self.station.entries()[-1].id).proposal

    @property
    def warnings(self):
        return " ".join(note for note in self.proposal.notes if note.is_warning)

    def when(self, spot):
        """None if it is off the air."""
        log = self.proposal.result
        brk = log.break_by_id.get(log.place_of.get(spot))
        return brk and log.day.label(brk.start)[:5]
