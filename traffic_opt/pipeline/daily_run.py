"""The one run of a log, in three stages.

A command or a script takes them in a row. The service gives the first and the last to its workers, and keeps
the middle one, which alone opens the database.
"""

import time
from dataclasses import dataclass, replace
from pathlib import Path

from traffic_opt.base.files import read_file
from traffic_opt.model import Log
from traffic_opt.model.audience_timeline import DayRatings
from traffic_opt.model.notes import Note
from traffic_opt.model.problem import Budget
from traffic_opt.model.proposal import Holds, Proposal
from traffic_opt.model.source import Source
from traffic_opt.optimizer.proposing import optimize
from traffic_opt.pipeline import steps
from traffic_opt.pipeline.audiences import audiences_of
from traffic_opt.pipeline.missing_tables import with_missing_tables
from traffic_opt.plugins.manager import Plugins
from traffic_opt.ratings.library import Library
from traffic_opt.stewardship import with_deal_values
from traffic_opt.stewardship.aired_copy import with_aired_copy
from traffic_opt.stewardship.booked import Bookings
from traffic_opt.stewardship.flights import with_other_days


@dataclass(frozen=True)
class Prepared:
    """A log with its orders and audiences."""

    source: Source
    log: Log
    ordered: Log
    """The log with its orders alone, by which the service tells later whether they have changed."""
    reading_seconds: float
    """To read the log's file alone. Writing the result takes about twice that."""
    ratings_of_the_day: DayRatings | None = None
    """If the day has aired already, for the realised lift."""
    notes: tuple[Note, ...] = ()


def read_log_and_orders(source: Source, plugins: Plugins, booked: Bookings | None = None) -> Prepared:
    """The first stage without its forecast."""
    plugins.require_all()
    began = time.monotonic()
    log = steps.read(source, plugins)
    reading = time.monotonic() - began
    log = steps.with_orders(log, source, plugins, booked)
    return Prepared(source, log, log, reading)


def read_inputs(
    source: Source, plugins: Plugins, booked: Bookings | None = None, library: Library | None = None
) -> Prepared:
    """The first stage: the log, its orders and its forecast. Given `booked`, it opens no database."""
    prepared = read_log_and_orders(source, plugins, booked)
    found = audiences_of(prepared.log, plugins, library)
    log = prepared.log.replace(breaks=found.breaks, findings=found.findings)
    notes = (Note.warning(f"the ratings gave no realized lift: {found.unread}"),) if found.unread else ()
    return replace(prepared, log=log, ratings_of_the_day=found.ratings_of_the_day, notes=notes)


def add_delivery_records(prepared: Prepared, plugins: Plugins) -> Prepared:
    """The second stage: what the site's database knows of the log's deals, copy and order tables."""
    prepared = replace(prepared, log=with_missing_tables(prepared.log, plugins.site))
    prepared = replace(prepared, log=with_other_days(prepared.log, plugins))
    return replace(prepared, log=with_aired_copy(with_deal_values(prepared.log, plugins), plugins.site))


def solve(
    prepared: Prepared, plugins: Plugins, budget: Budget, *, repair: bool = False, holds: Holds | None = None
) -> tuple[Proposal, bytes]:
    """The last stage: the verified proposal, and its file, which has been read back."""
    steps.refuse_unwritable(prepared.source, prepared.log, plugins)
    budget.notes += prepared.notes
    proposal = optimize(prepared.log, plugins, budget, repair=repair, holds=holds)
    return proposal, steps.render(prepared.source, proposal, plugins)


def prepare(source: Source, plugins: Plugins) -> Prepared:
    """The first two stages."""
    return add_delivery_records(read_inputs(source, plugins), plugins)


def load(path: Path, plugins: Plugins, channel: str | None = None, date: str | None = None) -> Prepared:
    return prepare(Source(path, read_file(path), channel, date), plugins)
