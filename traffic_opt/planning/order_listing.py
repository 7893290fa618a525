"""The order lines of a deal, a plan or a make-good offer, and how far their spots have got."""

import datetime as dt
from dataclasses import dataclass

from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from traffic_opt.base.clock import SECOND
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.model.order_lines import KeptLine, State
from traffic_opt.planning import plan_lines, stored_results
from traffic_opt.stewardship import approved_units
from traffic_opt.stewardship.order_lines import lines_of
from traffic_opt.stewardship.queries import known_deal

STATES: tuple[State, ...] = ("unplaced", "placed", "aired", "credited", "rebooked", "lapsed")


@dataclass(frozen=True)
class Selection:
    """With nothing given, every line of the site."""

    deal: str | None = None
    plan: int | None = None
    offer: int | None = None

    def __post_init__(self) -> None:
        if self.plan is not None and self.offer is not None:
            raise TrafficOptError("Name a plan or an offer, not both.")

    @property
    def source(self) -> str | None:
        if self.plan is not None:
            return plan_lines.source_of(self.plan)
        return None if self.offer is None else approved_units.source_of(self.offer)

    @property
    def why_empty(self) -> str:
        whose = " of ".join(filter(None, (self.deal and f"deal {self.deal}", self.source))) or "the site"
        return f"There are no order lines for {whose}. Booking a plan or approving make-goods makes them."

    def lines(self, session: Session | None) -> list[KeptLine]:
        """A pre-empted spot is left out, since the traffic system has its order already."""
        lines = lines_of(session, deal=self.deal, source=self.source) if session else []
        if not lines and self.plan is not None:
            if session is None:
                raise stored_results.NoSuchPlan(self.plan)
            stored_results.find(session, self.plan)
        if not lines and self.deal is not None:
            known_deal(session, self.deal)
        return [kept for kept in lines if kept.line.origin != "pre-emption"]


class ListedSpot(BaseModel):
    id: str
    state: State
    date: dt.date | None = Field(description="The day that has it or, while it is unplaced, is offered it.")


class ListedLine(BaseModel):
    line: str = Field(description="Its number in order files and in TIP.")
    deal: str
    origin: str = Field(description="`plan` or `make-good`.")
    source: str
    channel: str
    show: str
    first_date: dt.date
    last_date: dt.date
    seconds: int
    units: int = Field(description="Spots, whatever their length.")
    rate: float = Field(description="Dollars for each.")
    unplaced: int
    placed: int
    aired: int
    credited: int
    rebooked: int
    lapsed: int
    extra: int = Field(description="Spots that the logs have beyond its units.")
    spots: list[ListedSpot]


def line_number(kept: KeptLine) -> str:
    """A make-good may join a contract whose lines the traffic system has numbered."""
    return f"MG{kept.id}" if kept.line.origin == "make-good" else str(kept.id)


def show_of(kept: KeptLine) -> str:
    spot = kept.line.spot
    return "; ".join(spot.programs) or spot.ordered_for or "Run of schedule"


def rate_of(kept: KeptLine) -> float:
    return 0 if kept.line.origin == "make-good" else kept.line.spot.rate


def listed(kept: KeptLine) -> ListedLine:
    line = kept.line
    return ListedLine(
        line=line_number(kept),
        deal=line.deal,
        origin=line.origin,
        source=line.source,
        channel=line.channel,
        show=show_of(kept),
        first_date=line.first_date,
        last_date=line.last_date,
        seconds=round(line.spot.length / SECOND),
        units=line.units,
        rate=rate_of(kept),
        extra=sum(kept.extra.values()),
        spots=[
            ListedSpot(id=spot.id, state=spot.state, date=spot.placement.date if spot.placement else spot.due)
            for spot in kept.spots
        ],
        **{state: kept.count(state) for state in STATES},
    )


def totals(lines: list[ListedLine]) -> dict[str, int]:
    """Spots by state. The last two states and the extra spots are given only if there are any."""
    sums = {state: sum(getattr(line, state) for line in lines) for state in (*STATES, "extra")}
    return {state: number for state, number in sums.items() if number or state in STATES[:4]}
