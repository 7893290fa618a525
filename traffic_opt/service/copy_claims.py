"""Keeps the counts of copy while several proposals of a flight wait at once.

Each was made beside the others as they were proposed. An approval counts again, under the writers' lock,
what is approved or on record, since a day may have been rejected, rolled back or revised meanwhile.
"""

import datetime as dt

from sqlalchemy.orm import Session

from traffic_opt.model import Log
from traffic_opt.model.copy_counts import new_overruns, overruns
from traffic_opt.model.proposal import Proposal
from traffic_opt.service import orders, proposal_store
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.copy_records import APPROVED, other_logs
from traffic_opt.store import audit
from traffic_opt.store.tables.service import RunRow


def _recounted(session: Session, site: Site, log: Log) -> Log:
    if not any(row.count for order in log.copy_orders for row in order.instructions):
        return log
    earlier, elsewhere = other_logs(session, log, site, APPROVED)
    return log.replace(aired_copy=earlier, copy_elsewhere=elsewhere)


def conflicts(session: Session, site: Site, proposal: Proposal) -> list[str]:
    """Why the proposal may no longer be approved."""
    found = new_overruns(proposal.result, _recounted(session, site, proposal.result))
    return [f"Another log has changed since this one was run. {one}." for one in found]


def alert_of_undoing(session: Session, site: Site, run: RunRow, now: dt.datetime) -> None:
    """The log airs with the copy that it came with, which the approved days may have left no room for."""
    if found := overruns(_recounted(session, site, proposal_store.proposal_of(session, run).original)):
        detail = f"The log airs as it came. {orders.in_short(list(map(str, found)))}"
        audit.record(session, "copy count passed", detail, run, at=now, alert=True)
