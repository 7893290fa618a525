"""Reads as-run files, and finds the deals of their spots."""

import datetime as dt
import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from traffic_opt.base.clock import DAY, HOUR, MINUTE, BroadcastDay, Ticks
from traffic_opt.base.errors import InputError, PluginError
from traffic_opt.base.text import printable
from traffic_opt.model import Deal, Log, Spot, name_key
from traffic_opt.model.as_run import Airing, AsRun
from traffic_opt.model.source import Source
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.booked import booked_deals, with_booked_deals
from traffic_opt.tables import log_warning

_OVERRUN = 30 * MINUTE
_EARLIEST_OPENING = 4 * HOUR
"""A file that opens from then on is of a day that starts early, and was not cut at midnight."""
# From the surest to the least. Each must lead to one deal.
_CLUES = (("reference",), ("contract", "line"), ("house_number",), ("copy_code",), ("contract",))


def read_as_run(source: Source, plugins: Plugins) -> Sequence[AsRun]:
    plugins.require_all()
    for plugin, days in plugins.each("read_as_run", source=source):
        if not (isinstance(days, Sequence) and all(isinstance(day, AsRun) for day in days)):
            raise PluginError(plugin, f"read_as_run gave {days!r:.60}, not an AsRun for each day")
        for message, remedy in (warning for day in days for warning in day.warnings):
            log_warning(message, remedy)
        if not any(day.airings for day in days):
            raise InputError(source.path, None, "it holds no spots to post").pointing_to_inspect()
        return days
    readers = ", ".join(sorted(plugins.implementing("read_as_run"))) or "none"
    cause = "it is not an as-run log in any format that is known" if source.data.strip() else "it is empty"
    raise InputError(source.path, None, f"{cause} (readers: {readers})").pointing_to_inspect()


@dataclass(frozen=True)
class AsRunFile:
    """A file's broadcast days, each with its spots as the order files describe them."""

    days: Sequence[tuple[AsRun, Log | None]]
    name: str = ""
    digest: str = "-"
    warnings: Sequence[tuple[str, str]] = ()


def load_as_run(source: Source, plugins: Plugins, booked: Sequence[Deal] | None = None) -> AsRunFile:
    """A caller that must not open the database gives the deals of booked plans."""
    booked = booked_deals(plugins.site) if booked is None else booked
    read = read_as_run(source, plugins)
    days = []
    for as_run in (one for one in read if one.airings):
        ordered = with_orders(as_run, source, plugins, booked)
        for part in in_broadcast_days(as_run, plugins.site.day_start):
            # Order files may be dated by the broadcast day, or like a log whose day starts at midnight.
            own = [] if part.day == as_run.day else [with_orders(part, source, plugins, booked)]
            days.append((part, max([*own, ordered], key=partial(_with_deals, part))))
    warnings = [warning for as_run in read for warning in as_run.warnings]
    return AsRunFile(days, source.path.name, hashlib.sha256(source.data).hexdigest()[:16], warnings)


def load_as_runs(sources: Iterable[Source], plugins: Plugins) -> list[AsRunFile]:
    """A wildcard may also catch an order table that lies beside the logs. It is read as that, with them."""
    files, refused = [], []
    for source in sources:
        try:
            files.append(load_as_run(source, plugins))
        except InputError as error:
            refused.append((source.path, error))
    tables = {one.file for file in files for _, log in file.days if log for one in log.order_tables}
    for path, fault in refused:
        if path.name not in tables:
            raise fault
        log_warning(f"{printable(str(path))} is an order table", "It was read as one, and not posted.")
    return files


def _with_deals(as_run: AsRun, ordered: Log) -> int:
    return sum(bool(ordered.spot_by_id.get(one.spot.id, one.spot).deal) for one in as_run.airings)


def in_broadcast_days(as_run: AsRun, day_start: Ticks) -> list[AsRun]:
    """Playout may cut its files at midnight, or put several days in one."""
    day = as_run.day
    starts = [airing.start for airing in as_run.airings]
    first, last = day.clock(min(starts)), day.clock(max(starts))
    ends_in_time = last < DAY + max(day_start, day.starts_at) + _OVERRUN
    runs_through_the_night = ends_in_time and DAY <= last < first + DAY + _OVERRUN
    opens_early = runs_through_the_night or day.starts_at >= _EARLIEST_OPENING
    if ends_in_time and (opens_early or first >= day_start):
        return [as_run]
    parts: dict[BroadcastDay, list[Airing]] = {}
    for airing in as_run.airings:
        later = (day.clock(airing.start) - day_start) // DAY
        if later == 0 or (later < 0 and opens_early):
            parts.setdefault(day, []).append(airing)
            continue
        own = BroadcastDay(date=day.date + dt.timedelta(later), time_zone=day.time_zone, starts_at=day_start)
        parts.setdefault(own, []).append(airing.replace(start=own.elapsed_at(day.instant(airing.start))))
    return [as_run.replace(day=own, airings=airings) for own, airings in parts.items()]


def with_orders(as_run: AsRun, source: Source, plugins: Plugins, booked: Sequence[Deal] = ()) -> Log:
    """A log with no breaks, whose spots are the as-run log's. An id that repeats is the first one's."""
    spots = {airing.spot.id: airing.spot for airing in reversed(as_run.airings)}
    log = Log(channel=as_run.channel, day=as_run.day, breaks=[], spots=list(spots.values()))
    return with_booked_deals(log, booked, lambda bare: _read_orders(bare, source, plugins))


def _read_orders(log: Log, source: Source, plugins: Plugins) -> Log:
    for plugin in plugins.implementing("read_orders"):
        log = plugins.call(plugin, "read_orders", log=log, source=source) or log
    return log


def _clue(spot: Spot, fields: tuple[str, ...]) -> tuple[str, ...] | None:
    values = tuple(name_key(getattr(spot, field)) for field in fields)
    return (*fields, *values) if all(values) else None


class DealFinder:
    """Finds an aired spot's deal in the day's recorded log, and failing that in the order files."""

    def __init__(self, recorded: Log | None, ordered: Log | None) -> None:
        self._recorded, self._ordered = recorded, ordered
        self._deals: dict[tuple[str, ...] | None, set[str | None]] = {}
        for spot in recorded.spots if recorded else ():
            for fields in _CLUES:
                self._deals.setdefault(_clue(spot, fields), set()).add(spot.deal)
        self._deals.pop(None, None)

    def scheduled(self, spot: Spot) -> Spot | None:
        """The recorded spot of this id, unless it is plainly another: some formats number spots by row."""
        same = self._recorded.spot_by_id.get(spot.id) if self._recorded else None
        if same is None:
            return None
        verdicts = Counter(
            name_key(one) == name_key(other)
            for field in ("reference", "contract", "house_number", "copy_code", "advertiser", "title")
            if (one := getattr(spot, field)) and (other := getattr(same, field))
        )
        return same if verdicts[True] >= verdicts[False] else None

    def deal_of(self, spot: Spot) -> str | None:
        ordered = self._ordered.spot_by_id.get(spot.id, spot) if self._ordered else spot
        same = self.scheduled(spot)
        if deal := (same and same.deal) or ordered.deal:
            return deal
        # One commercial may run under several contracts, so a contract that is given has the last word.
        clues = [fields for fields in _CLUES if not spot.contract or "contract" in fields]
        found = (self._deals.get(_clue(spot, fields), set()) for fields in clues)
        return next((next(iter(deals)) for deals in found if len(deals) == 1), None)
