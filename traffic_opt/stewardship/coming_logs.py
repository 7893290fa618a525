"""What each deal has in the logs that have not aired. A day's record takes the place of its coming log."""

import json
from collections.abc import Collection
from dataclasses import asdict

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from traffic_opt.model import Log, name_key
from traffic_opt.stewardship.airtime import Airtime, ChannelDay, airtime_in, channel_day
from traffic_opt.stewardship.coming_spots import forget_coming_spots, keep_coming_spots
from traffic_opt.stewardship.following.tracking import follow_export
from traffic_opt.stewardship.open_breaks import keep_open_breaks
from traffic_opt.stewardship.sold_terms import keep_sold_terms
from traffic_opt.store.tables.stewardship import ComingLogRow


def keep_coming_log(session: Session, log: Log) -> None:
    """In place of any earlier export of the day."""
    channel, date = channel_day(log)
    airtime = {name_key(deal): asdict(one) for deal, one in airtime_in(log, still_to_run=True).items()}
    session.merge(ComingLogRow(channel=channel, date=date, airtime=json.dumps(airtime)))
    keep_coming_spots(session, log)
    keep_open_breaks(session, log)
    keep_sold_terms(session, log)
    follow_export(session, log)


def forget_coming_log(session: Session, day: ChannelDay) -> None:
    session.execute(delete(ComingLogRow).filter_by(channel=day[0], date=day[1]))
    forget_coming_spots(session, day)


def coming_airtime(session: Session, days: Collection[ChannelDay]) -> dict[ChannelDay, dict[str, Airtime]]:
    """By day, and then by the `name_key` of the deal."""
    return {
        (row.channel, row.date): {deal: Airtime(**one) for deal, one in json.loads(row.airtime).items()}
        for row in (session.scalars(select(ComingLogRow)) if days else ())
        if (row.channel, row.date) in days
    }
