"""Runs a planning job with what the site knows: its bookings, its records and its forecaster."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from traffic_opt import store
from traffic_opt.base.errors import InputError, TrafficOptError
from traffic_opt.model.planning import PlanningJob, PlanningResult
from traffic_opt.planning.finished_job import FinishedJob
from traffic_opt.planning.records import Records, SiteFacts
from traffic_opt.planning.validation import checked
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import Site


def is_set_up(site: Site) -> bool:
    """False for the defaults that stand in where no settings file was found."""
    return site.file.is_file()


def _facts(site: Site, kind: str, channel: str | None) -> SiteFacts:
    with store.reading(site) as session:
        if session is None:
            return SiteFacts()
        from traffic_opt.planning.site_facts import read_facts

        return read_facts(session, site, kind, channel)


def at_a_site(job: PlanningJob, plugins: Plugins, facts: SiteFacts, channel: str | None) -> PlanningJob:
    records = Records(plugins, facts, channel)
    forecast = records.forecast if records.can_forecast else None
    return replace(job, booked=facts.booked, forecast=forecast, records=records)


def ask_plugins(job: PlanningJob, plugins: Plugins) -> PlanningResult:
    plugins.require_all()
    for plugin, answer in plugins.each("run_planning", job=job):
        return checked(plugin, answer)
    raise TrafficOptError(f"no plugin does the job {job.kind!r}. `traffic-opt plugins` shows which are off.")


def run_job(
    kind: str, folder: Path, plugins: Plugins, options: Mapping[str, Any], channel: str | None = None
) -> FinishedJob:
    """Writes nothing. `channel` chooses among the site's channels."""
    if not folder.is_dir():
        cause = (
            "it is a file. Name the folder that holds the tables."
            if folder.exists()
            else "there is no such folder"
        )
        raise InputError(folder, None, cause)
    job, facts = PlanningJob(kind, folder, options), SiteFacts()
    if is_set_up(plugins.site):
        facts = _facts(plugins.site, kind, channel)
        job = at_a_site(job, plugins, facts, channel)
    return FinishedJob(kind, folder, ask_plugins(job, plugins), facts.basis)
