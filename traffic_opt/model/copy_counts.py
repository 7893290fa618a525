"""The counts of copy that a log passes, together with the other logs of its channel."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from traffic_opt.model import BIN, CopyOrder, Log
from traffic_opt.model.copy_validity import CopyValidity


class Overrun(NamedTuple):
    order: CopyOrder
    instruction: int
    here: int
    elsewhere: int
    is_avoidable: bool
    """One of its spots could take copy that has no count, or has airings left."""

    @property
    def excess(self) -> int:
        """The log's own airings beyond the count."""
        count = self.order.instructions[self.instruction].count or 0
        return min(self.here, self.here + self.elsewhere - count)

    def __str__(self) -> str:
        row = self.order.instructions[self.instruction]
        return (
            f"{row.name} of {self.order.name} has a count of {row.count:,}, "
            f"but this log has {self.here:,} and the rest of its flight {self.elsewhere:,}"
        )


def _of_order(order: CopyOrder, validity: CopyValidity) -> Iterator[Overrun]:
    log, rows = validity.log, order.instructions
    later = log.copy_elsewhere.later if log.copy_elsewhere else ()
    elsewhere = Counter(index for index, _ in order.airings_among((*log.aired_copy, *later)))
    elsewhere.update({index: row.aired for index, row in enumerate(rows)})
    held = {
        slot: order.instruction_for(
            validity.held(slot), log.day.date_at(log.break_by_id[log.place_of[slot[0]]].start)
        )
        for slot in order.slots
        if all(log.place_of[spot] != BIN for spot in slot)
    }
    here = Counter(held.values())
    left = {at: row.count - here[at] - elsewhere[at] for at, row in enumerate(rows) if row.count is not None}
    for index in (index for index in left if left[index] < 0 and here[index]):
        choices = (other for slot in held if held[slot] == index for other in validity.choices(order, slot))
        is_avoidable = any(left.get(other, 1) > 0 for other in choices)
        yield Overrun(order, index, here[index], elsewhere[index], is_avoidable)


def overruns(log: Log) -> list[Overrun]:
    validity = CopyValidity(log)
    counted = (order for order in log.copy_orders if any(row.count for row in order.instructions))
    return [found for order in counted for found in _of_order(order, validity)]


def new_overruns(seen: Log, recounted: Log) -> list[Overrun]:
    """Those that are greater than in the log that staff saw. The two have the same orders."""
    known = {(one.order.slots, one.instruction): one.excess for one in overruns(seen)}
    return [
        one for one in overruns(recounted) if one.excess > known.get((one.order.slots, one.instruction), 0)
    ]
