"""Orders on their way out to a traffic system, as the `write_orders` hook gets them."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from traffic_opt.model.deals import Deal
from traffic_opt.model.items import Spot


@dataclass(frozen=True)
class SoldLine:
    """So many like spots of one contract line."""

    name: str
    """The show or the hours, as they were sold."""
    channel: str
    """Blank if it is not known."""
    first_date: dt.date
    last_date: dt.date
    units: int
    spot: Spot
    """Each one, with its contract, line and terms. Its windows have the line's dates, and none excludes."""
    unplaced: Mapping[str, dt.date | None]
    """The ids of the spots that no log has, each with the day that it is due, if that is known."""

    @property
    def is_make_good(self) -> bool:
        """Whether the line comes from an approved make-good."""
        return self.spot.origin == "make-good"


@dataclass(frozen=True)
class SalesOrder:
    """One deal's lines."""

    number: str
    """The deal's name. Make-goods that go without its paid lines are an order of another number."""
    deal: Deal
    lines: Sequence[SoldLine]
    booked_on: dt.date
    parties: Mapping[str, str] = field(default_factory=dict)
    """Those that are known, of `buyer`, `seller` and `outlet`."""
    is_change: bool = False
    """It takes the place of an order of this number that was sent before."""


@dataclass(frozen=True)
class OrderFiles:
    """What the hook `write_orders` answers."""

    files: Mapping[str, bytes]
    """By name."""
    warnings: Sequence[str] = ()
    """What the files lack, in whole sentences."""
