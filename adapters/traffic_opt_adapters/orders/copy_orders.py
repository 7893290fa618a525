"""The copy table: which instructions rotate in which spots."""

import datetime as dt
from collections.abc import Iterator, Sequence

from traffic_opt.api import (
    Copy,
    CopyInstruction,
    CopyOrder,
    Finding,
    Log,
    Spot,
    Ticks,
    did_you_mean,
    format_length,
    name_key,
)
from traffic_opt_adapters.orders.copy_rows import OWNERS, CopyRow, read_copy_row
from traffic_opt_adapters.orders.matching import Contracts, SpotIds
from traffic_opt_adapters.orders.orders import Orders

RULE = "copy"
Slot = tuple[str, ...]


def with_copy_orders(log: Log, orders: Orders) -> Log:
    """A spot belongs to one order: one that is in force, then one for pairs, then the narrowest."""
    rows = [read_copy_row(row, log, orders) for row in orders.rows_in_force("copy", *OWNERS, "spot")]
    groups: dict[object, list[CopyRow]] = {}
    for one in (one for one in rows if not one.row.id("spot")):
        owner = tuple((name, name_key(text)) for name, text in one.owner.items())
        groups.setdefault((owner, one.lengths, one.kind), []).append(one)
    sorter = _Sorter(log, orders)
    for group in sorted(groups.values(), key=sorter.rank, reverse=True):
        sorter.take(group)
    for one in (one for one in rows if one.row.id("spot")):
        sorter.assign(one)
    orders.findings += sorter.missing()
    return log.replace(copy_orders=[*log.copy_orders, *(order for order in sorter.found if order.slots)])


def _same_length(spot: Spot, length: Ticks) -> bool:
    return abs(spot.length - length) <= length // 100  # a :30 may be some frames short


def _dates(one: CopyInstruction) -> tuple[dt.date, dt.date]:
    return one.first_date or dt.date.min, one.last_date or dt.date.max


def _merged(group: Sequence[CopyRow]) -> list[CopyInstruction]:
    """Rows with the same copy and dates are one instruction, and add times and programs to it."""
    found: list[CopyInstruction] = []
    for row, new in ((one.row, one.instruction) for one in group):
        at = next((i for i, o in enumerate(found) if o.is_for(new.copies) and _dates(o) == _dates(new)), None)
        if at is None:
            found.append(new)
            continue
        old = found[at]
        if not all(map(Copy.is_same, old.copies, new.copies)):
            raise row.error("house_number", f"disagrees with {old.source}")
        figures = (old.count, old.percent), (new.count, new.percent)
        if figures[1] not in (figures[0], (None, None)):
            raise row.error("percent" if new.count is None else "count", f"disagrees with {old.source}")
        if old.windows != new.windows and old.programs != new.programs:
            cause = (
                f"the row gives both other times and other programs than {old.source}. Vary only one of them."
            )
            raise row.error(None, cause)
        found[at] = old.replace(
            windows=tuple(dict.fromkeys(old.windows + new.windows)),
            programs=old.programs and new.programs and old.programs + new.programs,
            barred_programs=old.barred_programs + new.barred_programs,
            aired=max(old.aired, new.aired),
        )
    if any(one.percent is not None for one in found):
        for bare in (one.source for one in found if one.count is None and one.percent is None):
            row = next(one.row for one in group if one.instruction.source == bare)
            raise row.error("percent", "is empty, but other copy for these spots has a percentage")
    return found


def _name(first: CopyRow) -> str:
    words = [f"{name} {text}" if name in OWNERS[2:] else text for name, text in first.owner.items()]
    lengths = " + ".join(map(format_length, first.lengths))
    return f"{', '.join(words)} ({' '.join(filter(None, (lengths, first.kind)))})"


class _Sorter:
    def __init__(self, log: Log, orders: Orders) -> None:
        self.log, self.orders = log, orders
        self.dates = {log.day.date, *(log.day.date_at(brk.start) for brk in log.breaks)}
        self.contracts = Contracts({spot.id: (spot.contract, spot.line) for spot in log.spots})
        self.found: list[CopyOrder] = []
        self.taken: set[str] = set()
        self.owned: set[str] = set()

    def _in_force(self, group: Sequence[CopyRow]) -> bool:
        flights = [_dates(one.instruction) for one in group]
        return any(first <= date <= last for first, last in flights for date in self.dates)

    def rank(self, group: Sequence[CopyRow]) -> tuple[object, ...]:
        first = group[0]
        narrowness = [name in first.owner for name in reversed(OWNERS)]
        return self._in_force(group), len(first.lengths), narrowness, bool(first.kind)

    def _spots_of(self, first: CopyRow) -> list[Spot]:
        """A client with no spot today is usual, so only a name that looks misspelt is reported."""
        spots = list(self.log.spots)
        if "contract" in first.owner:
            spots = [self.log.spot_by_id[spot] for spot in self.contracts.find(first.row)]
        for name, text in ((name, first.owner[name]) for name in OWNERS[:3] if name in first.owner):
            known = {name_key(getattr(spot, name) or "") for spot in self.log.spots}
            if name_key(text) not in known and (hint := did_you_mean(name_key(text), sorted(known))):
                message = f"{first.row.place}: no spot has the {name} {text!r}.{hint}"
                self.orders.warn(message, "Correct the row, if it is for this day.")
            spots = [spot for spot in spots if name_key(getattr(spot, name) or "") == name_key(text)]
        return spots

    def _slots(self, first: CopyRow, spots: Sequence[Spot]) -> Iterator[Slot]:
        slots: list[Slot] = [(spot.id,) for spot in spots]
        if len(first.lengths) == 2:
            ids = {spot.id for spot in spots}
            links = (link for link in self.log.whole_links if first.kind in ("", link.kind))
            slots = [(link.first, link.second) for link in links if link.first in ids]
        for slot in slots:
            held = [self.log.spot_by_id[spot] for spot in slot]
            if self.taken.isdisjoint(slot) and all(map(_same_length, held, first.lengths)):
                yield slot

    def take(self, group: Sequence[CopyRow]) -> None:
        first, instructions, in_force = group[0], _merged(group), self._in_force(group)
        spots, slots = self._spots_of(first), []
        self.owned.update(spot.id for spot in spots)
        for slot in self._slots(first, spots):
            held = [self.log.spot_by_id[spot].own_copy for spot in slot]
            # Outside its flight an order speaks only of its own copy, which is then not valid.
            if in_force or any(one.is_for(held) for one in instructions):
                slots.append(slot)
                self.taken.update(slot)
        # As the log spells it, since that is how earlier airings are recorded.
        owner = {name: getattr(spots[0], name) for name in first.owner} if spots else {}
        self.found.append(CopyOrder(name=_name(first), owner=owner, instructions=instructions, slots=slots))

    def assign(self, one: CopyRow) -> None:
        if not (spots := SpotIds(self.log.spots).find(one.row, "spot")):
            self.orders.unmatched(one.row, f"spot {one.row.id('spot')}")
        for spot in spots:
            self._assign(one, self._assigned_slot(one, spot))

    def _assigned_slot(self, one: CopyRow, spot: str) -> Slot:
        slot: Slot = (spot,)
        if len(one.instruction.copies) == 2:
            if not (halves := [link.second for link in self.log.whole_links if link.first == spot]):
                raise one.row.error("spot", "is given paired copy, but is not the first half of a pair")
            slot = (spot, halves[0])
        held = [self.log.spot_by_id[half] for half in slot]
        if not all(map(_same_length, held, one.lengths)):
            raise one.row.error("length", f"is not the length of the spot, {format_length(held[0].length)}")
        return slot

    def _assign(self, one: CopyRow, slot: Slot) -> None:
        """Copy of the spot's own order counts towards its figures. Other copy takes the spot out of it."""
        copies = one.instruction.copies
        for at, order in enumerate(self.found):
            if not (touched := [other for other in order.slots if set(other) & set(slot)]):
                continue
            if touched[0][0] in order.assigned:
                raise one.row.error("spot", "is assigned in an earlier row too")
            if len(touched[0]) > len(slot):
                raise one.row.error("spot", "takes paired copy. Name its first half, and give both codes.")
            if touched == [slot] and any(known.is_for(copies) for known in order.instructions):
                self.found[at] = order.replace(assigned={**order.assigned, slot[0]: copies})
                return
            self.found[at] = order.replace(slots=[other for other in order.slots if other not in touched])
        if not one.lengths:
            raise one.row.error("length", "is needed for copy that is not in the spot's own instructions")
        alone = one.instruction.replace(count=None, percent=None, aired=0)
        name, assigned = f"spot {one.row.id('spot')}", {slot[0]: copies}
        self.found.append(CopyOrder(name=name, instructions=[alone], slots=[slot], assigned=assigned))
        self.taken.update(slot)

    def missing(self) -> Iterator[Finding]:
        for spot in map(self.log.spot_by_id.__getitem__, sorted(self.owned - self.taken)):
            if not spot.own_copy.mark:
                yield Finding(
                    rule=RULE,
                    message=f"{spot.advertiser or spot.id} has no copy, and no instruction in force is for "
                    f"a spot of {format_length(spot.length)}.",
                    remedy="Add copy of this length to the copy table.",
                    items=(spot.id,),
                )
