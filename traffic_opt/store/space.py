"""The space of deleted rows. Either database uses it for new rows, but neither gives it back by itself."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import func, select, text
from sqlalchemy.orm import Session

from traffic_opt.settings.site import Site
from traffic_opt.store import database
from traffic_opt.store.engines import BUSY_SECONDS, StoreError

QUICK_TO_REWRITE = 100_000_000
"""Bytes, which take about a second."""
LARGE_TABLES = ("airings", "blobs", "days", "log_breaks", "planning_files")


@contextmanager
def _opened(file: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(file, timeout=BUSY_SECONDS)) as connection:
            yield connection
    except sqlite3.Error as error:
        raise StoreError(f"the database {file} cannot be made smaller: {error}") from None


def size_of(site: Site) -> int:
    """In bytes."""
    if file := database.sqlite_file(database.url_of(site)):
        return file.stat().st_size
    with database.connected(site, write=False) as connection:
        return int(connection.scalar(select(func.pg_database_size(func.current_database()))) or 0)


def free_in(site: Site) -> int | None:
    """In bytes. PostgreSQL does not say."""
    if not (file := database.sqlite_file(database.url_of(site))):
        return None
    with _opened(file) as connection:
        free = connection.execute(
            "SELECT freelist_count * page_size FROM pragma_freelist_count, pragma_page_size"
        )
        return int(free.fetchone()[0])


def spare_the_wiping(session: Session) -> None:
    """Some builds of SQLite overwrite each page that is freed, and first copy it to their journal."""
    if session.connection().dialect.name == "sqlite":
        session.execute(text("PRAGMA secure_delete = FAST"))


def is_quick_to_give_back(site: Site) -> bool:
    return size_of(site) - (free_in(site) or 0) <= QUICK_TO_REWRITE


def give_back(site: Site) -> None:
    """It rewrites what is left, and nobody else can use the tables meanwhile."""
    if file := database.sqlite_file(database.url_of(site)):
        with _opened(file) as connection:
            connection.execute("VACUUM")
        return
    with database.connected(site, write=False) as connection:
        connection.rollback()
        connection.execution_options(isolation_level="AUTOCOMMIT")
        connection.execute(text(f"VACUUM FULL {', '.join(LARGE_TABLES)}"))
