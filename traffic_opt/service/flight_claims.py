"""Keeps a hard rule over a week or a flight while several of its proposals wait at once.

Each was made on the others as they were exported. An approval counts the other days again, under the
writers' lock, and is counted as approved from then on.
"""

import datetime as dt

from sqlalchemy.orm import Session

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.flights.stating import has_flight_rules
from traffic_opt.model.proposal import Proposal
from traffic_opt.optimizer.flight_breaches import flight_breaches
from traffic_opt.plugins.manager import Plugins
from traffic_opt.service import orders, proposal_store
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.coming_spots import keep_coming_spots
from traffic_opt.stewardship.flights.counted_days import recounted
from traffic_opt.store import audit
from traffic_opt.store.tables.service import RunRow


def conflicts(session: Session, plugins: Plugins, proposal: Proposal) -> list[str]:
    """Why the proposal may no longer be approved."""
    if not has_flight_rules(plugins):
        return []
    log = recounted(session, proposal.original, plugins)
    found = flight_breaches(log, proposal.result.lineup, plugins, proposal.holds.decisions.overrides)
    return [f"Another log has changed since this one was run. {sentence}" for sentence in found]


def claim(session: Session, run: RunRow, proposal: Proposal) -> None:
    """Its day goes on record only once the file is in the outbox, which may take a while."""
    if proposal.original.other_days:
        keep_coming_spots(session, proposal.result, run.id)


def alert_of_undoing(session: Session, site: Site, run: RunRow, now: dt.datetime) -> None:
    """Other logs may have counted on an approval that is now undone. Nothing may stand in its way."""
    proposal = proposal_store.proposal_of(session, run)
    if not proposal.original.other_days:
        return
    try:
        plugins = Plugins(site.for_channel(run.channel))
        log = recounted(session, proposal.result, plugins)
        found = list(flight_breaches(log, proposal.original.lineup, plugins))
    except TrafficOptError as error:
        found = [f"Its rules over a week or a flight could not be checked: {error}"]
    if found:
        detail = f"The log airs as it came. {orders.in_short(found)} Run the other logs again."
        audit.record(session, "rule at risk", detail, run, at=now, alert=True)
