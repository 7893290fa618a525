"""Limits the share of spots that change break."""

from collections.abc import Iterator

from pydantic import Field

from traffic_opt.api import BIN, AtMost, Constraint, Frozen, Log, hookimpl


class Settings(Frozen):
    max_moved_share: float = Field(0.5, ge=0, le=1)
    """At most this share of all spots may move, counting those in the bin."""
    max_moves: int | None = Field(None, ge=0)
    """At most this many spots may move, whatever the share allows."""


@hookimpl
def constraints(log: Log, settings: Settings) -> Iterator[Constraint]:
    share = settings.max_moved_share if log.policy.max_moved_share is None else log.policy.max_moved_share
    limit = int(share * len(log.spots))  # Seshadri (7d)
    if settings.max_moves is not None:
        limit = min(limit, settings.max_moves)
    yield AtMost(
        says=f"At most {limit} spots move",
        spots=log.spot_by_id,
        groups=[[*log.break_by_id, BIN]],
        limit=limit,
        counting="moves",
    )
