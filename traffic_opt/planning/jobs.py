"""Runs a planning job with what the site knows: its bookings and its forecaster."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from traffic_opt import store
from traffic_opt.base.errors import InputError, TrafficOptError
from traffic_opt.model.planning import Holding, PlanningJob, PlanningResult
from traffic_opt.planning.finished_job import FinishedJob
from traffic_opt.planning.validation import checked
from traffic_opt.plugins.manager import Plugins
from traffic_opt.ratings import library
from traffic_opt.settings.site import Site

if TYPE_CHECKING:
    import pandas as pd


def is_set_up(site: Site) -> bool:
    """False for the defaults that stand in where no settings file was found."""
    return site.file.is_file()


def _bookings(site: Site) -> Mapping[int, Sequence[Holding]]:
    with store.reading(site) as session:
        if session is None:
            return {}
        from traffic_opt.planning.booking import holdings_by_booking

        return holdings_by_booking(session)


def forecaster(plugins: Plugins, channel: str | None) -> "Callable[[pd.DataFrame], pd.DataFrame] | None":
    if not (plugins.implementing("forecast_ratings") and library.has_ratings(plugins.site)):
        return None
    history = cache(lambda: library.history(plugins, channel))  # most jobs never ask

    def ask(targets: "pd.DataFrame") -> "pd.DataFrame":
        from traffic_opt.forecasting import forecast

        if (known := history()) is None:
            raise InputError(plugins.site.file, "ratings", "the ratings files have gone")
        return forecast(plugins, known, targets)

    return ask


def ask_plugins(job: PlanningJob, plugins: Plugins) -> PlanningResult:
    plugins.require_all()
    for plugin, answer in plugins.each("run_planning", job=job):
        return checked(plugin, answer)
    raise TrafficOptError(f"no plugin does the job {job.kind!r}. `traffic-opt plugins` shows which are off.")


def run_job(
    kind: str, folder: Path, plugins: Plugins, options: Mapping[str, Any], channel: str | None = None
) -> FinishedJob:
    """Writes nothing. `channel` chooses among the stations of the site's ratings."""
    if not folder.is_dir():
        cause = "is a file. Name the folder that holds the tables." if folder.exists() else "no such folder"
        raise InputError(folder, None, cause)
    at_a_site = is_set_up(plugins.site)
    bookings = _bookings(plugins.site) if at_a_site else {}
    booked = [holding for holdings in bookings.values() for holding in holdings]
    job = PlanningJob(kind, folder, options, booked, forecaster(plugins, channel) if at_a_site else None)
    return FinishedJob(kind, folder, ask_plugins(job, plugins), list(bookings))
