"""Two weeks of an invented channel, with a traffic system that exports, imports and airs its logs."""

import csv
import datetime as dt
import io
from itertools import count

from tests.planning import invented
from tests.service.ordered_day import write
from tests.service.station import Station, utc
from traffic_opt import store
from traffic_opt.api import Deal, Holding, Offer, PlanningResult, hookimpl
from traffic_opt.planning import stored_results
from traffic_opt.planning.jobs import run_job
from traffic_opt.plugins.manager import Plugins
from traffic_opt.service.errors import Refused
from traffic_opt.stewardship import follow_up
from traffic_opt.stewardship.order_lines import lines_of

MONDAY = dt.date(2026, 8, 10)
COLUMNS = [
    "Station",
    "Air Date",
    "Time",
    "Length",
    "Type",
    "Program",
    "Advertiser",
    "Contract",
    "House Number",
    "Id",
]
SHOWS = {"19:10": "Quiz", "19:40": "Quiz", "20:10": "Fire", "20:40": "Fire", "21:10": "Fire", "23:10": "Late"}
CLIENTS = ["Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir"]


def date_of(day):
    return MONDAY + dt.timedelta(days=day)


def as_csv(rows):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


class Fortnight:
    """Each break has a paid spot and a promo, which may give way. Days count from 0, a Monday."""

    def __init__(self, folder, database=None, site=None, **channel):
        (folder / "orders").mkdir()
        (folder / "aired").mkdir()
        settings = {"allow": {"filler_drops": True}} | (site or {})
        channel |= {"orders": "orders", "as_run": "aired", "run_ahead_hours": 400}
        self.station = Station(folder, database, name="KINV", site=settings, **channel)
        self.site, self.station.time = self.station.site, utc("2026-08-09 12:00")
        deals = "".join(f"{name},{name},P,20,{date_of(13)}\n" for name in CLIENTS)
        audiences = "start,end,demo,impressions\n19:00,24:00,P,100000\n"
        write(self.station, deals=f"deal,contract,demo,cpm,last_date\n{deals}", audiences=audiences)
        self._ids = count(1000)
        self.logs = {day: self._blank(day) for day in range(-7, 14)}
        self.aired = {}

    def _blank(self, day):
        rows = []
        for (time, show), client in zip(SHOWS.items(), CLIENTS, strict=True):
            for second, *cells in (
                ("00", "Commercial", show, client, client, f"H{client}"),
                ("30", "Promo", show, "", "", "P"),
            ):
                cells = ["KINV", date_of(day), f"{time}:{second}", 30, *cells, next(self._ids)]
                rows.append(dict(zip(COLUMNS, map(str, cells), strict=True)))
        return rows

    def book(self, *holdings, last_day=13):
        """Each holding is a show, a week from 0 and its units. Gives the plan's number."""
        held = [
            Holding(
                "Harbor Motors", "Autos", show, date_of(7 * week), 30, units, 500.0 * units, **dict(*more)
            )
            for show, week, units, *more in holdings
        ]
        flight = {"first_date": MONDAY, "last_date": date_of(last_day)}
        units = sum(one.units for one in held)
        offer = Offer(Deal(id="HARBOR", demo="P", cpm=5, guarantee=1000, units=units, **flight), held)
        seller = type(
            "Seller",
            (),
            {"run_planning": staticmethod(hookimpl(lambda job: PlanningResult("Plan", offers=[offer])))},
        )
        self.site.file.touch()
        outcome = run_job("plan", self.site.folder, Plugins(self.site, {"seller": seller}, only=[]), {})
        with store.writing(self.site) as session:
            number = stored_results.keep(session, outcome, "planner")
        invented.book(self.site, number)
        return number

    def export(self, *days):
        for day in days:
            self.station.drop(as_csv(self.logs[day]), f"{day}.csv")
        self.settle()

    def settle(self):
        while {"waiting", "running"} & set(self.station.tick()):
            pass
        failures = [entry.message for entry in self.station.entries() if entry.status == "failed"]
        assert not failures, failures

    def entry(self, day):
        return [entry for entry in self.station.entries() if entry.date == date_of(day)][-1]

    def proposal(self, day):
        return self.station.reviews.proposal(self.entry(day).id).proposal

    def do(self, action, day):
        entry, reviews = self.entry(day), self.station.reviews
        arguments = (entry.id,) if action in ("rollback", "run_again") else (entry.id, entry.version)
        return getattr(reviews, action)(*arguments, "ann")

    def approve(self, *days, renumber=False):
        """The traffic system imports each file at once."""
        for day in days:
            try:
                self.do("approve", day)
            except Refused as refusal:
                assert refusal.why == "orders_changed"
                self.do("approve", day)
            self.take(day, renumber)

    def take(self, day, renumber=False):
        (data,) = self.station.take()
        self.logs[day] = list(csv.DictReader(io.StringIO(data.decode())))
        for row in (row for row in self.logs[day] if renumber and row["Id"].startswith("TO")):
            row["Id"] = str(next(self._ids))

    def put(self, day, time, advertiser="Harbor Motors", contract="HARBOR", id=None):
        """A scheduler puts a spot in place of a break's promo."""
        (row,) = (row for row in self.logs[day] if row["Time"][:5] == time and row["Type"] == "Promo")
        row |= {"Type": "Commercial", "Advertiser": advertiser, "Contract": contract, "House Number": "HX"}
        row["Id"] = id or str(next(self._ids))

    def air(self, day, missing=lambda row: False):
        rows = [row | {"Status": "Preempted" if missing(row) else "Aired"} for row in self.logs[day]]
        self.aired[day] = [row for row in rows if row["Status"] == "Aired"]
        (self.site.folder / "aired" / f"{day}-{next(self._ids)}.csv").write_bytes(as_csv(rows))
        self.settle()

    def count(self, advertiser="Harbor Motors", days=range(7), show=None):
        """Its spots in each of the traffic system's logs."""
        return [
            sum(row["Advertiser"] == advertiser and show in (None, row["Program"]) for row in self.logs[day])
            for day in days
        ]

    def offered(self, day):
        log = self.proposal(day).original
        return [spot for spot in log.spots if spot.origin and spot.id in log.bin]

    def states(self, **which):
        with store.reading(self.site) as session:
            return sorted(spot.state for kept in lines_of(session, **which) for spot in kept.spots)

    def pre_emptions(self):
        with store.reading(self.site) as session:
            return follow_up.pre_emptions(session, everything=True)

    def mark(self, spot, settlement):
        with store.writing(self.site) as session:
            follow_up.settle(session, spot, settlement, "ann", "By phone.")
