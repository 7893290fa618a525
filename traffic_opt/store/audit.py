"""The audit trail."""

import datetime as dt
import logging

from sqlalchemy.orm import Session

from traffic_opt.store.base import now, storable
from traffic_opt.store.tables.service import EventRow, RunRow

SERVICE = "service"

logger = logging.getLogger("traffic_opt.service")
logger.addHandler(logging.NullHandler())  # or a command would print an alert's bare name


def record(
    session: Session,
    action: str,
    detail: str = "",
    run: RunRow | None = None,
    *,
    at: dt.datetime | None = None,
    who: str = SERVICE,
    alert: bool = False,
) -> None:
    """In the change's own transaction, so that neither is kept without the other."""
    event = EventRow(
        at=at or now(), who=storable(who), action=action, detail=storable(detail), to_announce=alert
    )
    if run:
        event.run, event.version = run.id, run.version or None
        event.channel, event.date = run.channel, run.date
    session.add(event)
    facts = {"who": who, "detail": detail, "proposal": event.run, "channel": event.channel}
    logger.log(logging.WARNING if alert else logging.INFO, action, extra=facts)
