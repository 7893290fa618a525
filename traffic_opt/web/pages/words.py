"""States, dates and times as staff say them."""

import datetime as dt
from typing import NamedTuple

from traffic_opt.service.review.views import Status


class Said(NamedTuple):
    label: str
    tone: str
    meaning: str


_STANDS = "The original log stands."
STATUSES: dict[Status, Said] = {
    "waiting": Said("Waiting", "", "The log has arrived, and is waiting for its time to run."),
    "running": Said("Running", "", "The log is being worked on. This page refreshes by itself."),
    "ready": Said("To review", "open", "Nothing changes until you approve."),
    "delivering": Said(
        "Delivering", "warn", "Approved, but not in the outbox yet. The service keeps trying."
    ),
    "delivered": Said("Delivered", "good", "Approved. The new log went to the outbox."),
    "rolling_back": Said("Rolling back", "warn", "The rolled-back log is not in the outbox yet."),
    "rolled_back": Said(
        "Rolled back", "", "Rolled back. Import the file from the outbox to undo the changes."
    ),
    "rejected": Said("Rejected", "", f"Rejected. {_STANDS}"),
    "expired": Said("Expired", "warn", f"Nobody approved before the deadline. {_STANDS}"),
    "superseded": Said(
        "Replaced", "", "A newer export of this day has arrived. You will find it in the queue."
    ),
    "failed": Said("Failed", "bad", f"The run failed. {_STANDS}"),
    "late": Said("Too late", "bad", f"There was no time to run before the deadline. {_STANDS}"),
}
BUSY: tuple[Status, ...] = ("running", "delivering", "rolling_back")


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
