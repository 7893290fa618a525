"""Which late orders a new export has booked. Each must air, and must air once."""

from collections.abc import Iterator

from traffic_opt.model import BIN, Log, Spot, name_key
from traffic_opt.model.notes import Note
from traffic_opt.model.proposal import Proposal
from traffic_opt.optimizer.review.matching import Match

_COPY = ("house_number", "copy_code")


def _is_like(late: Spot, spot: Spot) -> bool:
    field = "contract" if late.contract and spot.contract else "advertiser"
    return late.length == spot.length and name_key(getattr(late, field)) == name_key(getattr(spot, field))


def _agree(one: Spot, other: Spot, *fields: str) -> bool:
    """In the fields that both have."""
    pairs = ((name_key(getattr(one, field)), name_key(getattr(other, field))) for field in fields)
    return all(first == second for first, second in pairs if first and second)


class LateBookings:
    """`booked` gives each late order's id in the export, and `match` agrees with it."""

    def __init__(self, earlier: Proposal, log: Log, match: Match) -> None:
        self._earlier, self._log, self._first = earlier, log, match
        late = [order.spot.id for order in earlier.holds.decisions.late_orders]
        self.booked = {
            one: match.items[one] for one in late if one in match.items and one not in match.guessed
        }
        self._was = {now: was for was, now in match.items.items() if was not in late}
        for fits in (self._has_its_number, self._is_surely):
            for order in late:
                if order in self.booked:
                    continue
                if spot_id := next((spot.id for spot in self._newcomers() if fits(order, spot)), None):
                    self.booked[order] = spot_id
        self._waiting = [order for order in late if order not in self.booked]
        others = {was: now for now, was in self._was.items() if now not in self.booked.values()}
        self.match = Match(match.places, others | self.booked | {order: order for order in self._waiting})

    def _newcomers(self) -> list[Spot]:
        """The export's spots that the last one may not have had, the likeliest first."""
        spots = [spot for spot in self._log.spots if spot.id not in self.booked.values()]
        guessed = [spot for spot in spots if self._was.get(spot.id) in self._first.guessed]
        return [spot for spot in spots if spot.id not in self._was] + guessed

    def _has_its_number(self, order: str, spot: Spot) -> bool:
        return name_key(order) in (name_key(spot.id), name_key(spot.reference))

    def _is_surely(self, order: str, spot: Spot) -> bool:
        original, result = self._earlier.original, self._earlier.result
        late, rival = original.spot_by_id[order], original.spot_by_id.get(self._was.get(spot.id, ""))
        if not (_is_like(late, spot) and _agree(late, spot, "line")):
            return False
        if rival and _agree(rival, spot, *_COPY):
            return False
        if any(_agree(one, spot, *_COPY) for one in (late, result.spot_by_id[order])):
            return True
        return not rival and BIN != self._log.place_of[spot.id] == self._first.places.get(
            result.place_of[order]
        )

    def notes(self) -> Iterator[Note]:
        for spot in map(self._log.describe, self.booked.values()):
            yield Note(f"The late order of {spot} is now in the export, and was not added again.")
        for order in self._waiting:
            late = self._earlier.original.spot_by_id[order]
            if twin := next((spot.id for spot in self._newcomers() if _is_like(late, spot)), None):
                yield Note.warning(
                    f"the late order {order} is kept, though the export now has {self._log.describe(twin)}. "
                    "If they are the same order, withdraw the late one."
                )
