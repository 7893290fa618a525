"""Limits the number of spots in the bin."""

from collections.abc import Iterator

from pydantic import Field

from traffic_opt.api import BIN, AtMost, Constraint, Frozen, Log, hookimpl


class Settings(Frozen):
    max_spots: int = Field(0, ge=0)
    """The bin may hold this many spots, or as many as it came with if that is more."""


@hookimpl
def constraints(log: Log, settings: Settings) -> Iterator[Constraint]:
    limit = max(settings.max_spots, sum(item in log.spot_by_id for item in log.bin))  # Seshadri (7c)
    yield AtMost(says=f"At most {limit} spots in the bin", spots=log.spot_by_id, groups=[[BIN]], limit=limit)
