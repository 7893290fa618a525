"""Which copy may air where, by the log's instructions and blackouts."""

from collections.abc import Sequence

from traffic_opt.model import BIN, Blackout, Break, Copy, CopyInstruction, CopyOrder, Log, Spot

Slot = tuple[str, ...]


class CopyValidity:
    """A slot is the id of one spot, or the ids of a pair that takes paired copy."""

    def __init__(self, log: Log) -> None:
        self.log = log
        self._slots = {spot: (one, slot) for one in log.copy_orders for slot in one.slots for spot in slot}
        self._open: dict[int, frozenset[str]] = {}

    def slot_of(self, spot: str) -> tuple[CopyOrder, Slot] | None:
        """None for a spot that no instruction covers."""
        return self._slots.get(spot)

    def blackout(self, copy: Copy, brk: Break) -> Blackout | None:
        """The first blackout that bars this copy from the break, if any does."""
        return next((one for one in self.log.blackouts if one.covers(brk) and one.resembles(copy)), None)

    def breaks_for(self, instruction: CopyInstruction) -> frozenset[str]:
        """The breaks in which one of the log's instructions may air."""
        if id(instruction) not in self._open:
            self._open[id(instruction)] = frozenset(self._breaks_for(instruction))
        return self._open[id(instruction)]

    def _breaks_for(self, one: CopyInstruction) -> list[str]:
        if 0 in (one.count, one.percent):
            return []
        terms = Spot(
            id="copy",
            length=0,
            windows=one.windows,
            programs=one.programs,
            barred_programs=one.barred_programs,
        )
        barring = [out for out in self.log.blackouts if any(map(out.resembles, one.copies))]
        return [
            name
            for name in self.log.breaks_open_to(terms)
            if not any(out.covers(self.log.break_by_id[name]) for out in barring)
        ]

    def choices(self, order: CopyOrder, slot: Slot, places: Sequence[str] = ()) -> frozenset[int]:
        """The indexes of the instructions that a slot may take: where it is, or in these breaks."""
        places = places or [self.log.place_of[spot] for spot in slot]
        assigned = order.assigned.get(slot[0])
        return frozenset(
            index
            for index, one in enumerate(order.instructions)
            if (assigned is None or one.is_for(assigned)) and self.breaks_for(one).issuperset(places)
        )

    def held(self, slot: Slot) -> list[Copy]:
        """The copy that the slot's spots have now."""
        return [self.log.spot_by_id[spot].own_copy for spot in slot]

    def is_valid(self, spot: str) -> bool:
        """Whether a spot's copy may air where the spot is."""
        if (place := self.log.place_of[spot]) == BIN:
            return True
        if found := self.slot_of(spot):
            order, slot = found
            return any(order.instructions[one].is_for(self.held(slot)) for one in self.choices(order, slot))
        return self.blackout(self.log.spot_by_id[spot].own_copy, self.log.break_by_id[place]) is None
