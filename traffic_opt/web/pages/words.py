"""States, dates and times as staff say them."""

import datetime as dt
from typing import NamedTuple
from urllib.parse import quote

from traffic_opt.service.run_state import Status


class Said(NamedTuple):
    label: str
    tone: str
    meaning: str


_STANDS = "The original log stands."
STATUSES: dict[Status, Said] = {
    Status.WAITING: Said("Waiting", "", "The log has arrived, and is waiting for its time to run."),
    Status.RUNNING: Said("Running", "", "The log is being worked on. This page refreshes by itself."),
    Status.READY: Said("To review", "open", "Nothing changes until you approve."),
    Status.DELIVERING: Said(
        "Delivering", "warn", "Approved, but not in the outbox yet. The service keeps trying."
    ),
    Status.DELIVERED: Said("Delivered", "good", "Approved. The new log went to the outbox."),
    Status.ROLLING_BACK: Said("Rolling back", "warn", "The rolled-back log is not in the outbox yet."),
    Status.ROLLED_BACK: Said(
        "Rolled back", "", "Rolled back. Import the file from the outbox to undo the changes."
    ),
    Status.REJECTED: Said("Rejected", "", f"Rejected. {_STANDS}"),
    Status.EXPIRED: Said("Expired", "warn", f"Nobody approved before the deadline. {_STANDS}"),
    Status.SUPERSEDED: Said(
        "Replaced", "", "A newer export of this day has arrived. You will find it in the queue."
    ),
    Status.FAILED: Said("Failed", "bad", f"The run failed. {_STANDS}"),
    Status.LATE: Said("Too late", "bad", f"There was no time to run before the deadline. {_STANDS}"),
    Status.DISMISSED: Said("Dismissed", "", "This failure was set aside, and holds up no approval."),
}
BUSY: tuple[Status, ...] = (Status.RUNNING, Status.DELIVERING, Status.ROLLING_BACK)


def deal_path(name: str) -> str:
    """A browser would take a name of dots for a step up. Names are compared without the space after it."""
    return "/deals/" + quote(name + " " * (name in (".", "..")), safe="", errors="replace")


def day(date: dt.date | None) -> str:
    return f"{date:%a} {date.day} {date:%b %Y}" if date else "Unknown date"


def moment(at: dt.datetime | None, year: bool = False) -> str:
    if at is None:
        return "–"
    return f"{day(at)}, {at:%H:%M:%S %Z}" if year else f"{at:%a} {at.day} {at:%b, %H:%M %Z}"


def time_left(deadline: dt.datetime, now: dt.datetime) -> str:
    # By timestamps, since two times of one zone subtract as clock readings.
    minutes = int(deadline.timestamp() - now.timestamp()) // 60
    if minutes < 0:
        return "past"
    if minutes >= 48 * 60:
        return f"{minutes // (24 * 60)} days left"
    return f"{minutes // 60} h {minutes % 60} min left" if minutes >= 60 else f"{minutes} min left"
