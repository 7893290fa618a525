"""The lock that a site's service holds, and that a restore takes to keep the service out."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, nullcontext
from pathlib import Path

from traffic_opt.base.errors import InputError

LOCK_FILE = ".traffic-opt.lock"


@contextmanager
def site_lock(folder: Path, if_held: str) -> Iterator[None]:
    """SQLite's lock works on every system, and goes with its process, so a crash leaves none behind."""
    path = folder / LOCK_FILE
    with ExitStack() as stack:
        try:
            lock = stack.enter_context(closing(sqlite3.connect(path, timeout=0)))
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                raise InputError(folder, None, if_held) from None
            raise InputError(path, None, f"it cannot be written: {error}") from None
        yield


def is_held(folder: Path) -> bool:
    """Also if that cannot be told. It makes no file."""
    try:
        with site_lock(folder, "") if (folder / LOCK_FILE).exists() else nullcontext():
            return False
    except InputError:
        return True
