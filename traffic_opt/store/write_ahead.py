"""Lets writers go on during a long read of an SQLite file, by using its write-ahead log for that time.

The log is not used otherwise. It works only among the programs of one machine, and a site may be on a share.
"""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

QUICK_TO_READ = 100_000_000
"""Bytes. Writers can wait for fewer."""
PATIENCE = 30
"""Seconds, for a moment at which nobody else is using the database."""
MOUNTS = Path("/proc/self/mounts")
LOCAL_FILE_SYSTEMS = ("ext2", "ext3", "ext4", "xfs", "btrfs", "zfs", "f2fs", "tmpfs", "overlay")


def is_on_a_local_disk(file: Path) -> bool:
    """False if that cannot be told."""
    file = file.resolve()
    if os.name == "nt":
        return not file.drive.startswith("\\\\")  # a mapped drive resolves to its share
    try:
        mounts = [line.split()[1:3] for line in os.fsdecode(MOUNTS.read_bytes()).splitlines()]
    except OSError:
        return False
    kinds = {Path(place.replace("\\040", " ")): kind for place, kind in mounts}
    return next((kinds[place] for place in (file, *file.parents) if place in kinds), "") in LOCAL_FILE_SYSTEMS


def _is_on(connection: sqlite3.Connection) -> bool:
    return connection.execute("PRAGMA journal_mode").fetchall() == [("wal",)]


def _end_if_unused(connection: sqlite3.Connection) -> None:
    """It fails at once while another connection is using the log. The last one ends it."""
    with suppress(sqlite3.OperationalError):
        connection.execute("PRAGMA busy_timeout = 0")
        connection.execute("PRAGMA journal_mode = DELETE").fetchall()


def close_if_on(connection: sqlite3.Connection | None, record: Any) -> None:
    """As a connection goes back to its pool. While one that has used the log is open, the log cannot end."""
    with suppress(sqlite3.Error):
        if connection and _is_on(connection):
            _end_if_unused(connection)
            record.invalidate()


def _start(connection: sqlite3.Connection) -> None:
    """A failure only makes the writers wait."""
    until = time.monotonic() + PATIENCE
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL").fetchall()
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > until:
                return
        time.sleep(0.02)


@contextmanager
def long_read(connection: sqlite3.Connection, file: Path) -> Iterator[bool]:
    """Of one moment. Gives whether writers go on."""
    if file.stat().st_size > QUICK_TO_READ and is_on_a_local_disk(file):
        _start(connection)
    try:
        connection.execute("BEGIN")
        connection.execute("SELECT count(*) FROM sqlite_master").fetchall()
        yield _is_on(connection)
    finally:
        connection.rollback()
        _end_if_unused(connection)
