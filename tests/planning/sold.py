"""An invented booked plan of two shows and two weeks, and a make-good for it after its flight."""

import datetime as dt

from traffic_opt import store
from traffic_opt.api import HOUR, SECOND, Deal, Holding, Offer, PlanningResult, Spot, Window, hookimpl
from traffic_opt.model.order_lines import OrderLine
from traffic_opt.planning import booking, stored_results
from traffic_opt.planning.jobs import run_job
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.order_lines import add_lines

MONDAY = dt.date(2036, 8, 11)
WEEK = dt.timedelta(days=7)


def deal_of(name):
    flight = {"first_date": MONDAY, "last_date": MONDAY + 2 * WEEK - dt.timedelta(days=1)}
    return Deal(id=name, demo="P18-49", cpm=8750 / 333.333, guarantee=333_333, units=11.5, **flight)


def sell(site, *names, show="Quiz", parties=None):
    """Books a plan with these deals, and gives its number."""

    def offer(name):
        holdings = [
            Holding(name, "Autos", show, MONDAY, 30, 7, 7000),
            Holding(name, "Autos", show, MONDAY + WEEK, 30, 3, 1000),
            Holding(name, "Autos", "Late News", MONDAY, 15, 3, 750),
        ]
        return Offer(deal_of(name), holdings)

    class Seller:
        @staticmethod
        @hookimpl
        def run_planning():
            offers = [offer(name) for name in names or ["Harbor"]]
            return PlanningResult(title="Plan", lines=[], figures={"parties": parties or {}}, offers=offers)

    site.file.touch()
    outcome = run_job("plan", site.folder, Plugins(site, {"seller": Seller}, only=["tip"]), {})
    with store.writing(site) as session:
        number = stored_results.keep(session, outcome, "planner")
        booking.book(session, number, "planner")
    return number


def make_good(site, **terms):
    """Two spots on weekday evenings in the week after the flight, as offer 3."""
    evenings = [Window(start=20 * HOUR, end=24 * HOUR, weekdays=range(5))]
    names = {"advertiser": "Harbor", "contract": "Harbor", "programs": ["Quiz"], "windows": evenings}
    line = OrderLine(
        deal="Harbor",
        origin="make-good",
        source="offer 3",
        first_date=MONDAY + 2 * WEEK,
        last_date=MONDAY + 3 * WEEK - dt.timedelta(days=1),
        units=2,
        spot=Spot(id="Harbor", length=30 * SECOND, **names | terms),
    )
    with store.writing(site) as session:
        add_lines(session, [line])
