"""Which late orders a new export has booked. Each must air, and must air once.

An order is dropped only for a spot that is surely it. In doubt it is kept, and staff are warned.
"""

from collections.abc import Iterator, Mapping, Sequence

from traffic_opt.base.clock import Ticks
from traffic_opt.model import BIN, Log, Spot, name_key
from traffic_opt.model.notes import Note
from traffic_opt.model.order_lines import line_and_number
from traffic_opt.model.proposal import Proposal
from traffic_opt.model.trades import UNNUMBERED, LateOrder
from traffic_opt.optimizer.review.matching import Match

_COPY = ("house_number", "copy_code")


def _agree(one: Spot, other: Spot, *fields: str) -> bool:
    """In the fields that both have."""
    pairs = ((name_key(getattr(one, field)), name_key(getattr(other, field))) for field in fields)
    return all(first == second for first, second in pairs if first and second)


def _client_field(late: Spot, spot: Spot) -> str:
    return "contract" if late.contract and spot.contract else "advertiser"


def _is_like(late: Spot, spot: Spot) -> bool:
    field = _client_field(late, spot)
    return late.length == spot.length and name_key(getattr(late, field)) == name_key(getattr(spot, field))


def _is_numbered(spot: Spot, number: str) -> bool:
    return name_key(number) in (name_key(spot.id), name_key(spot.reference))


def _is_owed(spot: Spot) -> bool:
    """It has the id that the site gave it, so it is known to be another spot."""
    return bool(line_and_number(spot.id) or line_and_number(spot.reference))


def _airtime(log: Log) -> Ticks:
    return sum(log.item_by_id[item].length for brk in log.breaks for item in brk.items)


def doubt_about(order: str) -> str:
    """How each warning about a late order that may be in the log twice begins."""
    return f"the late order {order} is kept, though"


class LateBookings:
    """`booked` gives each late order's id in the export, and `match` agrees with it."""

    def __init__(self, earlier: Proposal, log: Log, match: Match) -> None:
        self._earlier, self._log, self._first = earlier, log, match
        self._orders = {order.spot.id: order for order in earlier.holds.decisions.late_orders}
        self._late = {order: earlier.original.spot_by_id[order] for order in self._orders}
        self._was = {now: was for was, now in match.items.items() if was not in self._orders}
        self._guessed = match.guessed | self._replaced()
        self.booked: dict[str, str] = {}
        for fits in (self._has_its_number, self._is_in_its_place, self._is_of_its_line):
            for order in (order for order in self._orders if order not in self.booked):
                on_air = (spot for spot in self._newcomers(order) if log.place_of[spot.id] != BIN)
                if spot_id := next((spot.id for spot in on_air if fits(order, spot)), None):
                    self.booked[order] = spot_id
        self._waiting = {order: self._free_id(order) for order in self._orders if order not in self.booked}
        late = self.booked | self._waiting
        others = {was: now for now, was in self._was.items() if now not in late.values()}
        self.match = Match(match.places, others | late)

    def _replaced(self) -> set[str]:
        """A spot that left a break and is back under another id may as well be a new one."""
        missing = self._earlier.missing
        breaks = {brk.id for brk in missing.breaks}
        left = {item for item, home in missing.homes.items() if home not in breaks}
        return {was for now, was in self._was.items() if was in left and now != was}

    def _newcomers(self, order: str) -> list[Spot]:
        """The spots that the log may not have had when the order was added, the likeliest first."""
        spots = [one for one in self._log.spots if one.id not in self.booked.values() and not _is_owed(one)]
        doubtful = self._guessed.union(self._orders[order].twins)
        known = [spot for spot in spots if self._was.get(spot.id) in doubtful]
        return [spot for spot in spots if spot.id not in self._was] + known

    def _has_its_number(self, order: str, spot: Spot) -> bool:
        late = self._late[order]
        return _is_numbered(spot, order) and _agree(late, spot, _client_field(late, spot))

    def _free_id(self, order: str) -> str:
        """A spot that has its number and is still in the bin stands for it. Any other spot keeps the id."""
        spot = self._log.spot_by_id.get(order)
        if spot and self._log.place_of[order] == BIN and self._has_its_number(order, spot):
            return order
        while order in self._log.item_by_id:
            order += "-late"
        return order

    def _may_have_another_id(self, order: str, spot: Spot) -> bool:
        """Not if staff gave its number, or if the spot is counted as a make-good or a pre-emption."""
        return order.startswith(UNNUMBERED) and spot.origin in (None, "plan")

    def _is_in_its_place(self, order: str, spot: Spot) -> bool:
        """The traffic system has imported the result."""
        is_matched = self._first.items.get(order) == spot.id and order not in self._first.guessed
        return is_matched and self._may_have_another_id(order, spot)

    def _may_have_been_cut_off(self, spot: Spot) -> bool:
        """The day has grown by more than the late orders, or at its very end."""
        growth = _airtime(self._log) - _airtime(self._earlier.original)
        is_last = self._log.breaks[-1].items[-1:] == (spot.id,)
        return growth > (0 if is_last else sum(late.length for late in self._late.values()))

    def _is_of_its_line(self, order: str, spot: Spot) -> bool:
        late, result = self._late[order], self._earlier.result
        if not (
            self._may_have_another_id(order, spot) and _is_like(late, spot) and _agree(late, spot, "line")
        ):
            return False
        rival = self._earlier.original.spot_by_id.get(self._was.get(spot.id, ""))
        if rival and (rival.id in self._orders[order].twins or _agree(rival, spot, *_COPY)):
            return False
        if spot.origin or self._may_have_been_cut_off(spot):
            return False
        if any(_agree(one, spot, *_COPY) for one in (late, result.spot_by_id[order])):
            return True
        return not rival and self._log.place_of[spot.id] == self._first.places.get(result.place_of[order])

    def _twins(self, order: str) -> list[str]:
        late = self._late[order]
        spots = (spot for spot in self._newcomers(order) if spot.id not in self._waiting.values())
        return [spot.id for spot in spots if _is_like(late, spot) or _is_numbered(spot, order)]

    def waiting(self, renamed: Mapping[str, str]) -> Sequence[LateOrder]:
        """The orders that are kept. `renamed` also has the spots that this export lacks."""
        orders = []
        for was, now in self._waiting.items():
            order = self._orders[was]
            absent = [renamed[one] for one in order.twins if one in renamed and one not in self.match.items]
            orders.append(order.replace(spot=order.spot.replace(id=now), twins=[*self._twins(was), *absent]))
        return orders

    def notes(self) -> Iterator[Note]:
        for spot in map(self._log.describe, self.booked.values()):
            yield Note(f"The late order of {spot} is now in the export, and was not added again.")
        for was, now in self._waiting.items():
            if twins := self._twins(was):
                where = "the log" if self._log.place_of[twins[0]] == BIN else "the export"
                yield Note.warning(
                    f"{doubt_about(now)} {where} now has {self._log.describe(twins[0])}. "
                    "If they are the same order, withdraw the late one."
                )
