"""Gives the space of deleted rows back to the disk, which neither database does by itself."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from sqlalchemy import func, select, text

from traffic_opt.settings.site import Site
from traffic_opt.store import database
from traffic_opt.store.database import BUSY_SECONDS, StoreError

INCREMENTAL = 2
PAGES_AT_ONCE = 10_000
LARGE_TABLES = ("airings", "blobs", "days", "log_breaks", "planning_files")


def size_of(site: Site) -> int:
    """In bytes."""
    if file := database.sqlite_file(database.url_of(site)):
        return file.stat().st_size
    with database.connected(site, write=False) as connection:
        return int(connection.scalar(select(func.pg_database_size(func.current_database()))) or 0)


def _from_sqlite(file: Path, rewrite: bool) -> Iterator[None]:
    """The file is rewritten once, so that from then on it can shrink in short steps."""
    while True:
        try:
            with closing(sqlite3.connect(file, timeout=BUSY_SECONDS)) as connection:
                free, mode = (
                    connection.execute(f"PRAGMA {name}").fetchone()[0]
                    for name in ("freelist_count", "auto_vacuum")
                )
                if rewrite or (free and mode != INCREMENTAL):
                    connection.executescript("PRAGMA auto_vacuum = INCREMENTAL; VACUUM")
                    return
                if not free:
                    return
                connection.executescript(f"PRAGMA incremental_vacuum({PAGES_AT_ONCE})")
        except sqlite3.Error as error:
            raise StoreError(f"the database {file} cannot be made smaller: {error}") from None
        yield


def give_back(site: Site, *, rewrite: bool = False) -> Iterator[None]:
    """Yields between steps. To `rewrite` frees every byte, but nobody else can use the tables meanwhile."""
    if file := database.sqlite_file(database.url_of(site)):
        yield from _from_sqlite(file, rewrite)
        return
    for table in LARGE_TABLES:
        with database.connected(site, write=False) as connection:
            connection.rollback()
            connection.execution_options(isolation_level="AUTOCOMMIT")
            connection.execute(text(f"VACUUM {'FULL' * rewrite} {table}"))
        yield
