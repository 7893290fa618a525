"""The offers added up by the database, for a page that lists only some of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Text, cast, func, select
from sqlalchemy.orm import Session

from traffic_opt.model import name_key
from traffic_opt.stewardship.standing import Standing
from traffic_opt.store.tables.make_goods import MakeGoodOfferRow


@dataclass(frozen=True)
class OfferTotals:
    """Of the open offers, but for `approved`."""

    offers: int = 0
    numbers: str = ""
    """With spaces between them."""
    deals: frozenset[str] = frozenset()
    """Each a `name_key`."""
    units: int = 0
    liability_cleared: float = 0
    saleable_value: float = 0
    approved: int = 0

    def most_owed(self, standings: Sequence[Standing]) -> Iterator[tuple[str, Standing | None]]:
        """Its deals with their standings, in the order of those. A deal may have lost its guarantee since."""
        left = set(self.deals)
        for one in standings:
            if (key := name_key(one.deal.id)) in left:
                left.remove(key)
                yield key, one
        yield from dict.fromkeys(sorted(left)).items()


def offer_totals(session: Session, deal: str | None = None) -> OfferTotals:
    row, own = MakeGoodOfferRow, {} if deal is None else {"deal": name_key(deal)}
    sums: list[Any] = [
        func.coalesce(func.sum(one), 0) for one in (row.units, row.liability_cleared, row.saleable_value)
    ]
    still_open = select(row).filter_by(state="open", **own).with_only_columns
    named = func.aggregate_strings(cast(row.id, Text), " ")
    offers, numbers, units, cleared, value = session.execute(still_open(func.count(), named, *sums)).one()
    return OfferTotals(
        offers,
        numbers or "",
        frozenset(session.scalars(still_open(row.deal).distinct()).all()),
        units,
        round(cleared, 2),
        round(value, 2),
        session.scalar(select(func.count(row.id)).filter_by(state="approved", **own)) or 0,
    )
