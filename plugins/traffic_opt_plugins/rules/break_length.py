"""A break holds no more than its length."""

from collections.abc import Iterator

from traffic_opt.api import AtMost, Constraint, Log, hookimpl


@hookimpl
def constraints(log: Log) -> Iterator[Constraint]:
    yield AtMost(  # Seshadri (7b)
        says="A break holds no more than its length",
        remedy="Move a spot out of the break, or lengthen the break.",
        spots=list(log.item_by_id),
        groups=[[brk.id] for brk in log.breaks],
        limit=[brk.length for brk in log.breaks],
        counting="time",
    )
