"""What a run means for the deals: their weights, and the lift in plain dollars."""

from dataclasses import dataclass

from traffic_opt.base.text import count, dollars
from traffic_opt.model import Log
from traffic_opt.stewardship.lift import Gain, Lift


@dataclass(frozen=True)
class WeightRow:
    deal: str
    demo: str
    weight: float
    reason: str


@dataclass(frozen=True)
class LiftRow:
    """The guaranteed spots' CPM x thousands, with every weight at 1."""

    before: float
    after: float
    dollars: float
    percent: float | None
    spots_left_out: int = 0

    def __str__(self) -> str:
        share = "" if self.percent is None else f" ({self.percent:+.2f}%)"
        lacking = f", leaving out {count(self.spots_left_out, 'spot')} with no rating"
        return f"{dollars(self.dollars, signed=True)}{share}{lacking if self.spots_left_out else ''}"


def weight_rows(log: Log) -> tuple[WeightRow, ...]:
    """The day's guaranteed deals whose weight was set or worked out, heaviest first."""
    booked = {spot.deal for spot in log.spots}
    rows = [
        WeightRow(deal.id, deal.demo, deal.weight, deal.weight_reason or "Given with the deal.")
        for deal in log.deals
        if deal.guaranteed and deal.id in booked and (deal.weight != 1 or deal.weight_reason)
    ]
    return tuple(sorted(rows, key=lambda row: (-row.weight, row.deal)))


def lift_rows(lift: Lift) -> tuple[LiftRow | None, LiftRow | None]:
    """On the forecast, and on actual ratings."""
    return _row(lift.forecast, 0), _row(lift.realised, lift.pending_spots)


def _row(gain: Gain | None, left_out: int) -> LiftRow | None:
    if gain is None:
        return None
    percent = None if gain.share is None else round(100 * gain.share, 4)
    return LiftRow(round(gain.before, 2), round(gain.after, 2), round(gain.dollars, 2), percent, left_out)
