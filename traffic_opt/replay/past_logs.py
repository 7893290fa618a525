"""Reads the logs of a replay, each of them once."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from traffic_opt.base.errors import InputError, SeveralLogsError
from traffic_opt.base.files import read_file
from traffic_opt.model import Log, name_key
from traffic_opt.model.source import Source
from traffic_opt.pipeline.daily_run import Prepared, read_log_and_orders
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.airtime import ChannelDay, channel_day
from traffic_opt.stewardship.booked import Bookings

Progress = Callable[[str, float], None]
"""Called with a few words and the share of the work that is done."""


@dataclass(frozen=True)
class Period:
    """The days from the first log to the last, on every channel that has one."""

    first: dt.date
    last: dt.date
    channels: dict[str, str]
    """Their names, by `name_key`."""
    logs: frozenset[ChannelDay]

    @classmethod
    def of(cls, logs: Sequence[Log]) -> "Period":
        dates = [log.day.date for log in logs]
        channels = {name_key(log.channel): log.channel for log in logs}
        return cls(min(dates), max(dates), channels, frozenset(map(channel_day, logs)))

    @property
    def dates(self) -> list[dt.date]:
        return [self.first + dt.timedelta(days) for days in range((self.last - self.first).days + 1)]

    def missing(self, channel: str) -> list[dt.date]:
        return [date for date in self.dates if (channel, date) not in self.logs]


def _in_file(source: Source, plugins: Plugins, booked: Bookings) -> Iterator[Prepared]:
    try:
        yield read_log_and_orders(source, plugins, booked)
    except SeveralLogsError as error:
        for channel, date in error.choices:
            yield read_log_and_orders(replace(source, channel=channel, date=str(date)), plugins, booked)


def _with_own_settings(prepared: Prepared, plugins: Plugins, booked: Bookings) -> Prepared:
    """A channel of the service may have its own order files and time zone."""
    for name, channel in plugins.site.channels.items():
        is_this = name_key(channel.name_in_log or name) == name_key(prepared.log.channel)
        if is_this and (channel.orders or channel.time_zone):
            return read_log_and_orders(prepared.source, Plugins(plugins.site.for_channel(name)), booked)
    return prepared


def read_logs(
    files: Sequence[Path], plugins: Plugins, booked: Bookings, channel: str | None, progress: Progress
) -> list[Prepared]:
    """With their orders and no forecast, by date and then by channel."""
    found: dict[ChannelDay, Prepared] = {}
    for number, file in enumerate(files):
        for prepared in _in_file(Source(file, read_file(file), channel), plugins, booked):
            log = prepared.log
            progress(f"Reading {log.channel} on {log.day.date}", number / len(files))
            if earlier := found.get(channel_day(log)):
                cause = f"it is a second log of {log.channel} on {log.day.date}, after {earlier.source.path}"
                raise InputError(file, None, f"{cause}. Give only the one that aired.")
            found[channel_day(log)] = _with_own_settings(prepared, plugins, booked)
    return [found[day] for day in sorted(found, key=lambda day: (day[1], day[0]))]
