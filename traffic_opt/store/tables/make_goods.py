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
    __table_args__ = (Index(None, "state"),)
    id: Mapped[int] = mapped_column(primary_key=True)
    deal: Mapped[str]
    state: Mapped[str]
    """`open`, `approved`, `withdrawn`, or `replaced` by a later round."""
    offer: Mapped[str]
    """A `MakeGoodOffer` as JSON."""
    spot: Mapped[str]
    """Its `Spot` as JSON."""
    flight_end: Mapped[dt.date | None]
    viewers: Mapped[float]
    """The audience that each unit is forecast to have."""
    decided_by: Mapped[str | None]
    decided_at: Mapped[dt.datetime | None]


class MakeGoodRoundRow(Base):
    """The one row says how the open offers were worked out."""

    __tablename__ = "make_good_rounds"
    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    fingerprint: Mapped[str]
    """Of the records that they rest on."""
    findings: Mapped[str]
    """The deals that got nothing, and the notes, as JSON."""
