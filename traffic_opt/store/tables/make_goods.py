"""Offers of make-goods, and the terms that they keep to. `deal` columns hold a `name_key`."""

import datetime as dt

from sqlalchemy import Index
from sqlalchemy.orm import Mapped, mapped_column

from traffic_opt.store.base import Base


class SoldTermsRow(Base):
    """What a guaranteed deal's spots were ordered for."""

    __tablename__ = "sold_terms"
    deal: Mapped[str] = mapped_column(primary_key=True)
    lines: Mapped[str]
    """The latest terms of each of its contract lines, as JSON."""


class MakeGoodOfferRow(Base):
    """None is ever deleted, so a number that staff have seen never comes to mean another offer."""

    __tablename__ = "make_good_offers"
    __table_args__ = (
        Index("ix_make_good_offers_totals", "state", "deal", "units", "liability_cleared", "saleable_value"),
        Index(None, "state", "decided_at"),
    )
    id: Mapped[int] = mapped_column(primary_key=True)
    deal: Mapped[str]
    state: Mapped[str]
    """`open`, `approved`, `withdrawn`, or `replaced` by a later round."""
    offer: Mapped[str]
    """A `MakeGoodOffer` as JSON."""
    spot: Mapped[str]
    """Its `Spot` as JSON. Both are blank once it is replaced, as thousands may be in each round."""
    flight_end: Mapped[dt.date | None]
    viewers: Mapped[float]
    """The audience that each unit is forecast to have."""
    decided_by: Mapped[str | None]
    decided_at: Mapped[dt.datetime | None]
    units: Mapped[int | None]
    liability_cleared: Mapped[float | None]
    saleable_value: Mapped[float | None]
    """These three repeat `offer`, so that the open offers can be added up without reading them."""


class MakeGoodRoundRow(Base):
    """The one row says how the open offers were worked out."""

    __tablename__ = "make_good_rounds"
    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    fingerprint: Mapped[str]
    """Of the records that they rest on."""
    findings: Mapped[str]
    """The deals that got nothing, and the notes, as JSON."""
