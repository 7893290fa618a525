"""Keeps the coming logs' spots and breaks, which a rule over a week or a flight may select by any field."""

import hashlib
import zlib
from typing import Any

from sqlalchemy import delete
from sqlalchemy.orm import Session

from traffic_opt.model import Log
from traffic_opt.stewardship.airtime import ChannelDay, channel_day
from traffic_opt.store.tables.flights import ComingSpotsRow

_FINE_AUDIENCES = {"audience_sd", "audience_by_position", "audience_by_minute", "quarter_hour_audience"}
_LEFT_OUT: dict[str, Any] = {"breaks": {"__all__": _FINE_AUDIENCES}, "deals": {"__all__": {"projection"}}}
_LEFT_OUT |= dict.fromkeys(("findings", "copy_orders", "aired_copy", "copy_elsewhere", "other_days"), True)


def keep_coming_spots(session: Session, log: Log, run: int = 0) -> None:
    """With a `run`, it is that run's approved log, which counts for as long as it is being delivered."""
    channel, date = channel_day(log)
    data = log.model_dump_json(exclude=_LEFT_OUT).encode()
    digest = hashlib.sha256(data).hexdigest()[:16]
    session.merge(
        ComingSpotsRow(channel=channel, date=date, run=run, digest=digest, log=zlib.compress(data, 1))
    )


def forget_coming_spots(session: Session, day: ChannelDay) -> None:
    session.execute(delete(ComingSpotsRow).filter_by(channel=day[0], date=day[1]))


def coming_log(row: ComingSpotsRow) -> Log:
    return Log.model_validate_json(zlib.decompress(row.log))
