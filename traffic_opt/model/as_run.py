"""What really aired."""

from traffic_opt.base.clock import BroadcastDay, Ticks
from traffic_opt.model import Frozen, Log, Spot


class Airing(Frozen):
    """A paid spot in an as-run log. `start` is elapsed time; for a spot that did not air, when it was due."""

    spot: Spot
    start: Ticks
    aired: bool = True
    aired_length: Ticks | None = None
    """If it differs from the spot's length."""
    status: str = ""
    """In the file's own words."""
    zone: str = ""
    """The cable zone or region, where a channel carries different spots in each."""
    program: str = ""
    """Blank if the file does not say."""


class AsRun(Frozen):
    """One channel's broadcast day. A spot has only what its file carries: at least an id and a length."""

    channel: str
    day: BroadcastDay
    airings: tuple[Airing, ...]
    partial: bool = False
    """It may list only some advertisers, as a post log does, and so says nothing of the others."""
    warnings: tuple[tuple[str, str], ...] = ()
    """What a reader left out or had to assume, as messages and their remedies."""


def aired_as_written(log: Log) -> AsRun:
    airings = []
    for brk in log.breaks:
        start = brk.start
        for item in brk.items:
            if spot := log.spot_by_id.get(item):
                airings.append(Airing(spot=spot, start=start))
            start += log.item_by_id[item].length
    return AsRun(channel=log.channel, day=log.day, airings=tuple(airings))
