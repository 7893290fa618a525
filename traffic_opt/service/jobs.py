"""The work that a runner does. No job touches the database or an outbox, so any may die or run twice."""

import datetime as dt
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from traffic_opt import pipeline
from traffic_opt.base.clock import HOUR, SECOND
from traffic_opt.base.errors import InputError, SeveralLogsError
from traffic_opt.model import Break, Deal, Log, Spot, name_key
from traffic_opt.model.problem import Budget
from traffic_opt.model.proposal import Holds, Proposal
from traffic_opt.model.ratings import Ratings
from traffic_opt.model.source import Source
from traffic_opt.model.weighting import Week
from traffic_opt.optimizer.review.revision import Revision
from traffic_opt.pipeline import daily_run
from traffic_opt.pipeline.late_orders import Export
from traffic_opt.pipeline.reviewed_run import first_proposal, next_proposal
from traffic_opt.pipeline.time_limit import default_seconds
from traffic_opt.plugins.manager import Plugins
from traffic_opt.ratings.library import Library, history
from traffic_opt.service.prechecks import recent_precheck
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.as_run import AsRunFile, load_as_run
from traffic_opt.stewardship.booked import Bookings

if TYPE_CHECKING:
    from traffic_opt.ratings.out_of_line import HeldBack

REVISION_WORK = 400_000
"""At most. Under a time limit, a busy machine could leave no search, and so lose every move."""
REVISION_SECONDS = 20
"""Only so that the ordering of very large breaks ends."""
PATIENCE = 120
"""Seconds to wait for an urgent job: enough for a first compilation."""
MOST_DAYS = 62
UNNAMED = ("", "unnamed")
"""What the readers call the channel of a file that names none."""


@dataclass(frozen=True)
class Part:
    """One log of a file, and the channel and date that pick it out."""

    station_name: str
    date: dt.date
    air_at: dt.datetime
    source_channel: str | None
    source_date: str | None
    is_chosen: bool | None = None
    """Whether its reader knows it by the channel's name in the logs; None if the reader did not say."""

    @property
    def station(self) -> str:
        return name_key(self.station_name)


def warm_up() -> None:
    """Import the optimizers and load the compiled search, by exchanging two spots."""
    site = Site()
    log = Log(
        channel="warm-up",
        day=site.broadcast_day(dt.date(2000, 1, 1)),
        deals=[Deal(id=name, demo="all", cpm=cpm) for name, cpm in (("a", 20), ("b", 10))],
        spots=[Spot(id=name, deal=name, length=30 * SECOND) for name in "ab"],
        breaks=[
            Break(id=name, start=hour * HOUR, length=30 * SECOND, items=[name], audience={"all": hour * 1000})
            for name, hour in (("a", 10), ("b", 20))
        ],
    )
    pipeline.optimize(log, Plugins(site), Budget(work=1000))


def _part(source: Source, plugins: Plugins) -> Part:
    log = pipeline.read(source, plugins)
    air_at = log.day.instant(log.breaks[0].start if log.breaks else log.day.starts_at).astimezone(dt.UTC)
    return Part(log.channel, log.day.date, air_at, source.channel, source.date)


def _parts(source: Source, plugins: Plugins) -> list[Part]:
    try:
        return [_part(source, plugins)]
    except SeveralLogsError as error:
        dates = sorted({date for _, date in error.choices})
    first, last = dates[0], dates[-1]
    if (last - first).days >= MOST_DAYS:
        raise InputError(source.path, None, f"its logs span more than {MOST_DAYS} days: {first} to {last}")
    return [_part(replace(source, date=str(date)), plugins) for date in dates]


def _parts_named(name: str, source: Source, plugins: Plugins) -> list[Part]:
    try:
        parts = _parts(replace(source, channel=name), plugins)
    except InputError:
        with suppress(InputError):
            others = _parts(source, plugins)
            if all(part.station not in (*UNNAMED, name_key(name)) for part in others):
                return [replace(part, is_chosen=False) for part in others]
        raise
    if all(part.station == name_key(name) for part in parts):
        return parts
    # A channel may go by several names, such as its number. A reader vouches only if it can refuse one.
    try:
        _parts(replace(source, channel=f"not {name}"), plugins)
    except InputError:
        return [replace(part, is_chosen=True) for part in parts]
    return parts


def survey(site: Site, channel: str, source: Source) -> list[Part]:
    """The channel's logs in a file; failing those, the logs of the one other channel that it holds."""
    plugins, named = Plugins(site), site.channels[channel].name_in_log
    plugins.require_all()
    if named is not None:
        return _parts_named(named, source, plugins)
    try:
        return _parts(source, plugins)
    except SeveralLogsError:
        with suppress(InputError):
            return _parts_named(channel, source, plugins)
        raise


def prepare(site: Site, source: Source, booked: Bookings | None = None) -> daily_run.Prepared:
    """The log with its orders and audiences. Its weights come from the database, which no job opens."""
    return daily_run.read_inputs(source, Plugins(site), booked or Bookings())


def weigh(site: Site, week: Week) -> object:
    return Plugins(site).first("weigh_deals", week=week)


@dataclass(frozen=True)
class Earlier:
    """The latest proposal for a log's day, whose decisions stay."""

    proposal: Proposal
    booked: Bookings
    afresh: bool = False
    """Staff asked for a new run, so only their own edits are kept."""


def _next_proposal(
    site: Site, prepared: daily_run.Prepared, holds: Holds, earlier: Earlier, budget: Budget
) -> Proposal:
    export = Export(prepared.source, earlier.booked)
    return next_proposal(
        prepared, earlier.proposal, export, Plugins(site), budget, holds, afresh=earlier.afresh
    )


def solve(site: Site, prepared: daily_run.Prepared, holds: Holds, earlier: Earlier | None = None) -> Proposal:
    """The file is written again at approval, but a result that cannot be written fails now."""
    written = "time_limit" in site.service.model_fields_set
    budget = Budget(
        seconds=site.service.time_limit if written else default_seconds(prepared.log),
        work=site.service.work_limit,
    )
    if earlier:
        return _next_proposal(site, prepared, holds, earlier, budget)
    return first_proposal(prepared, Plugins(site), budget, holds)


@contextmanager
def _while_staff_wait(site: Site) -> Iterator[Budget]:
    budget = Budget(work=min(site.service.work_limit or REVISION_WORK, REVISION_WORK))
    timer = threading.Timer(REVISION_SECONDS, budget.stop.set)
    timer.start()
    try:
        yield budget
    finally:
        timer.cancel()


def renew(site: Site, fresh: daily_run.Prepared, holds: Holds, earlier: Earlier) -> Proposal:
    """`fresh` is the proposal's log with the orders read again."""
    with _while_staff_wait(site) as budget:
        return _next_proposal(site, fresh, holds, earlier, budget)


def revise(site: Site, seen: Proposal, holds: Holds, step: Callable[[Revision], str]) -> tuple[Proposal, str]:
    """The proposal after one of staff's steps, and what the step says that it did."""
    with _while_staff_wait(site) as budget:
        budget.seed = seen.last_trade  # so that a search for more is not the last one over again
        plugins = Plugins(site)
        revision = Revision(seen, recent_precheck(seen.original, plugins), plugins, budget, holds)
        said = step(revision)
        return revision.proposal(), said


def ratings(site: Site, channels: Sequence[str]) -> tuple[dict[str, Ratings | None], list["HeldBack"]]:
    """The channels' histories, and what is held back from them or from a channel with no day on record."""
    library = Library(Plugins(site))
    library.read_files()  # a bad file is refused even before any day is on record
    histories = {channel: library.history(channel) for channel in channels}
    for name, watched in site.channels.items():
        with suppress(InputError):  # its logs may call it something else
            library.history(watched.name_in_log or name)
    return histories, library.held_back()


def as_run(
    site: Site, source: Source, booked: Sequence[Deal] = ()
) -> tuple[AsRunFile, dict[str, Ratings | None]]:
    """What `posting.post_files` takes."""
    plugins, rated = Plugins(site), {}
    file = load_as_run(source, plugins, booked)
    for channel in {day.channel for day, _ in file.days}:
        with suppress(InputError):  # the intake of ratings reports it, and rates the day once it is mended
            rated[name_key(channel)] = history(plugins, channel)
    return file, rated
