"""The order of a break that disturbs the original least."""

from collections.abc import Sequence

from traffic_opt.api import Break, Log


def least_changed_order(log: Log, brk: Break, items: Sequence[str]) -> list[str]:
    """Items that stayed keep their order, and newcomers take the places of those that left."""
    held, known, paid = set(items), log.item_by_id, log.spot_by_id
    newcomers = [item for item in items if log.place_of[item] != brk.id]
    slots = [[item] if item in held else [] for item in brk.items]
    vacated = [index for index, slot in enumerate(slots) if not slot]
    # Like for like first, so that the neighbours keep their times and their positions.
    for same_length, same_kind in ((True, True), (True, False), (False, True), (False, False)):
        for index in vacated:
            gone = brk.items[index]
            for item in newcomers if not slots[index] else ():
                if (not same_length or known[item].length == known[gone].length) and (
                    not same_kind or (item in paid) == (gone in paid)
                ):
                    slots[index].append(item)
                    newcomers.remove(item)
                    break
    if not slots:
        return newcomers
    hosts = vacated or [index for index, item in enumerate(brk.items) if item in paid] or [-1]
    slots[hosts[-1]] += newcomers
    return [item for slot in slots for item in slot]
