"""The two calls that `traffic_opt` offers to scripts."""

import datetime as dt
import math
from os import PathLike
from pathlib import Path

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.model import Finding
from traffic_opt.model.problem import Budget
from traffic_opt.model.proposal import Proposal
from traffic_opt.pipeline import daily_run, steps
from traffic_opt.pipeline.file_run import run_file
from traffic_opt.pipeline.outputs import Outputs
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import Site, load_site

FileName = str | PathLike[str]


def optimize_file(
    log: FileName,
    out: FileName | None = None,
    site: FileName | Site | None = None,
    time_limit: float | None = None,
    work_limit: int | None = None,
    seed: int = 0,
    *,
    channel: str | None = None,
    date: dt.date | str | None = None,
) -> Proposal:
    """Optimize a log as `traffic-opt optimize` does, and write the result to `out` if that is given.

    `site` is the folder of traffic-opt.toml, by default the log's own and then the current one. `time_limit`
    is in seconds, for the whole call: by default 10, and more for a long log. A `work_limit`, in moves to
    try, replaces it, and then one `seed` always gives the same log.
    `channel` and `date` choose from a file that holds several logs.

    Raises `TrafficOptError`, with a message for the user, if an input cannot be used.
    """
    if time_limit is not None and not (math.isfinite(time_limit) and time_limit > 0):
        raise TrafficOptError(f"time_limit must be a number of seconds above 0, not {time_limit!r}")
    if work_limit is not None and not 1 <= work_limit <= 10**15:
        raise TrafficOptError(f"work_limit must be from 1 to 10**15 moves, not {work_limit!r}")
    if not 0 <= seed < 2**31:
        raise TrafficOptError(f"seed must be from 0 to 2**31 - 1, not {seed!r}")
    budget = Budget(seconds=time_limit or Budget.seconds, seed=int(seed), work=work_limit and int(work_limit))
    outputs = None if out is None else Outputs(Path(out))
    return run_file(
        Path(log),
        outputs,
        _plugins(site, log),
        budget,
        default_limit=time_limit is None,
        channel=channel,
        date=_iso(date),
    ).proposal


def check_file(
    log: FileName,
    site: FileName | Site | None = None,
    *,
    channel: str | None = None,
    date: dt.date | str | None = None,
) -> list[Finding]:
    """A log's data faults, rule violations and warnings, in time order, as `traffic-opt check` lists them."""
    plugins = _plugins(site, log)
    return steps.check(daily_run.load(Path(log), plugins, channel, _iso(date)).log, plugins)


def _plugins(site: FileName | Site | None, log: FileName) -> Plugins:
    if isinstance(site, Site):
        return Plugins(site)
    return Plugins(load_site(None if site is None else Path(site), near=Path(log)))


def _iso(date: dt.date | str | None) -> str | None:
    if isinstance(date, dt.date):
        return f"{date:%Y-%m-%d}"
    try:
        return None if date is None else dt.date.fromisoformat(date).isoformat()
    except ValueError:
        raise TrafficOptError(f"date must be like 2026-08-11, not {date!r:.40}") from None
