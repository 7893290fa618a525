"""Whether the orders behind a proposal are still the traffic system's latest."""

import importlib.metadata
from dataclasses import dataclass
from functools import cache

from sqlalchemy.orm import Session

from traffic_opt import pipeline
from traffic_opt.base.text import count
from traffic_opt.model import Log
from traffic_opt.model.source import Source
from traffic_opt.pipeline import missing_tables
from traffic_opt.plugins.manager import Plugins
from traffic_opt.service import order_changes, proposal_store, records
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.booked import Bookings, bookings_in
from traffic_opt.store.tables.service import RunRow

TOPIC = "orders"
MOST_NAMED = 3


@cache
def _release() -> str:
    return importlib.metadata.version("traffic-opt")


def remember(session: Session, run: RunRow, ordered: Log) -> None:
    """Keep the log with its orders as they were read, before any forecast or delivery record."""
    digest = proposal_store.keep(session, proposal_store.encode_log(ordered))
    records.mark(session, TOPIC, str(run.id), f"{digest} {_release()}")
    missing_tables.remember(session, ordered)


def in_short(changes: list[str]) -> str:
    rest = len(changes) - MOST_NAMED
    named = [f"{change.rstrip('.')}." for change in changes[:MOST_NAMED]]
    return " ".join([*named, *([f"And {count(rest, 'more change')}."] if rest > 0 else [])])


@dataclass(frozen=True)
class StoredOrders:
    """All that it takes to read a run's orders again and compare them, which is slow and needs no session."""

    site: Site
    source: Source
    booked: Bookings
    log: Log
    release: str | None
    """Which read them. None if it kept only the proposal's log, whose weights may not be the orders' own."""
    moved: frozenset[str]

    @classmethod
    def of(cls, session: Session, site: Site, run: RunRow) -> "StoredOrders":
        if mark := records.marked(session, TOPIC, str(run.id)):
            digest, release = mark.split()
            log = proposal_store.decode_log(proposal_store.fetch(session, digest))
        else:
            log, release = proposal_store.proposal_of(session, run, run.first_version).original, None
        moved = frozenset(move.item for move in proposal_store.proposal_of(session, run).moves)
        source = records.source_of(session, site, run)
        return cls(site.for_channel(run.channel), source, bookings_in(session, run.date), log, release, moved)

    def changes(self) -> list[str]:
        """A sentence for each change that bears on the log. Raises if the orders cannot be read."""
        plugins = Plugins(self.site)
        plugins.require_all()
        fresh = pipeline.with_orders(pipeline.read(self.source, plugins), self.source, plugins, self.booked)
        found = [*order_changes.changed_terms(self.log, fresh, with_weights=self.release is not None)]
        # Another release has findings of its own, and other words for the old ones.
        if self.release == _release():
            found += order_changes.new_faults(self.log, fresh, fresh.item_by_id)
            found += order_changes.new_warnings(self.log, fresh)
        else:
            found += order_changes.new_faults(self.log, fresh, self.moved)
        return list(dict.fromkeys(found))
