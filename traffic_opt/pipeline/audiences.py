"""Gives a log all that the site's ratings say of it, and keeps that for the next command on the same log.

A check is usually followed by a run. Importing pandas and forecasting again would be half of its start-up.
"""

import hashlib
import sys
from contextlib import suppress
from pathlib import Path

from pydantic import ValidationError

import traffic_opt
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.forecasting import with_forecast
from traffic_opt.model import Break, Finding, Frozen, Log
from traffic_opt.model.audience_timeline import DayRatings
from traffic_opt.plugins.manager import DISTRIBUTION, Plugins
from traffic_opt.ratings import cache_folder
from traffic_opt.ratings.library import Library, ratings_files
from traffic_opt.tables import log_warning

_HOST_PACKAGES = ("base", "forecasting", "model", "pipeline", "ratings", "tables")


class Audiences(Frozen):
    breaks: tuple[Break, ...]
    findings: tuple[Finding, ...]
    ratings_of_the_day: DayRatings | None = None
    """If the day has aired already, for the realised lift."""
    unread: str = ""
    """Why the ratings could not be read, for a log that can do without them."""
    warnings: tuple[tuple[str, str], ...] = ()
    paths: tuple[str, ...] = ()
    """Of the ratings files, if its words may name them. Otherwise it holds from any working folder."""


def _demos(log: Log) -> list[str]:
    return sorted({deal.demo for deal in log.deals if deal.by_audience and deal.demo})


def _work_out(log: Log, plugins: Plugins, library: Library) -> Audiences:
    ratings, unread = None, ""
    if _demos(log):
        try:
            ratings = library.history(log.channel)
        except TrafficOptError as error:  # a run that needs a forecast meets it again, and stops
            unread = str(error)
    log = with_forecast(log, plugins, ratings)
    held_back = [
        Finding(kind="warning", rule="ratings", message=f"{one.message}.", remedy=one.remedy)
        for one in library.held_back(log.channel)
    ]
    near = ratings and ratings.around(log.day.date)
    every_demo = sorted({deal.demo for deal in log.deals if deal.demo})
    return Audiences(
        breaks=log.breaks,
        findings=(*log.findings, *held_back),
        ratings_of_the_day=DayRatings({demo: near.timeline(demo) for demo in every_demo}) if near else None,
        unread=unread,
        warnings=tuple(library.warnings) if ratings else (),
    )


def _entry_for(log: Log, plugins: Plugins) -> Path | None:
    """Named for all that the answer depends on. None if a stranger's plugin, which may use more, is on."""
    names = [*plugins.implementing("read_ratings"), *plugins.implementing("forecast_ratings")]
    used = [plugins.found[name] for name in names]
    if not _demos(log) or any(plugin.origin != DISTRIBUTION for plugin in used):
        return None
    code = [Path(traffic_opt.__file__).parent / name for name in _HOST_PACKAGES]
    code += [Path(sys.modules[type(plugin.settings).__module__].__file__ or "").parent for plugin in used]
    try:
        files = [
            (file.name, hashlib.sha256(file.read_bytes()).digest()) for file in ratings_files(plugins.site)
        ]
        if not files:
            return None
        edits = sorted(file.stat().st_mtime_ns for folder in code for file in folder.glob("*.py"))
    except (OSError, TrafficOptError):
        return None
    facts = [
        files,
        edits,
        plugins.site.model_dump(exclude={"service", "rules"}),
        [(plugin.name, plugin.settings) for plugin in used],
        log.model_dump(include={"channel", "day", "breaks", "findings"}),
        [(deal.demo, deal.by_audience) for deal in log.deals],
    ]
    return cache_folder.folder() / f"{hashlib.sha256(ascii(facts).encode()).hexdigest()}.json"


def _paths(plugins: Plugins) -> tuple[str, ...]:
    return tuple(map(str, ratings_files(plugins.site)))


def audiences_of(log: Log, plugins: Plugins, library: Library | None = None) -> Audiences:
    """A caller with a library of its own has many logs, and needs no cache."""
    entry = None if library else _entry_for(log, plugins)
    if entry:
        with suppress(OSError, ValidationError):
            known = Audiences.model_validate_json(entry.read_bytes())
            if known.paths in ((), _paths(plugins)):
                entry.touch()
                for message, remedy in known.warnings:
                    log_warning(message, remedy)
                return known
    found = _work_out(log, plugins, library or Library(plugins))
    if entry and not found.unread and entry == _entry_for(log, plugins):  # a file may have changed meanwhile
        says_more = found.warnings or found.findings != log.findings
        with suppress(ValueError):  # text that is not Unicode
            kept = found.model_copy(update={"paths": _paths(plugins) if says_more else ()})
            cache_folder.keep(entry, kept.model_dump_json().encode())
    return found
