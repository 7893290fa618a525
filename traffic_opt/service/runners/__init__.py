"""Where the service's jobs run: in child processes, or on a Dask cluster."""

from traffic_opt.service.runners.base import JobError, Runner
from traffic_opt.settings.site import Site

__all__ = ["JobError", "Runner", "make_runner"]

SPARE_SECONDS = 300
"""For a job's reading, forecast and writing on a busy machine. Past this and its search, it is hung."""
SLOWEST_MOVES_A_SECOND = 50_000
LONGEST_SECONDS = 24 * 3600


def make_runner(site: Site) -> Runner:
    """Returns at once; the children warm up meanwhile."""
    from traffic_opt.service.runners.cluster import DaskRunner
    from traffic_opt.service.runners.local import LocalRunner

    settings = site.service
    search = settings.work_limit / SLOWEST_MOVES_A_SECOND if settings.work_limit else 3 * settings.time_limit
    seconds = min(SPARE_SECONDS + search, LONGEST_SECONDS)
    if settings.dask_address:
        return DaskRunner(settings.dask_address, seconds, _warm_up)
    return LocalRunner(settings.workers, seconds, _warm_up)


def _warm_up() -> None:
    from traffic_opt.service.jobs import warm_up

    warm_up()
