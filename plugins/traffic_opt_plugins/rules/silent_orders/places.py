"""Holds sponsorships and locked spots where they stand inside their breaks."""

from collections.abc import Iterator

from traffic_opt.api import Break, Constraint, Log, OnlyIn, Placed, Ticks

REMEDY = "Give the order its terms, or turn this default off under [plugins.silent_orders]."
MAX_POSITION = 62


def _time_around(log: Log, brk: Break, item: str) -> tuple[Ticks, Ticks]:
    lengths, slot = [log.item_by_id[other].length for other in brk.items], brk.items.index(item)
    return sum(lengths[:slot]), sum(lengths[slot + 1 :])


def keep_sponsorship(log: Log, brk: Break, items: list[str]) -> Iterator[Constraint]:
    says = "A sponsor's spot stays with its billboard"
    yield OnlyIn(says=says, remedy=REMEDY, spots=items, breaks=[brk.id], must_air=True)
    for item in items:
        before, after = _time_around(log, brk, item)
        # What closes a break goes on closing it, and the rest keep their time.
        closes = items[-1] == brk.items[-1] and items[0] != brk.items[0]
        yield Placed(
            says=says,
            remedy=REMEDY,
            spots=[item],
            time_before=None if closes else before,
            time_after=after if closes else None,
        )


def keep_locked(log: Log) -> Iterator[Constraint]:
    """Their breaks are kept whatever the settings say."""
    says = "A locked spot keeps its position"
    for brk in log.breaks:
        spots = [log.spot_by_id[item] for item in brk.items if item in log.spot_by_id]
        for position, spot in enumerate(spots, 1):
            if spot.locked:
                before, _ = _time_around(log, brk, spot.id)
                positions = [position] if position <= MAX_POSITION else []
                yield Placed(says=says, spots=[spot.id], positions=positions, time_before=before)
                if 1 < position == len(spots):
                    yield Placed(says=says, spots=[spot.id], positions=[-1])
