"""The list of deals: which of them staff ask for, and the list as a table to export."""

import datetime as dt
from collections.abc import Sequence
from typing import Literal

from sqlalchemy.orm import Session

from traffic_opt.model import Deal, name_key
from traffic_opt.stewardship.advertisers import advertisers_by_deal
from traffic_opt.stewardship.queries import known_deals, standings
from traffic_opt.stewardship.standing import Standing

Show = Literal["guaranteed", "short", "running", "all"]
_TERMS = ("demo", "cpm", "first_date", "last_date")
_IMPRESSIONS = ("delivered", "pending", "projected")
_SHARES = ("pace", "chance_short")
_DOLLARS = ("liability", "wasted", "expected_make_goods")
_MAKE_GOODS = ("guarantee_state", "make_goods_approved", "make_goods_aired")
HEADER = (
    "deal",
    "advertisers",
    *_TERMS,
    "guarantee",
    *_IMPRESSIONS,
    *_SHARES,
    *_DOLLARS,
    "missed_units",
    "outlook",
    *_MAKE_GOODS,
)


def _has_every_word(deal: Deal, advertisers: Sequence[str], find: str) -> bool:
    text = name_key(" ".join((deal.id, *advertisers, deal.demo)))
    return all(word in text for word in name_key(find).split())


def find_deals(
    session: Session | None, find: str = "", show: Show = "guaranteed", through: dt.date | None = None
) -> list[Standing]:
    """Those whose name, advertisers and demo have every word of `find`. The largest liability is first."""
    if session is None:
        return []
    names = advertisers_by_deal(session)
    deals = [
        deal
        for key, deal in known_deals(session).items()
        if (deal.guaranteed or show == "all") and _has_every_word(deal, names[key], find)
    ]
    return chosen(standings(session, through, deals), show=show)


def chosen(found: Sequence[Standing], find: str = "", show: Show = "guaranteed") -> list[Standing]:
    """As `find_deals`, among standings that are at hand."""
    found = [
        one
        for one in found
        if (one.deal.guaranteed or show == "all")
        and (not find or _has_every_word(one.deal, one.advertisers, find))
    ]
    if show == "short":
        return [one for one in found if one.liability]
    return [one for one in found if show != "running" or one.units_left != 0]


def _rounded(figure: float | None, places: int | None = None) -> float | None:
    return None if figure is None else round(figure, places)


def deal_rows(found: Sequence[Standing]) -> list[tuple[object, ...]]:
    """Under `HEADER`. Impressions are whole, and not in thousands."""
    return [
        (
            one.deal.id,
            "; ".join(one.advertisers),
            *(getattr(one.deal, name) for name in _TERMS),
            _rounded(one.deal.guarantee),
            *(_rounded(getattr(one, name)) for name in _IMPRESSIONS),
            *(_rounded(getattr(one, name), 4) for name in _SHARES),
            *(_rounded(getattr(one, name), 2) for name in _DOLLARS),
            one.missed_units,
            one.reason,
            *(getattr(one, name) for name in _MAKE_GOODS),
        )
        for one in found
    ]
