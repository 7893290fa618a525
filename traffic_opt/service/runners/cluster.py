"""Jobs on a Dask cluster. Urgent ones stay on this machine, where no queue stands before them."""

import multiprocessing
import pickle
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from typing import Any

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.service.runners.base import JobError, ResultT
from traffic_opt.service.runners.local import LocalRunner

CONNECT_SECONDS = 10
NOT_INSTALLED = "the settings name a Dask scheduler, but Dask is not installed. Install 'traffic-opt[dask]'."

_of_thread = threading.local()


def _on_worker(job: bytes, seconds: float, warm_up: Callable[[], object] | None) -> bytes:
    """Dask cannot stop a task that hangs, and retries one that crashes, so each thread keeps a child.

    Only bytes pass through Dask, which would otherwise look inside lists and tuples for tasks.
    """
    if not hasattr(_of_thread, "runner"):
        multiprocessing.current_process().daemon = False  # a nanny's worker may not have children otherwise
        _of_thread.runner = LocalRunner(0, seconds, warm_up)
    _of_thread.runner.seconds = seconds
    function, args = pickle.loads(job)
    running = _of_thread.runner.submit(function, *args, urgent=True)
    fault = running.exception()
    return pickle.dumps((None if fault else running.result(), fault))


class DaskRunner:
    """Dask gives the job of a lost worker to another."""

    def __init__(self, address: str, seconds: float, warm_up: Callable[[], object] | None = None) -> None:
        self._address, self._seconds, self._warm_up = address, seconds, warm_up
        self._lock = threading.Lock()
        self._closed = False
        self._next_try = 0.0
        self._tasks: dict[Future[Any], Any] = {}  # Dask forgets a task that nobody holds
        self._client = self._connect()
        self._local = LocalRunner(0, seconds, warm_up)

    def _connect(self) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise TrafficOptError(NOT_INSTALLED) from None
        try:
            return Client(self._address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise JobError(f"the Dask scheduler at {self._address} cannot be reached: {error}") from None

    def _connected(self) -> Any:
        """After a failed attempt the next waits, so that a hundred jobs do not each sit out the time-out."""
        if self._client.status != "running":
            if time.monotonic() < self._next_try:
                raise JobError(f"the Dask scheduler at {self._address} cannot be reached")
            self._next_try = time.monotonic() + 3 * CONNECT_SECONDS
            self._client.close()
            self._client = self._connect()
        return self._client

    def submit(self, function: Callable[..., ResultT], *args: Any, urgent: bool = False) -> Future[ResultT]:
        if urgent or self._closed:
            return self._local.submit(function, *args, urgent=True)
        future: Future[ResultT] = Future()
        job = pickle.dumps((function, args))
        try:
            with self._lock:
                task = self._connected().submit(_on_worker, job, self._seconds, self._warm_up, pure=False)
                self._tasks[future] = task
        except Exception as error:
            future.set_exception(JobError(str(error)))
        else:
            future.add_done_callback(self._tasks.pop)
            task.add_done_callback(lambda done: _settle(future, done))
        return future

    def seats(self) -> int:
        """Asked anew each time, since workers come and go. A lost scheduler is for `submit` to report."""
        with suppress(Exception):
            if self._client.status == "running":
                threads = self._client.sync(self._client.scheduler.ncores, callback_timeout=CONNECT_SECONDS)
                return int(sum(threads.values()))
        return 0

    def close(self) -> None:
        self._closed = True
        self._local.close()
        for future in list(self._tasks):
            future.cancel()
        self._client.close()


def _settle(future: Future[Any], task: Any) -> None:
    try:
        result, fault = pickle.loads(task.result())
    except BaseException as error:  # Dask's cancellation is not always an Exception
        result, fault = None, JobError(f"the Dask cluster lost the job: {type(error).__name__}: {error}")
    with suppress(InvalidStateError):  # cancelled meanwhile
        if fault is None:
            future.set_result(result)
        else:
            future.set_exception(fault)
