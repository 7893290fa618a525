"""A planning job in one of the service's children, which never opens the database."""

import json
import math
import os
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.model.planning import PlanningJob, PlanningResult
from traffic_opt.planning.job_order import JobOrder
from traffic_opt.planning.jobs import ask_plugins, at_a_site
from traffic_opt.planning.records import SiteFacts
from traffic_opt.plugins.manager import Plugins
from traffic_opt.settings.site import Site

SECONDS_BETWEEN_REPORTS = 0.2


class Progress(NamedTuple):
    share: float = 0.0
    doing: str = ""


class ProgressFile:
    """A runner gives only a job's answer, so progress goes by a file. From another machine none arrives."""

    def __init__(self, path: Path | None) -> None:
        self._path, self._written_at = path, -math.inf

    def write(self, share: float, doing: str) -> None:
        if self._path is None or time.monotonic() < self._written_at + SECONDS_BETWEEN_REPORTS:
            return
        self._written_at, draft = time.monotonic(), self._path.with_suffix(".draft")
        with suppress(OSError):
            draft.write_text(json.dumps([min(max(0.0, float(share)), 1.0), str(doing)]), "utf-8")
            draft.replace(self._path)

    def read(self) -> Progress:
        with suppress(OSError, ValueError):
            if self._path:
                return Progress(*json.loads(self._path.read_text("utf-8")))
        return Progress()


def run_order(site: Site, order: JobOrder, facts: SiteFacts, progress: ProgressFile) -> PlanningResult:
    plugins = Plugins(site)
    with tempfile.TemporaryDirectory(prefix="traffic-opt-") as scratch:
        folder = Path(scratch) / "upload"
        folder.mkdir()
        for name, data in order.files.items():
            (folder / name).write_bytes(data)
        job = PlanningJob(order.kind, folder, order.options, progress=progress.write)
        try:
            return ask_plugins(at_a_site(job, plugins, facts, order.channel), plugins)
        except TrafficOptError as error:  # the user knows the files by their names, and not this folder
            message = str(error).replace(f"{folder}{os.sep}", "").replace(str(folder), "The upload")
            raise TrafficOptError(message.replace("The upload: has", "The upload has")) from None
