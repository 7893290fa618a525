"""The states of a run, and the only ways from one to another."""

from collections.abc import Mapping
from enum import StrEnum

from traffic_opt.store.base import storable
from traffic_opt.store.tables.service import RunRow


class Status(StrEnum):
    """Where a run stands, between the inbox and the outbox."""

    WAITING = "waiting"  # for its time to run
    RUNNING = "running"
    READY = "ready"  # for review
    DELIVERING = "delivering"  # approved, and not yet in the outbox
    DELIVERED = "delivered"
    ROLLING_BACK = "rolling_back"
    ROLLED_BACK = "rolled_back"
    REJECTED = "rejected"
    EXPIRED = "expired"
    SUPERSEDED = "superseded"
    FAILED = "failed"
    LATE = "late"
    DISMISSED = "dismissed"  # failed or late, and set aside by staff. A file is then no export to wait for


TRANSITIONS: Mapping[Status, set[Status]] = {
    Status.WAITING: {Status.WAITING, Status.RUNNING, Status.FAILED, Status.LATE, Status.SUPERSEDED},
    Status.RUNNING: {Status.WAITING, Status.READY, Status.FAILED, Status.LATE, Status.SUPERSEDED},
    Status.READY: {Status.WAITING, Status.DELIVERING, Status.REJECTED, Status.EXPIRED, Status.SUPERSEDED},
    Status.DELIVERING: {Status.DELIVERED, Status.FAILED, Status.READY},
    Status.DELIVERED: {Status.ROLLING_BACK, Status.SUPERSEDED},
    Status.ROLLING_BACK: {Status.ROLLED_BACK, Status.DELIVERED},
    Status.ROLLED_BACK: {Status.WAITING, Status.SUPERSEDED},
    Status.REJECTED: {Status.WAITING},
    Status.EXPIRED: {Status.WAITING},
    Status.FAILED: {Status.WAITING, Status.SUPERSEDED, Status.DISMISSED},
    Status.LATE: {Status.WAITING, Status.SUPERSEDED, Status.DISMISSED},
    Status.SUPERSEDED: set(),
    Status.DISMISSED: {Status.WAITING},
}
OPEN = (Status.WAITING, Status.RUNNING, Status.READY)
"""Nothing has been decided yet, so the deadline still counts."""
SENDING = (Status.DELIVERING, Status.ROLLING_BACK)
"""A file is on its way to the outbox."""
SENT = (Status.DELIVERED, Status.ROLLED_BACK)
"""A file has reached the outbox."""


def can_become(run: RunRow, status: Status) -> bool:
    return status in TRANSITIONS[Status(run.status)]


def transition(run: RunRow, status: Status, message: str = "") -> None:
    """The one way for a run's status to change. `message` tells staff why, where that needs saying."""
    if not can_become(run, status):
        raise ValueError(f"run {run.id} is {run.status}, and cannot become {status}")
    run.status, run.message = status, storable(message)


def reinstate(run: RunRow, status: Status, message: str = "") -> None:
    """For a restore alone, which knows where a run got to and not the steps that took it there."""
    run.status, run.message = status, storable(message)
