"""Deals, what aired for them, and their weights. `deal` and `channel` columns hold a `name_key`."""

import datetime as dt

from sqlalchemy import BigInteger, ForeignKeyConstraint, Index
from sqlalchemy.orm import Mapped, mapped_column

from traffic_opt.store.base import Base


class DealRow(Base):
    """A deal's terms, from the latest log that had it."""

    __tablename__ = "deals"
    deal: Mapped[str] = mapped_column(primary_key=True)
    terms: Mapped[str]
    """A `Deal` as JSON."""
    seen_on: Mapped[dt.date]
    advertisers: Mapped[str | None]
    """The names on its spots, as JSON."""


class DayRow(Base):
    """A channel's broadcast day that has been recorded, posted, or both."""

    __tablename__ = "days"
    # SQLite would read through each day's log to reach the columns after it.
    __table_args__ = (
        Index(
            "ix_days_summary",
            "channel",
            "date",
            "recorded_at",
            "posted_at",
            "pruned_at",
            "totaled_at",
            "channel_name",
            "lift",
        ),
        Index(None, "recorded_at"),
    )
    channel: Mapped[str] = mapped_column(primary_key=True)
    date: Mapped[dt.date] = mapped_column(primary_key=True)
    channel_name: Mapped[str]
    original: Mapped[bytes | None] = mapped_column(deferred=True)
    """The `Log` as it came, in compressed JSON."""
    lineup: Mapped[str | None] = mapped_column(deferred=True)
    """The approved lineup, as JSON."""
    new_copy: Mapped[str | None] = mapped_column(deferred=True)
    """The approved `Copy` of each spot that got other copy, as JSON."""
    first_export: Mapped[str | None] = mapped_column(deferred=True)
    """Where the spots stood in the day's first export, as JSON, if a later one has been recorded since."""
    savings: Mapped[str | None] = mapped_column(deferred=True)
    """A `DaySavings` as JSON, once there are ratings."""
    lift: Mapped[str | None]
    """A `Lift` as JSON."""
    recorded_at: Mapped[dt.datetime | None]
    posted_at: Mapped[dt.datetime | None]
    covers: Mapped[str | None] = mapped_column(deferred=True)
    """The `Cover` of each file that was posted, as JSON."""
    totals: Mapped[str | None] = mapped_column(deferred=True)
    """Its airings added up by deal, as JSON. None for a day that an earlier release stored."""
    discrepancies: Mapped[str | None] = mapped_column(deferred=True)
    """A `PostedDay` as JSON. None if it is not posted, or was posted by an earlier release."""
    totaled_at: Mapped[dt.datetime | None]
    """When its `totals` last changed."""
    pruned_at: Mapped[dt.datetime | None]
    """Its log is gone, with the airings of the deals that are over. Its `totals` never change again."""


class AiringRow(Base):
    """A spot of an as-run file or, until a file covers it, of the recorded log."""

    __tablename__ = "airings"
    __table_args__ = (
        ForeignKeyConstraint(["channel", "date"], ["days.channel", "days.date"]),
        Index(None, "deal", "date"),
    )
    channel: Mapped[str] = mapped_column(primary_key=True)
    date: Mapped[dt.date] = mapped_column(primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    spot: Mapped[str]
    deal: Mapped[str | None]
    demo: Mapped[str]
    """Blank if the deal is not guaranteed."""
    clock: Mapped[int] = mapped_column(BigInteger)
    length: Mapped[int] = mapped_column(BigInteger)
    aired: Mapped[bool]
    forecast: Mapped[float | None]
    """Viewers, like `audience`."""
    audience: Mapped[float | None]
    """None while there is no rating."""
    forecast_error: Mapped[float | None]
    """The standard deviation of `forecast`."""
    quarter_hour_forecast: Mapped[float | None]
    quarter_hour_audience: Mapped[float | None]
    """The viewers of the whole quarter hour that it aired in, as forecast and as rated."""
    copy_code: Mapped[str | None]
    house_number: Mapped[str | None]
    contract: Mapped[str | None]
    line: Mapped[str | None]
    """Each a `name_key`, for copy rotation."""
    advertiser: Mapped[str | None]
    zone: Mapped[str | None]
    status: Mapped[str | None]
    """In its file's own words."""
    file: Mapped[str | None]
    """The digest of the `Cover` that it came with."""
    waiting: Mapped[bool | None]
    """It is of the recorded log, and is never rated."""
    described: Mapped[str | None] = mapped_column(deferred=True)
    """The `Spot` as its file and the orders gave it, as JSON, if no recorded log had it."""


class ComingLogRow(Base):
    """A log that is known, and has been neither recorded nor posted for the whole station."""

    __tablename__ = "coming_logs"
    channel: Mapped[str] = mapped_column(primary_key=True)
    date: Mapped[dt.date] = mapped_column(primary_key=True)
    airtime: Mapped[str]
    """Each deal's `Airtime`, as JSON."""


class WeightRow(Base):
    """A weight from a weekly run."""

    __tablename__ = "weights"
    deal: Mapped[str] = mapped_column(primary_key=True)
    first_date: Mapped[dt.date] = mapped_column(primary_key=True)
    weight: Mapped[float]
    reason: Mapped[str]
    terms: Mapped[str]
    """The terms that it was worked out from. It lapses if they change."""


class OverrideRow(Base):
    """A weight that staff set."""

    __tablename__ = "weight_overrides"
    deal: Mapped[str] = mapped_column(primary_key=True)
    weight: Mapped[float]
    note: Mapped[str]
    set_by: Mapped[str]
    set_at: Mapped[dt.datetime]
