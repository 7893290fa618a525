"""A deal's approved make-goods: which of its units on record are those, and which are still to come."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from traffic_opt.model import Deal
from traffic_opt.stewardship.airtime import Airtime, ChannelDay


@dataclass(frozen=True)
class ApprovedOffer:
    """Its counts are of spots."""

    id: int
    first_date: dt.date
    last_date: dt.date
    """With the days that a spot may take if it loses its own."""
    size: float
    """Of one spot, in 30-second units."""
    viewers: float
    spots: int
    waiting: int
    """Those that are in no log, and can still air."""
    aired: int
    placed: Mapping[ChannelDay, int]
    """Those that the ledger knows to be in a log, or to have aired."""
    booked: Sequence[ChannelDay]
    """The day of each of those that has not aired yet."""


@dataclass
class Tally:
    """In 30-second units, unless said otherwise."""

    on_day: dict[ChannelDay, Airtime] = field(default_factory=dict)
    """The make-goods' part of each day's units, unknown units and impressions."""
    seen: dict[int, float] = field(default_factory=dict)
    """By offer, the spots that are in the deal's days."""
    aired: int = 0
    """Spots."""
    units_to_come: float = 0
    impressions_to_come: float = 0


@dataclass(frozen=True)
class MakeGoodUnits:
    offers: Sequence[ApprovedOffer] = ()

    def covers(self, date: dt.date) -> bool:
        """On these days the deal's spots deliver, even after its flight."""
        return any(
            one.first_date <= date <= one.last_date or any(day == date for _, day in one.placed)
            for one in self.offers
        )

    def days(self) -> set[dt.date]:
        """All that it `covers`."""
        own = (range(one.first_date.toordinal(), one.last_date.toordinal() + 1) for one in self.offers)
        placed = {day for one in self.offers for _, day in one.placed}
        return placed | {dt.date.fromordinal(day) for days in own for day in days}

    def _attribute(self, day: ChannelDay, units: float, seen: dict[int, float]) -> float:
        """Shares a day's make-good units among the offers, and gives their forecast impressions."""
        impressions = 0.0
        by_ledger = [(one, one.placed[day]) for one in self.offers if day in one.placed]
        by_date = [(one, one.spots) for one in self.offers if one.first_date <= day[1] <= one.last_date]
        for one, most in (*by_ledger, *by_date):
            spots = max(min(most, one.spots - seen[one.id], units / one.size), 0)
            seen[one.id] += spots
            units -= spots * one.size
            impressions += spots * one.size * one.viewers
        return impressions

    def tally(
        self, deal: Deal, by_day: Mapping[ChannelDay, Airtime], at_hand: ChannelDay | None = None
    ) -> Tally:
        """A unit is a make-good if the ledger or its log says so, or if it airs after the flight.

        Those in the bin of the log `at_hand` are not to come: that log's run is to decide what they deliver.
        """
        if not self.offers:
            return Tally()
        tally = Tally(seen={one.id: 0.0 for one in self.offers})
        rated = dict(tally.seen)
        for day, airtime in sorted(by_day.items(), key=lambda item: item[0][1]):
            on_air = airtime.units + airtime.unknown_units
            logged = sum(one.placed.get(day, 0) * one.size for one in self.offers)
            late = deal.last_date is not None and day[1] > deal.last_date
            units = on_air if late else min(max(airtime.make_good_units, logged), on_air)
            in_the_bin = airtime.make_good_bin_units if day == at_hand else 0
            forecast = self._attribute(day, units, tally.seen) if units else 0.0
            if in_the_bin:
                self._attribute(day, in_the_bin, tally.seen)
            if units:
                known = min(units, airtime.units)
                own = airtime.make_good_impressions or forecast * known / units
                own = airtime.impressions if units == on_air else min(own, airtime.impressions)
                tally.on_day[day] = Airtime(own, known, units - known)
                if airtime.impressions > airtime.forecast:
                    self._attribute(day, units, rated)
        for one in self.offers:
            spots = min(
                one.waiting + sum(day not in by_day for day in one.booked), one.spots - tally.seen[one.id]
            )
            tally.units_to_come += spots * one.size
            tally.impressions_to_come += spots * one.size * one.viewers
            tally.aired += max(one.aired, round(rated[one.id]))
        return tally
