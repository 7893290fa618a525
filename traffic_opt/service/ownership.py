"""Whether a log in a channel's inbox is that channel's.

A channel's table need not be named as its logs are, so one without `name_in_log` goes by its earlier logs.
"""

from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.model import name_key
from traffic_opt.service.jobs import UNNAMED, Part
from traffic_opt.settings.site import Site
from traffic_opt.store.tables.service import DeliveryRow, RunRow


class Stray(NamedTuple):
    """A log that is not for the channel whose inbox it is in."""

    cause: str
    owner: str | None = None
    """The site's channel that it is for, if that is known."""


def _channel_named(site: Site, station: str) -> str | None:
    names = {name_key(one.name_in_log or name): name for name, one in site.channels.items()}
    return names.get(station)


def _stations(session: Session, channel: str, *, delivered: bool = False) -> set[str]:
    logs = select(RunRow.station).filter_by(channel=channel).where(RunRow.date.is_not(None)).distinct()
    if delivered:
        logs = logs.join(DeliveryRow).where(DeliveryRow.delivered_at.is_not(None))
    return set(session.scalars(logs)) - set(UNNAMED)


def stray(session: Session, site: Site, channel: str, part: Part) -> Stray | None:
    named = site.channels[channel].name_in_log
    if part.is_chosen or part.station in (*UNNAMED, name_key(named or channel)):
        return None
    if part.is_chosen is None and part.station in _stations(session, channel, delivered=True):
        return None
    whose = f"it is a log of {part.station_name!r:.60}"
    if owner := _channel_named(site, part.station):
        return Stray(f"{whose}, not of {channel}. Put it in the inbox of {owner}.", owner)
    expected = {name_key(named)} if named else _stations(session, channel)
    if not expected or part.station in expected:
        return None
    usual = named or ", ".join(sorted(expected)).upper()
    return Stray(
        f"{whose}, and the logs of {channel} name {usual}. "
        f"If it does belong here, give its name as `name_in_log` under [channels.{channel}]."
    )


def shares_inbox(site: Site, channel: str, other: str) -> bool:
    one, two = ((site.folder / site.channels[name].inbox).resolve() for name in (channel, other))
    return one == two
