"""The spots of an approved log that did not air, and whose moves therefore saved nothing."""

from collections import defaultdict
from collections.abc import Sequence

from traffic_opt.model import Log, name_key
from traffic_opt.stewardship.lift import Placing, placings
from traffic_opt.store.tables.stewardship import AiringRow


def _left_over(planned: Sequence[Placing], aired: Sequence[AiringRow]) -> set[str]:
    """A post log may have no ids, or ids of its own, so an airing is also found by its time."""
    clocks = {one.spot.id: one.clock for one in planned}
    for row in sorted(aired, key=lambda row: row.spot not in clocks):
        if row.spot in clocks:
            del clocks[row.spot]
        else:
            del clocks[min((abs(clock - row.clock), name) for name, clock in clocks.items())[1]]
    return set(clocks)


def missed_spots(approved: Log, rows: Sequence[AiringRow]) -> set[str]:
    """`rows` are the day's. One that still waits for a file is not missed."""
    planned: dict[str | None, list[Placing]] = defaultdict(list)
    for one in placings(approved):
        if one.demo and one.clock >= 0:
            planned[name_key(one.spot.deal or "")].append(one)
    aired: dict[str | None, list[AiringRow]] = defaultdict(list)
    for row in rows:
        if row.aired:
            aired[row.deal].append(row)
    short = (deal for deal in planned if len(aired[deal]) < len(planned[deal]))
    return {name for deal in short for name in _left_over(planned[deal], aired[deal])}
