"""What staff can see and do. Pages, commands and the JSON API all come through here."""

import datetime as dt
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from traffic_opt.service.views import Delivery, Entry, Event, ProposalView, Refused, Status, Version
from traffic_opt.site import Site
from traffic_opt.store import base

if TYPE_CHECKING:
    from traffic_opt.service.runners import Runner

__all__ = ["Delivery", "Desk", "Entry", "Event", "ProposalView", "Refused", "Status", "Version"]


class Desk:
    """Safe to use from many threads and processes. With no runner, revisions run in the caller's process."""

    def __init__(
        self, site: Site, runner: "Runner | None" = None, now: Callable[[], dt.datetime] = base.now
    ) -> None:
        self.site, self.runner, self.now = site, runner, now

    def queue(self, *, channel: str | None = None, everything: bool = False) -> list[Entry]:
        """By air date and channel. Superseded entries, and those over a week old, only with `everything`."""
        raise NotImplementedError

    def proposal(self, id: int) -> ProposalView:
        raise NotImplementedError

    def approve(self, id: int, version: int, who: str) -> Entry:
        raise NotImplementedError

    def reject(self, id: int, version: int, who: str, note: str = "") -> Entry:
        raise NotImplementedError

    def refuse(
        self,
        id: int,
        version: int,
        items: Iterable[str] = (),
        who: str = "",
        *,
        advertiser: str | None = None,
    ) -> Entry:
        raise NotImplementedError

    def fewer_moves(self, id: int, version: int, n: int | None, who: str) -> Entry:
        """At most `n` moves. A larger number, or None for no limit, goes back to more."""
        raise NotImplementedError

    def rollback(self, id: int, who: str) -> Entry:
        raise NotImplementedError

    def run_again(self, id: int, who: str) -> Entry:
        raise NotImplementedError

    def audit(
        self, *, channel: str | None = None, before: int | None = None, limit: int = 200
    ) -> list[Event]:
        """Newest first. `before` is an event's id, for the next page."""
        raise NotImplementedError

    def note(self, who: str, action: str, detail: str = "") -> None:
        """Add to the audit trail something that concerns no proposal, such as a new user."""
        raise NotImplementedError

    def file(self, id: int, delivery: int | None = None) -> tuple[str, bytes]:
        """The name and content of the original, or of one of its deliveries."""
        raise NotImplementedError
