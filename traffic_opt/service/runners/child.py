"""The life of a child process: take a job from the pipe, run it, answer."""

import gc
import importlib
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from multiprocessing.connection import Connection
from pathlib import Path

from traffic_opt.service.runners.base import JobError

STALE = b"stale"
"""The answer of a child whose code has changed on disk. It has not run the job."""
OBJECTS_BETWEEN_COLLECTIONS = 700_000
"""A job makes many objects and little garbage, so most of the collecting is left until it has answered."""


class LoadedCode:
    """Notices an edit to any imported module. Reloading one in place would leave its importers stale."""

    def __init__(self) -> None:
        self._noted_at = time.time_ns()
        self._stamps: dict[str, tuple[int, int] | None] = {}

    def note(self) -> None:
        now = time.time_ns()
        for module in list(sys.modules.values()):
            file = getattr(module, "__dict__", {}).get("__file__")
            if isinstance(file, str) and file not in self._stamps:
                stamp = _stamp(file)
                edited_meanwhile = stamp is not None and self._noted_at < stamp[0] <= now
                self._stamps[file] = None if edited_meanwhile else stamp
        self._noted_at = now

    def changed(self) -> bool:
        self._noted_at = time.time_ns()
        return any(_stamp(file) != stamp for file, stamp in self._stamps.items())


def _stamp(file: str) -> tuple[int, int] | None:
    try:
        found = Path(file).stat()
    except OSError:
        return None
    return found.st_mtime_ns, found.st_size


def work(pipe: Connection, niceness: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole console; the parent decides
    threading.Thread(target=_die_with_parent, daemon=True).start()
    if niceness and hasattr(os, "nice"):
        os.nice(niceness)
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    code = LoadedCode()
    try:
        while True:
            job = pipe.recv_bytes()
            if code.changed():
                pipe.send_bytes(STALE)
                return
            importlib.invalidate_caches()  # a plugin may have been installed since the last job
            answer = _answer(job)
            code.note()
            pipe.send_bytes(answer)
            gc.collect()
            if not gc.get_freeze_count():
                gc.freeze()  # what the first job imported stays, and need not be walked again
    except (EOFError, OSError):
        return


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _answer(job: bytes) -> bytes:
    try:
        function, args = pickle.loads(job)
        return pickle.dumps((function(*args), None))
    except Exception as error:
        trace = traceback.format_exc()
        try:
            fault = pickle.loads(pickle.dumps(error))
        except Exception:  # not every exception can be rebuilt
            fault = JobError(f"{type(error).__name__}: {error}")
        fault.add_note(trace)
        return pickle.dumps((None, fault))
