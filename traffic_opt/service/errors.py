"""Why the service did not do what staff asked."""

from typing import Literal

from traffic_opt.base.errors import TrafficOptError

Why = Literal[
    "not_found",
    "stale_version",
    "source_changed",
    "orders_changed",
    "already_decided",
    "expired",
    "locked_out",
    "invalid",
    "pruned",
]


class Refused(TrafficOptError):
    """What staff asked was not done. The message is for staff, and `why` for programs."""

    def __init__(self, why: Why, message: str) -> None:
        super().__init__(why, message)
        self.why, self.message = why, message

    def __str__(self) -> str:
        return self.message


class Pruned(Refused):
    def __init__(self, why: Why = "pruned", message: str = "") -> None:
        kept = "The audit trail still says who decided what, and the deals' totals still count its day."
        super().__init__(
            why, message or f"This log's files and proposals were pruned, because of their age. {kept}"
        )
