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
    option: Mapped[str | None]
    """The plan's option that was booked, if it was not the plan itself."""


class PlanningJobRow(Base):
    """What a result was asked with. A result that an earlier release kept has none."""

    __tablename__ = "planning_jobs"
    __table_args__ = (Index(None, "plan"), Index(None, "first_version"))
    id: Mapped[int] = mapped_column(primary_key=True)
    kind: Mapped[str]
    options: Mapped[str]
    """As JSON."""
    channel: Mapped[str | None]
    note: Mapped[str]
    """What sets this version apart, in a few words."""
    state: Mapped[str]
    message: Mapped[str]
    """Why it failed."""
    plan: Mapped[int | None] = mapped_column(ForeignKey("plans.id"))
    """Its result."""
    revises: Mapped[int | None] = mapped_column(ForeignKey("plans.id"))
    first_version: Mapped[int | None] = mapped_column(ForeignKey("plans.id"))
    """Where the chain of `revises` ends."""
    started_by: Mapped[str]
    started_at: Mapped[dt.datetime]


class PlanningFileRow(Base):
    """The content of an input file, kept once however many versions use it."""

    __tablename__ = "planning_files"
    digest: Mapped[str] = mapped_column(primary_key=True)
    data: Mapped[bytes] = mapped_column(deferred=True)
    """Compressed, or empty once it is pruned."""


class PlanningInputRow(Base):
    __tablename__ = "planning_inputs"
    job: Mapped[int] = mapped_column(ForeignKey("planning_jobs.id"), primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(ForeignKey("planning_files.digest"))


class GridChoiceRow(Base):
    """Staff's word that a kept grid airs from a date."""

    __tablename__ = "grid_choices"
    id: Mapped[int] = mapped_column(primary_key=True)
    plan: Mapped[int] = mapped_column(ForeignKey("plans.id"))
    channel: Mapped[str]
    """Blank at a site with one channel."""
    first_date: Mapped[dt.date]
    chosen_by: Mapped[str]
    chosen_at: Mapped[dt.datetime]
    undone_by: Mapped[str | None]
    undone_at: Mapped[dt.datetime | None]
