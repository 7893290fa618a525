"""Changes to accounts, in the service's audit trail."""

from sqlalchemy.orm import Session

from traffic_opt.store.base import now
from traffic_opt.store.tables.service import EventRow


def note(session: Session, who: str, action: str, detail: str) -> None:
    """In the change's own transaction, so that neither is kept without the other."""
    session.add(EventRow(at=now(), who=who, action=action, detail=detail, to_announce=False))
