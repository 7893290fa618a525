"""The kinds of failure, and the id of each."""

import hashlib
from enum import StrEnum


class Kind(StrEnum):
    """What failed. Staff see them in this order."""

    SERVICE = "service"  # a part of the dispatcher's round, such as reading a folder
    DELIVERY = "delivery"
    LOG_FILE = "log_file"
    RUN = "run"
    SETTINGS = "settings"
    ALERT = "alert"
    AS_RUN = "as_run"
    RATINGS = "ratings"
    HELD_BACK = "ratings_held_back"
    WEIGHTS = "weights"


OF_A_LOG = (Kind.DELIVERY, Kind.LOG_FILE, Kind.RUN)
"""These belong to an entry of the queue."""
RETRIED = (Kind.LOG_FILE, Kind.RUN, Kind.AS_RUN, Kind.RATINGS, Kind.WEIGHTS)
"""These rest until there is reason to try again. The others are looked at in every round."""


def failure_id(kind: Kind, subject: object = "") -> str:
    """Short enough to type. `subject` is a run's id, or else whatever tells two of one kind apart."""
    if kind in OF_A_LOG:
        return f"log-{subject}"
    digest = hashlib.sha256(ascii(subject).encode()).hexdigest()[:8]
    return kind.replace("_", "-") + (f"-{digest}" if subject else "")


def run_of(id: str) -> int | None:
    """The entry of the queue that a failure belongs to."""
    number = id.removeprefix("log-")
    return int(number) if number != id and number.isdecimal() and len(number) < 10 else None
