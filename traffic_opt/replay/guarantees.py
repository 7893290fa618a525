"""The part of each guarantee that a replay's logs answer for. The runs and the judging both use it."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from traffic_opt.base.clock import UNIT
from traffic_opt.model import BIN, Deal, Log, name_key
from traffic_opt.replay.past_logs import Period
from traffic_opt.replay.wording import some_deals
from traffic_opt.stewardship.airtime import ChannelDay, channel_day
from traffic_opt.stewardship.delivery import counts_for

_NO_BALANCE = {"delivered": 0, "delivered_through": None, "units_aired": None}
_TERMS = ("guarantee", "cpm", "demo", "first_date", "last_date", "units")
FEW_UNITS = 0.9
"""Of those ordered. Fewer suggest that a deal also airs on a channel whose logs were not given."""

PRORATED = (
    "A flight that reaches outside the period, or over a missing day, is given a share of what was left of "
    "its guarantee: by units if the order gives them, or else by days. Its other days might have evened out "
    "a shortfall, so what it is owed and saves may be overstated. That concerns"
)
BALANCE_SET_ASIDE = (
    "An opening balance is used only if its `delivered_through` is before the deal's first spot here, since "
    "it may otherwise count days that were still to come. It was set aside for"
)
NO_SHARE = (
    "Without a flight or units that cover these logs, a guarantee cannot be shared out. "
    "Only the change in audience is counted for"
)
CHANGED = "Terms that changed during the period are taken as they first stood, for"
UNITS_LACKING = (
    "The logs hold under 90% of the units ordered, and the rest count as owed. "
    "If they aired on another channel, give its logs too. That concerns"
)


@dataclass(frozen=True)
class Guarantee:
    deal: Deal
    """As if it had been sold for these logs alone. It has no guarantee if none can be worked out."""
    share: float
    """Of the guarantee that was left when the period began."""


@dataclass
class _Seen:
    deal: Deal
    units: dict[ChannelDay, float] = field(default_factory=lambda: defaultdict(float))
    changed: bool = False


def _seen_in(logs: Sequence[Log]) -> dict[str, _Seen]:
    seen: dict[str, _Seen] = {}
    for log in logs:
        for spot in log.spots:
            deal = log.deal_by_id.get(spot.deal or "")
            if deal and deal.guaranteed and deal.guarantee is not None:
                one = seen.setdefault(name_key(deal.id), _Seen(deal))
                one.units[channel_day(log)] += 0 if log.place_of[spot.id] == BIN else spot.length / UNIT
                one.changed |= any(getattr(deal, term) != getattr(one.deal, term) for term in _TERMS)
    return seen


def _for_period(deal: Deal, units_on: Mapping[ChannelDay, float], period: Period) -> tuple[Guarantee, str]:
    """With the remark that it needs, if any."""
    first, last = deal.first_date, deal.last_date
    if deal.delivered_through:
        first = max(first or dt.date.min, deal.delivered_through + dt.timedelta(days=1))
    units = sum(aired for (_, date), aired in units_on.items() if counts_for(deal, date))
    ordered = None
    if deal.units and (deal.units_aired is not None or not deal.delivered):
        ordered = max(deal.units - (deal.units_aired or 0), units)
    share = None
    if units and first and last:
        channels = {channel for channel, _ in units_on}
        given = sum(channel in channels and first <= date <= last for channel, date in period.logs)
        share = given / (len(channels) * ((last - first).days + 1))
    if share == 1:
        return Guarantee(deal, 1), UNITS_LACKING if ordered and units < FEW_UNITS * ordered else ""
    if units and ordered:
        share = units / ordered
    if share is None:
        return Guarantee(deal.replace(guarantee=None, **_NO_BALANCE), 0), NO_SHARE
    cut = deal.replace(
        guarantee=share * max((deal.guarantee or 0) - deal.delivered, 0),
        first_date=max(first or period.first, period.first),
        last_date=min(last or period.last, period.last),
        units=units if ordered else None,
        **_NO_BALANCE,
    )
    return Guarantee(cut, share), PRORATED if round(share, 3) < 1 else ""


class Guarantees:
    def __init__(self, logs: Sequence[Log], period: Period) -> None:
        """`logs` are in the order of their dates."""
        self.by_deal: dict[str, Guarantee] = {}
        """By `name_key`, for the deals that have a guarantee and a spot in the logs."""
        self._remarks: dict[str, list[str]] = defaultdict(list)
        for key, seen in _seen_in(logs).items():
            deal, opens = seen.deal, min(date for _, date in seen.units)
            has_balance = deal.delivered or deal.units_aired or deal.delivered_through
            if has_balance and (deal.delivered_through or opens) >= opens:
                deal = deal.replace(**_NO_BALANCE)
                self._remarks[BALANCE_SET_ASIDE].append(deal.id)
            if seen.changed:
                self._remarks[CHANGED].append(deal.id)
            self.by_deal[key], remark = _for_period(deal, seen.units, period)
            if remark:
                self._remarks[remark].append(deal.id)

    def applied_to(self, log: Log) -> Log:
        """The log with these guarantees on its deals. A weight that staff gave for the day stays."""
        deals = [
            deal.replace(**{term: getattr(one.deal, term) for term in (*_TERMS, *_NO_BALANCE)})
            if (one := self.by_deal.get(name_key(deal.id)))
            else deal
            for deal in log.deals
        ]
        return log.replace(deals=deals)

    def notes(self) -> Iterator[str]:
        return (f"{remark} {some_deals(names)}." for remark, names in self._remarks.items())
