"""Spots that the site owes, and follows until each has aired: those of plans, make-goods and pre-emptions."""

import datetime as dt
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from pydantic import Field

from traffic_opt.base.clock import Ticks
from traffic_opt.model.basics import Frozen
from traffic_opt.model.items import Origin, Spot

Settlement = Literal["credited", "rebooked"]
"""How staff end the following of a spot. One that is rebooked has been placed again by the traffic system."""
State = Literal["unplaced", "placed", "aired", "lapsed", "credited", "rebooked", "cancelled"]
"""A spot has lapsed if it has not aired, and no day is left on which it could be offered."""
Outcome = Literal["placed", "aired", "bumped", "missed"]

_SPOT_ID = re.compile(r"TO([1-9]\d{0,8})-([1-9]\d{0,8})", re.IGNORECASE)


def spot_id(line: int, number: int) -> str:
    return f"TO{line}-{number}"


def line_and_number(id: str) -> tuple[int, int] | None:
    """None for an id that is not of an order line."""
    found = _SPOT_ID.fullmatch(id.strip())
    return (int(found[1]), int(found[2])) if found else None


class Loss(Frozen):
    """Where one of the traffic system's own spots should have aired."""

    date: dt.date
    clock: Ticks
    program: str = ""
    cause: Literal["bumped", "missed"]
    neighbors: tuple[str, ...] = ()
    """The numbers of some spots that stayed. If another log has them too, the numbers identify no spot."""
    viewers: float | None = None
    """The forecast of its break, in its deal's demo."""
    by_hand: str = ""
    """Why it is offered to no other day, if that is so."""


class OrderLine(Frozen):
    """So many like spots, to air between two broadcast dates."""

    deal: str
    """Blank only for a pre-empted spot that had none."""
    origin: Origin
    source: str
    """What made it, such as `plan 7` or `offer 3`."""
    channel: str = ""
    """If blank, the one whose logs have its show."""
    first_date: dt.date
    last_date: dt.date
    units: int = Field(ge=1)
    """How many spots, whatever their length."""
    spot: Spot
    """What each of them is, with its terms. Each gets an id of its own."""
    latest_date: dt.date | None = None
    """The last day for a spot that lost its own. Default: `last_date`."""
    loss: Loss | None = None

    @property
    def until(self) -> dt.date:
        return max(self.latest_date or self.last_date, self.last_date)


@dataclass(frozen=True)
class Placement:
    """A line's spot in one day's log."""

    channel: str
    """A `name_key`."""
    date: dt.date
    item: str
    """Its id in that log."""
    clock: Ticks
    program: str
    outcome: Outcome
    approved: bool
    """It was in a result, and not only in an export."""
    others: int
    """How many like spots of that log belong to no line. An export with more has this one."""

    @property
    def stands(self) -> bool:
        return self.outcome in ("placed", "aired")


@dataclass(frozen=True)
class LineSpot:
    id: str
    number: int
    state: State
    placements: tuple[Placement, ...] = ()
    """Earliest first, with those that it lost."""
    due: dt.date | None = None
    """The day whose log is offered it, while it is unplaced."""
    settled_by: str = ""
    note: str = ""

    @property
    def placement(self) -> Placement | None:
        """Where it is placed, or has aired."""
        return next((one for one in self.placements if one.stands), None)


@dataclass(frozen=True)
class KeptLine:
    """An order line as the site has it on record."""

    id: int
    line: OrderLine
    opens: dt.date
    """Its first day that was still to be decided when it was made."""
    cancelled: bool
    spots: tuple[LineSpot, ...]
    extra: Mapping[tuple[str, dt.date], int] = field(default_factory=dict)
    """By channel and date, the spots that the logs have beyond its units."""

    def count(self, *states: State) -> int:
        return sum(spot.state in states for spot in self.spots)

    def as_spot(self, spot: LineSpot) -> Spot:
        """As it goes into a log's bin."""
        line = self.line
        number = str(self.id) if line.origin == "plan" else line.spot.line
        return line.spot.replace(
            id=spot.id, reference="", deal=line.deal or None, line=number, origin=line.origin
        )
