"""What an optimizer of make-goods is asked, and the offers that come of its answer."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pydantic import Field

from traffic_opt.model.basics import Frozen
from traffic_opt.model.items import Spot


class MakeGoodChoice(NamedTuple):
    """Units of one length that a deal could have in one show or daypart, in one week."""

    deal: str
    liability: float
    """The dollars that one unit clears."""
    saleable_value: float
    """The dollars that one unit's time would sell for."""
    most: int
    weeks_away: int
    after_flight: bool


class MakeGoodLimit(NamedTuple):
    """Time or breaks that some choices share."""

    amounts: Mapping[int, int]
    """What one unit takes, by the number of its choice."""
    most: int


@dataclass(frozen=True)
class MakeGoodProblem:
    """What `choose_make_goods` chooses from: the units on offer, their limits, and what is owed."""

    choices: Sequence[MakeGoodChoice]
    limits: Sequence[MakeGoodLimit]
    owed: Mapping[str, float]
    """By deal, the dollars that its units may clear at most."""


class MakeGoodOffer(Frozen):
    """No-charge spots for one deal, of one length, in one show or daypart and one week."""

    deal: str
    advertiser: str
    demo: str
    units: int
    """How many spots, whatever their length."""
    seconds: float
    channel: str
    show: str
    daypart: str
    week: dt.date
    """Its Monday."""
    first_date: dt.date
    last_date: dt.date
    latest_date: dt.date
    """The last day for a spot that loses its own."""
    terms: str
    """Its days, hours and programs in words."""
    impressions: float
    """Forecast for all the units, in 30-second units, like the dollars."""
    liability_cleared: float
    saleable_value: float
    promo_seconds: float
    after_flight: bool
    basis: str
    """Where its unsold time was found: `logs`, `estimate` or `inventory`."""
    flight_end: dt.date | None = Field(None, exclude=True)
    """It tells this flight from a later one under the same name."""
    spot: Spot | None = Field(None, exclude=True)
    """What each unit is."""
