"""The site's own order lines, and where their spots are. `deal` and `channel` columns hold a `name_key`."""

import datetime as dt

from sqlalchemy import BigInteger, ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from traffic_opt.store.base import Base

EXTRA = 0


class OrderLineRow(Base):
    """None is ever deleted, since its id is part of its spots' ids."""

    __tablename__ = "order_lines"
    __table_args__ = (Index(None, "deal"), Index(None, "source"), Index(None, "until"))
    id: Mapped[int] = mapped_column(primary_key=True)
    deal: Mapped[str]
    origin: Mapped[str]
    source: Mapped[str]
    units: Mapped[int]
    first_date: Mapped[dt.date]
    last_date: Mapped[dt.date]
    opens: Mapped[dt.date]
    until: Mapped[dt.date]
    terms: Mapped[str]
    """An `OrderLine` as JSON."""
    like_spots: Mapped[int | None]
    """For a pre-emption, how many like spots its day had on air when it was last looked at."""
    made_at: Mapped[dt.datetime]
    cancelled_at: Mapped[dt.datetime | None]


class PlacementRow(Base):
    """With the number `EXTRA`, `others` counts the day's spots beyond the line's units."""

    __tablename__ = "line_placements"
    __table_args__ = (Index(None, "channel", "date"), Index(None, "outcome", "line"))
    line: Mapped[int] = mapped_column(ForeignKey("order_lines.id"), primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    channel: Mapped[str] = mapped_column(primary_key=True)
    date: Mapped[dt.date] = mapped_column(primary_key=True)
    item: Mapped[str]
    clock: Mapped[int] = mapped_column(BigInteger)
    program: Mapped[str]
    outcome: Mapped[str]
    approved: Mapped[bool]
    others: Mapped[int]


class SettlementRow(Base):
    __tablename__ = "line_settlements"
    line: Mapped[int] = mapped_column(ForeignKey("order_lines.id"), primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    settlement: Mapped[str]
    note: Mapped[str]
    settled_by: Mapped[str]
    settled_at: Mapped[dt.datetime]


class LogDayRow(Base):
    """A day whose log the site has seen."""

    __tablename__ = "log_days"
    __table_args__ = (Index(None, "date"),)
    channel: Mapped[str] = mapped_column(primary_key=True)
    date: Mapped[dt.date] = mapped_column(primary_key=True)
    programs: Mapped[str]
    """By the `name_key` of each, the free time in its breaks, as JSON."""
    decided: Mapped[bool]
    """A result has been approved, written or recorded for it."""
