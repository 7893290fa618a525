"""House numbers as spot ids, which are filled with zeros on the left because inserters read their end."""

from collections.abc import Collection

from traffic_opt.api import Copy, CopyOrder, Log

WIDTH = 11
READ_BY_INSERTERS = 8


def spot_id(house_number: str, fields: Collection[str]) -> str:
    """In the manner of the file's own id fields, or as the layout says if they do not show one."""
    if any(field.endswith(" ") for field in fields):
        return house_number
    if any(field.startswith(" ") for field in fields):
        return house_number.rjust(WIDTH)
    return house_number.rjust(WIDTH, "0")


def longest_id(fields: Collection[str]) -> int:
    """Where every id starts with three zeros, the inserter may not read those columns."""
    unread = "0" * (WIDTH - READ_BY_INSERTERS)
    return READ_BY_INSERTERS if all(field.startswith(unread) for field in fields) else WIDTH


def with_filled_ids(log: Log) -> Log:
    """The bin and the copy instructions spelled as the schedule is, so that its copy is known in them."""
    on_air = [log.item_by_id[item].house_number for brk in log.breaks for item in brk.items]
    if any(len(name) < WIDTH for name in on_air):
        return log
    waiting = set(log.bin)
    return log.replace(
        spots=[
            one.replace(house_number=_filled(one.house_number)) if one.id in waiting else one
            for one in log.spots
        ],
        copy_orders=[_filled_order(order) for order in log.copy_orders],
    )


def _filled(house_number: str) -> str:
    return house_number and house_number.rjust(WIDTH, "0")


def _filled_copies(copies: Collection[Copy]) -> tuple[Copy, ...]:
    return tuple(copy.replace(house_number=_filled(copy.house_number)) for copy in copies)


def _filled_order(order: CopyOrder) -> CopyOrder:
    return order.replace(
        instructions=[one.replace(copies=_filled_copies(one.copies)) for one in order.instructions],
        assigned={slot: _filled_copies(copies) for slot, copies in order.assigned.items()},
    )
