"""The time that each log has left. `channel` holds a `name_key`."""

import datetime as dt

from sqlalchemy.orm import Mapped, mapped_column

from traffic_opt.store.base import Base


class LogBreaksRow(Base):
    """The breaks of a day's latest log, whether it is coming or recorded."""

    __tablename__ = "log_breaks"
    channel: Mapped[str] = mapped_column(primary_key=True)
    date: Mapped[dt.date] = mapped_column(primary_key=True)
    breaks: Mapped[bytes]
    """Each `OpenBreak`, in compressed JSON."""
