"""The spots of the logs that are not on record yet, for rules over a week or a flight."""

import datetime as dt

from sqlalchemy.orm import Mapped, mapped_column

from traffic_opt.store.base import Base


class ComingSpotsRow(Base):
    """A coming log. `channel` holds a `name_key`."""

    __tablename__ = "coming_spots"
    channel: Mapped[str] = mapped_column(primary_key=True)
    date: Mapped[dt.date] = mapped_column(primary_key=True)
    run: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    """0 for the log as it was exported. Otherwise the run whose approved log this is."""
    digest: Mapped[str]
    log: Mapped[bytes] = mapped_column(deferred=True)
    """The `Log`, as far as a rule may read it, in compressed JSON."""
