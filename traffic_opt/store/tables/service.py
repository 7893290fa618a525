"""The service's files, proposals, deliveries and audit trail. `channel` is the name in the settings."""

import datetime as dt

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from traffic_opt.store.base import Base


class BlobRow(Base):
    """An original, a proposal or a written file, compressed, under the SHA-256 of its content."""

    __tablename__ = "blobs"
    digest: Mapped[str] = mapped_column(primary_key=True)
    data: Mapped[bytes]
    """Empty once it is pruned."""


class MarkRow(Base):
    """How far a piece of routine work has got, such as the state in which a file was last taken in."""

    __tablename__ = "marks"
    topic: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    value: Mapped[str]


class RunRow(Base):
    """One export of one day, from the inbox to its decision."""

    __tablename__ = "runs"
    __table_args__ = (Index(None, "channel", "date"), Index(None, "status"))
    id: Mapped[int] = mapped_column(primary_key=True)
    channel: Mapped[str]
    station: Mapped[str] = mapped_column(default="")
    """The `name_key` of the channel that the log itself names."""
    date: Mapped[dt.date | None]
    file_name: Mapped[str]
    source: Mapped[str] = mapped_column(ForeignKey("blobs.digest"))
    part_channel: Mapped[str | None]
    part_date: Mapped[str | None]
    """Which log of the file, if it holds several."""
    status: Mapped[str]
    message: Mapped[str] = mapped_column(default="")
    attempts: Mapped[int] = mapped_column(default=0)
    version: Mapped[int] = mapped_column(default=0)
    first_version: Mapped[int] = mapped_column(default=0)
    """The one that the latest solve gave."""
    gain: Mapped[float | None]
    saved: Mapped[float | None]
    moves: Mapped[int | None]
    copy_changes: Mapped[int | None]
    changes: Mapped[int | None]
    trades: Mapped[int | None]
    unplaced: Mapped[int | None]
    warnings: Mapped[int] = mapped_column(default=0)
    invented: Mapped[bool] = mapped_column(default=False)
    received_at: Mapped[dt.datetime]
    run_at: Mapped[dt.datetime | None]
    deadline: Mapped[dt.datetime | None]
    air_at: Mapped[dt.datetime | None]
    decided_by: Mapped[str | None]
    decided_at: Mapped[dt.datetime | None]


class VersionRow(Base):
    """A proposal as it stood after a solve or a revision."""

    __tablename__ = "versions"
    run: Mapped[int] = mapped_column(ForeignKey("runs.id"), primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    log: Mapped[str] = mapped_column(ForeignKey("blobs.digest"))
    changes: Mapped[str] = mapped_column(ForeignKey("blobs.digest"))
    gain: Mapped[float]
    saved: Mapped[float | None]
    """None for a version that the first release stored."""
    moves: Mapped[int]
    max_moves: Mapped[int | None]
    who: Mapped[str]
    at: Mapped[dt.datetime]


class DeliveryRow(Base):
    """A file for the outbox: pending, staged, then done or cancelled."""

    __tablename__ = "deliveries"
    __table_args__ = (Index(None, "run"), Index(None, "state"))
    id: Mapped[int] = mapped_column(primary_key=True)
    run: Mapped[int] = mapped_column(ForeignKey("runs.id"))
    kind: Mapped[str]
    state: Mapped[str]
    file_name: Mapped[str]
    draft_name: Mapped[str]
    content: Mapped[str] = mapped_column(ForeignKey("blobs.digest"))
    good_until: Mapped[dt.datetime | None]
    """When the first break that it changes enters the lock-out."""
    who: Mapped[str]
    delivered_at: Mapped[dt.datetime | None]


class FailureRow(Base):
    """Something that has failed. The row goes when it is fixed, and the audit trail keeps its history."""

    __tablename__ = "failures"
    id: Mapped[str] = mapped_column(primary_key=True)
    kind: Mapped[str]
    channel: Mapped[str | None]
    file_name: Mapped[str]
    message: Mapped[str]
    remedy: Mapped[str]
    state: Mapped[str]
    inputs: Mapped[str]
    """The state of the settings and files with which it failed."""
    since: Mapped[dt.datetime]
    tried_at: Mapped[dt.datetime]
    retry_at: Mapped[dt.datetime | None]
    """When it is tried again even if none of its inputs has changed."""


class EventRow(Base):
    """The audit trail."""

    __tablename__ = "events"
    __table_args__ = (Index(None, "run"), Index(None, "to_announce"))
    id: Mapped[int] = mapped_column(primary_key=True)
    at: Mapped[dt.datetime]
    who: Mapped[str]
    action: Mapped[str]
    detail: Mapped[str]
    run: Mapped[int | None] = mapped_column(ForeignKey("runs.id"))
    version: Mapped[int | None]
    channel: Mapped[str | None]
    date: Mapped[dt.date | None]
    to_announce: Mapped[bool]
