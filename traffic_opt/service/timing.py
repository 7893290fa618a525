"""Deadlines and the lock-out. Every moment is in UTC, so a change of the clocks moves none."""

import datetime as dt
from zoneinfo import ZoneInfo

from traffic_opt.model import Log
from traffic_opt.model.proposal import Proposal
from traffic_opt.service.proposal_store import changed_breaks
from traffic_opt.settings.service import Channel, Weekday
from traffic_opt.settings.site import Site
from traffic_opt.store.tables.service import RunRow

WEEKDAYS: tuple[Weekday, ...] = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def starts(log: Log, elapsed: int) -> dt.datetime:
    return log.day.instant(elapsed).astimezone(dt.UTC)


def lockout(channel: Channel) -> dt.timedelta:
    return dt.timedelta(minutes=channel.lockout_minutes)


def closed_breaks(log: Log, until: dt.datetime) -> frozenset[str]:
    """The breaks that start by then."""
    limit = log.day.elapsed_at(until)
    return frozenset(brk.id for brk in log.breaks if brk.start <= limit)


def good_until(proposal: Proposal, channel: Channel) -> dt.datetime | None:
    """When the first changed break enters the lock-out; None if nothing changes."""
    log, changed = proposal.original, changed_breaks(proposal)
    return starts(log, log.break_by_id[changed[0]].start) - lockout(channel) if changed else None


def has_time(run: RunRow, channel: Channel, now: dt.datetime) -> bool:
    """Whether a run may start: before its deadline or, where the channel allows late logs, while on air."""
    if run.deadline is None or run.air_at is None:
        return False
    on_air = now + lockout(channel) < run.air_at + dt.timedelta(days=1)
    return now < run.deadline or (on_air and channel.late_review_minutes > 0)


def still_time(run: RunRow, channel: Channel, now: dt.datetime) -> bool:
    """The same, for a run that is about to start. A late one gets its new deadline."""
    if not has_time(run, channel, now):
        return False
    if run.deadline and now >= run.deadline:
        run.deadline = now + dt.timedelta(minutes=channel.late_review_minutes)
    return True


def weights_due(site: Site, now: dt.datetime) -> dt.date:
    """The date of the latest weekly run that has fallen due. A date comes once, whatever the clocks do."""
    today = now.astimezone(ZoneInfo(site.time_zone)).date()
    date = today - dt.timedelta(days=(today.weekday() - WEEKDAYS.index(site.service.weights_day)) % 7)
    day = site.broadcast_day(date)
    return (
        date if day.elapsed(site.service.weights_time) <= day.elapsed_at(now) else date - dt.timedelta(days=7)
    )
