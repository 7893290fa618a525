"""The results of planning jobs, and the bookings made from them."""

import datetime as dt

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from traffic_opt.store.base import Base


class PlanRow(Base):
    """A plan, a snapshot or a grid. It never changes."""

    __tablename__ = "plans"
    id: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[str]
    title: Mapped[str]
    summary: Mapped[str]
    folder: Mapped[str]
    """The name of the folder of its tables."""
    deals: Mapped[int]
    dollars: Mapped[float]
    """What booking it would sell."""
    basis: Mapped[str]
    """The ids of the bookings that it allowed for, as JSON."""
    document: Mapped[bytes] = mapped_column(deferred=True)
    """The result in compressed JSON."""
    made_by: Mapped[str]
    made_at: Mapped[dt.datetime]


class PlanFileRow(Base):
    __tablename__ = "plan_files"
    plan: Mapped[int] = mapped_column(ForeignKey("plans.id"), primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    data: Mapped[bytes] = mapped_column(deferred=True)


class BookingRow(Base):
    """One deal of a booked plan. None is ever deleted, so an id in a plan's `basis` keeps its meaning."""

    __tablename__ = "bookings"
    __table_args__ = (Index(None, "plan"), Index(None, "deal"))
    id: Mapped[int] = mapped_column(primary_key=True)
    plan: Mapped[int] = mapped_column(ForeignKey("plans.id"))
    deal: Mapped[str]
    """The `name_key` of `name`."""
    name: Mapped[str]
    terms: Mapped[str]
    """A `Deal` as JSON."""
    holdings: Mapped[str] = mapped_column(deferred=True)
    """Its inventory, as JSON."""
    units: Mapped[int]
    dollars: Mapped[float]
    booked_by: Mapped[str]
    booked_at: Mapped[dt.datetime]
    cancelled_by: Mapped[str | None]
    cancelled_at: Mapped[dt.datetime | None]
