"""Keeps the result of a job that ran on a folder, with the files that it read."""

from collections.abc import Mapping
from typing import Any

from traffic_opt import store
from traffic_opt.base.files import read_file
from traffic_opt.planning import stored_jobs, stored_results
from traffic_opt.planning.finished_job import FinishedJob
from traffic_opt.planning.job_order import JobOrder
from traffic_opt.settings.site import Site


def keep_with_inputs(
    site: Site, finished: FinishedJob, options: Mapping[str, Any], who: str, channel: str | None = None
) -> int:
    """Gives the result's number."""
    paths = sorted(finished.folder.iterdir()) if finished.folder else []
    files = {path.name: read_file(path) for path in paths if path.name in finished.result.inputs}
    with store.writing(site) as session:
        number = stored_results.keep(session, finished, who)
        stored_jobs.add(session, JobOrder(finished.kind, files, options, channel), who, number)
    return number
