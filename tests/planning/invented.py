"""An invented planning plugin, which sells whatever is left of ten units in one show and week."""

import datetime as dt

from traffic_opt import store
from traffic_opt.api import Deal, Holding, Offer, PlanningResult, PlanningTable, hookimpl
from traffic_opt.planning import booking, stored_results
from traffic_opt.planning.jobs import run_job
from traffic_opt.plugins.manager import Plugins

WEEK = dt.date(2026, 8, 10)
UNITS = 10
PICTURE = b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><rect width="9" height="9"/></svg>'


def offer(name, show="Quiz", units=UNITS):
    flight = {"first_date": WEEK, "last_date": WEEK + dt.timedelta(days=6)}
    deal = Deal(id=name, demo="P", cpm=30, guarantee=900_000, units=units, **flight)
    return Offer(deal, [Holding(name, "Autos", show, WEEK, 30, units, 100.0 * units)])


class Seller:
    @staticmethod
    @hookimpl
    def run_planning(job):
        show, names = job.options.get("show", "Quiz"), job.options.get("deals", ["Harbor"])
        left = UNITS - sum(one.units for one in job.booked if one.show == show)
        return PlanningResult(
            title=f"Plan for {names[0]}",
            lines=[f"{left} units."],
            figures={"left": left},
            tables=[PlanningTable("Units", ["Show", "Aug 10"], [[show, left]], [[None, left / UNITS]])],
            files={"week.svg": PICTURE},
            offers=[offer(name, show, left // len(names)) for name in names if left],
            options={"Cut back 20%": [offer(names[0], show, 8)]} if job.options.get("options") else {},
        )


def made(site, *deals, kind="plan", **options):
    """Makes a plan and keeps it. Gives its number."""
    if not site.file.exists():
        site.file.touch()
    plugins = Plugins(site, {"seller": Seller}, only=[])
    outcome = run_job(kind, site.folder, plugins, {"deals": deals or ["Harbor"], **options})
    with store.writing(site) as session:
        return stored_results.keep(session, outcome, "planner")


def book(site, number, who="planner", option=None):
    with store.writing(site) as session:
        return booking.book(session, number, who, option)


def cancel(site, number, deal=None):
    with store.writing(site) as session:
        return booking.cancel(session, number, "manager", deal)


def taken(site):
    with store.reading(site) as session:
        return [one for holdings in booking.holdings_by_booking(session).values() for one in holdings]
