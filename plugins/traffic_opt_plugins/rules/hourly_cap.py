"""Limits the seconds of paid spots that air in each clock hour."""

from collections.abc import Iterator

from pydantic import Field

from traffic_opt.api import SECOND, AtMost, Constraint, Frozen, Log, Site, by_clock_hour, hookimpl


class Settings(Frozen):
    max_seconds: int | None = Field(None, ge=0)
    """A clock hour may hold this many seconds of paid spots. By default there is no cap."""


@hookimpl
def constraints(log: Log, site: Site, settings: Settings) -> Iterator[Constraint]:
    if settings.max_seconds is not None:
        cap = AtMost(
            says=f"At most {settings.max_seconds} s of spots in an hour",
            remedy="Move a spot to an hour with room.",
            spots=log.spot_by_id,
            groups=[[brk.id for brk in breaks] for breaks in log.breaks_by_hour().values()],
            limit=settings.max_seconds * SECOND,
            counting="time",
        )
        yield from by_clock_hour(cap, log, site)
