"""Jobs in warm child processes. Each child has a thread here that feeds it, times it and replaces it."""

import logging
import multiprocessing
import pickle
import threading
from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue
from typing import Any

from traffic_opt.service.runners import child
from traffic_opt.service.runners.base import JobError, ResultT

WARM_UP_SECONDS = 600
BACKGROUND_NICENESS = 5
"""So that the pages and the urgent lane get the processor first."""

_Lane = SimpleQueue[tuple[Future[Any], bytes] | None]
log = logging.getLogger(__name__)


class _Child:
    def __init__(self, niceness: int) -> None:
        context = multiprocessing.get_context("spawn")  # a fork would copy the service's held locks
        self._pipe, theirs = context.Pipe()
        self.process = context.Process(target=child.work, args=(theirs, niceness), daemon=True)
        self.process.start()
        theirs.close()

    def ask(self, job: bytes, seconds: float) -> bytes:
        late = threading.Event()

        def give_up() -> None:
            late.set()
            self.process.kill()

        timer = threading.Timer(seconds, give_up)
        timer.daemon = True
        timer.start()
        try:
            self._pipe.send_bytes(job)
            return self._pipe.recv_bytes()
        except (EOFError, OSError):
            self.end()
            if late.is_set():
                raise JobError(f"the job gave no answer in {seconds:g} s, and was stopped") from None
            raise JobError(f"the job's process ended with code {self.process.exitcode}") from None
        finally:
            timer.cancel()

    def end(self) -> None:
        self.process.kill()
        self.process.join()
        self._pipe.close()


class LocalRunner:
    """`workers` children take the queue, and one more takes only urgent jobs. A job has `seconds`."""

    def __init__(
        self,
        workers: int,
        seconds: float,
        warm_up: Callable[[], object] | None = None,
        niceness: int = BACKGROUND_NICENESS,
    ) -> None:
        self.seconds, self._warm_up, self._niceness = seconds, warm_up, niceness
        self._lanes: dict[bool, _Lane] = {True: SimpleQueue(), False: SimpleQueue()}
        self._children: dict[int, _Child] = {}
        self._lock = threading.Lock()
        self._closed = False
        self._compiled = threading.Event()
        self._threads = [
            threading.Thread(target=self._feed, args=(seat,), name=f"runner-{seat}", daemon=True)
            for seat in range(workers + 1)
        ]
        for thread in self._threads:
            thread.start()

    def submit(self, function: Callable[..., ResultT], *args: Any, urgent: bool = False) -> Future[ResultT]:
        future: Future[ResultT] = Future()
        job = pickle.dumps((function, args))
        with self._lock:
            if self._closed:
                raise JobError("the service is stopping")
            self._lanes[urgent].put((future, job))
        return future

    def seats(self) -> int:
        return len(self._threads) - 1

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for one in self._children.values():
                one.process.kill()
            for seat in range(len(self._threads)):
                self._lanes[seat == 0].put(None)
        for thread in self._threads:
            thread.join()

    def _feed(self, seat: int) -> None:
        """Seat 0 is the urgent lane. It warms first and alone, so the rest find the compiler's cache."""
        if seat:
            self._compiled.wait()
        self._prepare(seat)
        self._compiled.set()
        while waiting := self._lanes[seat == 0].get():
            future, job = waiting
            if self._closed:
                future.cancel()
            if future.set_running_or_notify_cancel():
                self._run(seat, future, job)
                self._prepare(seat)
        if last := self._children.get(seat):
            last.end()

    def _run(self, seat: int, future: Future[Any], job: bytes) -> None:
        try:
            while (answer := self._child(seat).ask(job, self.seconds)) == child.STALE:
                log.info("A child's code has changed on disk, so it is replaced")
                self._children[seat].end()
            result, fault = pickle.loads(answer)
        except Exception as error:
            result, fault = None, JobError("the service is stopping") if self._closed else error
        if fault is None:
            future.set_result(result)
        else:
            future.set_exception(fault)

    def _alive(self, seat: int) -> bool:
        return seat in self._children and self._children[seat].process.is_alive()

    def _child(self, seat: int) -> _Child:
        with self._lock:
            if self._closed:
                raise JobError("the service is stopping")
            if not self._alive(seat):
                if dead := self._children.get(seat):
                    dead.end()
                self._children[seat] = _Child(self._niceness if seat else 0)
            return self._children[seat]

    def _prepare(self, seat: int) -> None:
        """Have a warm child ready for the next job. A cold one would still do, only later."""
        if self._warm_up is None or self._alive(seat):
            return
        try:
            _, fault = pickle.loads(self._child(seat).ask(pickle.dumps((self._warm_up, ())), WARM_UP_SECONDS))
        except (JobError, OSError) as error:
            fault = error
        if fault and not self._closed:
            log.warning("A child could not be warmed up: %s", fault)
