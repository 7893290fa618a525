"""The processes that work the figures out. The service's own workers open no database, and are often busy."""

from sqlalchemy import func, select

from traffic_opt import store
from traffic_opt.service.runners.local import LocalRunner
from traffic_opt.settings.site import Site
from traffic_opt.store.tables.stewardship import DayRow

MANY_DAYS = 21
"""On record, over all channels. With fewer, the figures are quick, and are not worth a process."""
MOST_SECONDS = 3600
AWAITED, UNHURRIED = 5, 15
"""The niceness of a child that a page may be waiting for, and of any other."""


def new_child(niceness: int) -> LocalRunner:
    """Its process starts with its first job."""
    return LocalRunner(1, MOST_SECONDS, niceness=niceness)


def is_large(site: Site) -> bool:
    with store.reading(site) as session:
        return session is not None and (session.scalar(select(func.count(DayRow.date))) or 0) > MANY_DAYS
