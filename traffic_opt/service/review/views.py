"""What the pages, the commands and the JSON API show. Times are in the channel's zone."""

import datetime as dt
from collections.abc import Mapping
from typing import Literal

from traffic_opt.model import Frozen
from traffic_opt.model.proposal import Proposal
from traffic_opt.service.run_state import Status


class Entry(Frozen):
    """One export of one channel's day: a line of the queue."""

    id: int
    channel: str
    date: dt.date | None
    """None, like the three times, for a file that could not be read."""
    file_name: str
    status: Status
    version: int
    """Of the proposal; 0 while there is none."""
    received_at: dt.datetime
    run_at: dt.datetime | None
    deadline: dt.datetime | None
    air_at: dt.datetime | None
    gain: float | None
    """The rise in the score, which includes penalties and weights."""
    saved: float | None = None
    """Forecast dollars: the make-goods avoided and the revenue gained. None if an early release stored it."""
    moves: int | None
    """Spots that change break."""
    copy_changes: int | None = None
    """Spots that get other copy."""
    changes: int | None = None
    """Items that change break, position or copy. An early release stored neither this nor the next two."""
    trades: int | None = None
    unplaced: int | None = None
    """Paid spots that will not air."""
    warnings: int
    message: str
    """Why it failed, is late or is not yet delivered."""
    remedy: str = ""
    """What staff should do about a failure."""
    decided_by: str | None
    decided_at: dt.datetime | None
    invented: bool


class Event(Frozen):
    """A line of the audit trail."""

    id: int
    at: dt.datetime
    who: str
    action: str
    detail: str
    proposal_id: int | None
    version: int | None
    channel: str | None
    date: dt.date | None


class Version(Frozen):
    """A proposal as it stood after a run or a revision."""

    number: int
    at: dt.datetime
    who: str
    gain: float
    saved: float | None = None
    moves: int
    max_moves: int | None


class Delivery(Frozen):
    """A file for the outbox."""

    id: int
    kind: Literal["approval", "rollback"]
    file_name: str
    sha256: str
    who: str
    delivered_at: dt.datetime | None


class ProposalView(Entry):
    """An entry with all that is known of it."""

    proposal: Proposal | None
    accepted: Mapping[int, str] = {}
    """Who accepted each of its trades, by number."""
    versions: tuple[Version, ...]
    """Since the latest run, oldest first: the first shows what refusals and fewer moves have cost."""
    deliveries: tuple[Delivery, ...]
    history: tuple[Event, ...]
    """Oldest first."""


class Health(Frozen):
    """`ok` means that the dispatcher is working and the database answers."""

    ok: bool
    last_tick: dt.datetime | None
    jobs: int
    """With the runner now."""
    problems: tuple[str, ...]
    """What needs an operator: each failure that is neither fixed nor dismissed, with what to do."""
