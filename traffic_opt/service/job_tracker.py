"""The jobs that are with the runner, and what follows each."""

import threading
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from dataclasses import dataclass
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from traffic_opt.base.errors import InputError, PluginError
from traffic_opt.model.weighting import Week
from traffic_opt.plugins.hookspecs import hookimpl
from traffic_opt.plugins.manager import Plugins
from traffic_opt.service import jobs
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.compute_weights import weighers
from traffic_opt.store.database import StoreError

if TYPE_CHECKING:
    from traffic_opt.service.runners import Runner

TRIES = 3


@dataclass
class _Job:
    call: tuple[Any, ...]
    then: Callable[[Any], None]
    otherwise: Callable[[Exception], None]
    future: Future[Any]
    tries: int = 1


class JobTracker:
    """Lost with the process: a job is recorded as done only by what follows it, so a restart repeats it."""

    def __init__(self, runner: "Runner") -> None:
        self._runner = runner
        self._jobs: dict[Hashable, _Job] = {}
        self.ended = threading.Event()
        """Set whenever a job ends."""

    def __contains__(self, key: Hashable) -> bool:
        return key in self._jobs

    def __len__(self) -> int:
        return len(self._jobs)

    def room(self, topic: str, per_seat: int) -> int:
        """How many more jobs with a key of (topic, ...) to hand over. With no seat, a few wait for one."""
        held = sum(isinstance(key, tuple) and key[0] == topic for key in self._jobs)
        return per_seat * max(self._runner.seats(), 1) - held

    def _submit(self, call: tuple[Any, ...]) -> Future[Any]:
        try:
            future = self._runner.submit(*call)
        except Exception as error:
            future = Future()
            future.set_exception(error)
        future.add_done_callback(lambda _: self.ended.set())
        return future

    def submit(
        self, key: Hashable, *call: Any, then: Callable[[Any], None], otherwise: Callable[[Exception], None]
    ) -> None:
        self._jobs[key] = _Job(call, then, otherwise, self._submit(call))

    def weighing(self, site: Site) -> Plugins:
        """Plugins whose deal weights are solved by the runner, since a native solver can abort a process."""

        @hookimpl
        def weigh_deals(week: Week) -> object:
            return self._runner.submit(jobs.weigh, site, week, urgent=True).result(jobs.PATIENCE)

        plain = Plugins(site)
        return (
            Plugins(site, {"service": SimpleNamespace(weigh_deals=weigh_deals)}) if weighers(plain) else plain
        )

    def collect(self) -> bool:
        """Follow up the jobs that have ended. Returns whether there were any."""
        ended = [(key, job) for key, job in self._jobs.items() if job.future.done()]
        for key, job in ended:
            del self._jobs[key]
            try:
                self._follow(key, job)
            except StoreError:
                self._jobs[key] = job  # the answer keeps until the database is back
                raise
        return bool(ended)

    def _follow(self, key: Hashable, job: _Job) -> None:
        fault = RuntimeError("the job was cancelled") if job.future.cancelled() else job.future.exception()
        if fault and not isinstance(fault, InputError | PluginError) and job.tries < TRIES:
            job.future, job.tries = self._submit(job.call), job.tries + 1
            self._jobs[key] = job
        elif fault:
            job.otherwise(fault if isinstance(fault, Exception) else RuntimeError(repr(fault)))
        else:
            try:
                job.then(job.future.result())
            except StoreError:
                raise
            except Exception as error:
                job.otherwise(error)
