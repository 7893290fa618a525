"""What each deal got in the original logs and in ours, on the real ratings."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from traffic_opt.base.clock import UNIT
from traffic_opt.base.text import count
from traffic_opt.model import Deal, Log, Spot, name_key
from traffic_opt.model.money import price_of_an_impression
from traffic_opt.model.proposal import Proposal
from traffic_opt.model.ratings import Ratings
from traffic_opt.replay.guarantees import Guarantee
from traffic_opt.replay.wording import some_deals
from traffic_opt.stewardship.delivery import counts_for
from traffic_opt.stewardship.lift import placings


@dataclass(frozen=True)
class DealRow:
    deal: str
    advertiser: str
    demo: str
    guarantee: float
    """The impressions that these logs answer for."""
    share_of_flight: float
    delivered_without: float
    delivered_with: float
    owed_without: float
    owed_with: float

    @property
    def saved(self) -> float:
        return round(self.owed_without - self.owed_with, 2)


@dataclass(frozen=True)
class DayRow:
    channel: str
    date: dt.date
    spots: int
    moves: int
    unrated_spots: int
    claimed: float
    """The make-goods that the day's proposal expected to avoid."""
    saved: float
    """The fall in what is owed in the end, once this day's moves are added to those of the days before."""


@dataclass(frozen=True)
class _Aired:
    """A spot's impressions. If it lacks a rating in either place, it has the same on both sides."""

    spot: Spot
    deal: Deal
    without: float | None
    gained: float
    rated: bool


def _rated(log: Log, ratings: Ratings) -> dict[str, float | None]:
    """The impressions of each placed spot that is sold on its audience."""
    found = {}
    for one in placings(log):
        if (deal := log.deal_by_id.get(one.spot.deal or "")) and deal.by_audience and deal.demo:
            viewers = ratings.audience_at(
                deal.demo, log.day.date, *log.rated_span(one.clock, one.spot.length)
            )
            found[one.spot.id] = viewers and viewers * one.spot.length / UNIT
    return found


def _aired(proposal: Proposal, ratings: Ratings) -> Iterator[_Aired]:
    log = proposal.original
    before, after = _rated(log, ratings), _rated(proposal.result, ratings)
    for name in before | after:
        spot, old, new = log.spot_by_id[name], before.get(name, 0.0), after.get(name, 0.0)
        deal = log.deal_by_id[spot.deal or ""]
        if old is None or new is None:
            yield _Aired(spot, deal, log.impressions(name, deal.demo) if old is None else old, 0, rated=False)
        else:
            yield _Aired(spot, deal, old, new - old, rated=True)


def _owed(deal: Deal, delivered: float) -> float:
    return max((deal.guarantee or 0) - delivered, 0) * deal.cpm / 1000


def _delivered_without(deal: Deal, spots: Sequence[_Aired]) -> float:
    """A spot with neither a rating nor a forecast counts at the deal's average."""
    known = [one for one in spots if one.without is not None]
    impressions, length = sum(one.without or 0 for one in known), sum(one.spot.length for one in known)
    return deal.delivered + impressions * sum(one.spot.length for one in spots) / max(length, 1)


class Judgment:
    def __init__(
        self,
        proposals: Sequence[Proposal],
        guarantees: Mapping[str, Guarantee],
        ratings: Mapping[str, Ratings],
    ) -> None:
        self.audience_value = 0.0
        """The price of the audience gained by spots that count toward no guarantee."""
        spots_of: dict[str, list[_Aired]] = defaultdict(list)
        gains: list[dict[str, float]] = []
        unrated = []
        for proposal in proposals:
            log = proposal.original
            aired = list(_aired(proposal, ratings[name_key(log.channel)]))
            unrated.append(sum(not one.rated for one in aired))
            gains.append(defaultdict(float))
            for one in aired:
                key = name_key(one.deal.id)
                if (
                    key in guarantees
                    and one.deal.guarantee is not None
                    and counts_for(one.deal, log.day.date)
                ):
                    spots_of[key].append(one)
                    gains[-1][key] += one.gained
                else:
                    self.audience_value += one.gained * price_of_an_impression(one.deal)

        deals = {key: guarantees[key].deal for key, spots in spots_of.items() if any(s.rated for s in spots)}
        self._never_rated = [guarantees[key].deal.id for key in spots_of if key not in deals]
        without = {key: _delivered_without(deal, spots_of[key]) for key, deal in deals.items()}
        delivered = dict(without)
        self.days: list[DayRow] = []
        for proposal, gained, lacking in zip(proposals, gains, unrated, strict=True):
            saved, log = 0.0, proposal.original
            for key in filter(deals.__contains__, gained):
                saved += _owed(deals[key], delivered[key]) - _owed(deals[key], delivered[key] + gained[key])
                delivered[key] += gained[key]
            moves = sum(move.kind == "move" for move in proposal.moves)
            claimed = proposal.money.make_goods_avoided
            self.days.append(
                DayRow(log.channel, log.day.date, len(log.spots), moves, lacking, claimed, round(saved, 2))
            )
        rows = (
            DealRow(
                deal=deal.id,
                advertiser=Counter(one.spot.advertiser for one in spots_of[key]).most_common(1)[0][0],
                demo=deal.demo,
                guarantee=round(deal.guarantee or 0),
                share_of_flight=round(guarantees[key].share, 3),
                delivered_without=round(without[key]),
                delivered_with=round(delivered[key]),
                owed_without=round(_owed(deal, without[key]), 2),
                owed_with=round(_owed(deal, delivered[key]), 2),
            )
            for key, deal in deals.items()
        )
        self.deals = sorted(rows, key=lambda row: (-row.saved, -row.owed_without, row.deal))

    def notes(self) -> Iterator[str]:
        if unrated := sum(day.unrated_spots for day in self.days):
            yield (
                f"Spots with no rating in one of their two places: {unrated:,}, in "
                f"{count(sum(day.unrated_spots > 0 for day in self.days), 'log')}. Each counts the same with "
                "and without traffic-opt: at its original rating, or else its forecast, "
                "or else its deal's average. Their moves are in the claimed saving, but not in the real one."
            )
        if self._never_rated:
            yield f"The totals leave out {some_deals(self._never_rated)} with no rated spot."
