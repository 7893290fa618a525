"""What deal weights are worked out from: the coming week's inventory, and what each deal needs of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from traffic_opt.model import Amount, Deal, Demo, Frozen


@dataclass(frozen=True)
class Avail:
    """The paid time in a break, in 30-second units, with the forecast of its audience."""

    units: float
    audience: Mapping[Demo, float]
    audience_sd: Mapping[Demo, float]


@dataclass(frozen=True)
class Lot:
    """Units of one deal that may air in the same breaks, given as indexes into the week's avails."""

    units: float
    open_to: Sequence[int]


@dataclass(frozen=True)
class Need:
    """A deal's spots in the week, and how it stands."""

    deal: Deal
    lots: Sequence[Lot]
    owed: float | None = None
    """Impressions still to deliver, below 0 if over. None if the deal keeps the weight that it has."""
    units_left: float = 0
    """Units that must deliver them, the week's included."""
    pending: float = 0
    """Impressions that have been taken off `owed` on a forecast, because their ratings are not in."""

    @property
    def units(self) -> float:
        """The units of all of its lots."""
        return sum(lot.units for lot in self.lots)


@dataclass(frozen=True)
class Week:
    """The days at hand, which may be fewer than seven, stand for the rest of every flight."""

    avails: Sequence[Avail]
    needs: Sequence[Need]


class Weight(Frozen):
    """A multiplier of a deal's CPM, and a sentence that explains it to staff."""

    value: Amount
    reason: str
