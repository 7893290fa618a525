"""Copies a site's database into an SQLite file, and such a file into PostgreSQL."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

from sqlalchemy import Connection, MetaData, Table, func, insert, select

from traffic_opt.settings.site import Site
from traffic_opt.store import database, tables  # noqa: F401
from traffic_opt.store.base import Base
from traffic_opt.store.engines import BUSY_SECONDS, StoreError
from traffic_opt.store.write_ahead import long_read

ROWS_AT_ONCE = 500
PAGES_AT_ONCE = 4000


def site_of(file: Path, like: Site | None = None) -> Site:
    """Settings whose database is this file."""
    return (like or Site()).model_copy(update={"database": f"sqlite:///{file.absolute()}"})


def revision_of(site: Site) -> str | None:
    """None if there is no database, or it is empty."""
    file = database.sqlite_file(database.url_of(site))
    if file and not file.is_file():
        return None
    with database.connected(site, write=False) as connection:
        return database.revision_in(connection)


def _own_tables(connection: Connection) -> list[Table]:
    """As they are at the database's revision, each after those that it refers to."""
    found = MetaData()
    found.reflect(connection, only=lambda name, _: name in Base.metadata.tables)
    return found.sorted_tables


def _copy_rows(source: Connection, target: Connection, own: list[Table]) -> None:
    for table in own:
        rows = source.execute(select(table).execution_options(yield_per=ROWS_AT_ONCE))
        for some in rows.mappings().partitions():
            target.execute(insert(table), list(map(dict, some)))


def _copy_sqlite(own: Path, file: Path) -> None:
    """Each step goes to the disk at once, since gigabytes that wait for it would hold up every commit."""
    try:
        with (
            closing(sqlite3.connect(own, timeout=BUSY_SECONDS)) as source,
            closing(sqlite3.connect(file)) as copy,
            file.open("ab") as written,
        ):
            copy.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")
            with long_read(source, own) as writers_go_on:
                if writers_go_on:
                    source.backup(copy, pages=PAGES_AT_ONCE, progress=lambda *_: os.fsync(written))
                else:
                    source.backup(copy)
        with closing(sqlite3.connect(file)) as copy:
            copy.execute("PRAGMA journal_mode = DELETE")  # it has the mode that its source had
    except sqlite3.Error as error:
        raise StoreError(f"the database {own} cannot be copied: {error}") from None


def copy_to_file(site: Site, file: Path) -> str | None:
    """As it is at one moment, and at its own revision, which is returned."""
    if revision_of(site) is None:
        return None
    if own_file := database.sqlite_file(database.url_of(site)):
        _copy_sqlite(own_file, file)
        return revision_of(site_of(file))
    with (
        database.connected(site, write=False) as source,
        database.connected(site_of(file), write=True) as target,
    ):
        revision = database.revision_in(source)
        database.migrate(target, revision or "head")
        _copy_rows(source, target, _own_tables(target))
        target.commit()
    return revision


def check_file(file: Path) -> str | None:
    """What is wrong with it, if anything is."""
    try:
        with closing(sqlite3.connect(file)) as connection:
            (verdict,) = connection.execute("PRAGMA quick_check(1)").fetchone()
    except sqlite3.Error as error:
        return str(error)
    return None if verdict == "ok" else " ".join(verdict.split())


def load_into_server(file: Path, site: Site) -> None:
    """In place of all its rows, in one transaction. The file is of the newest revision."""
    with database.transaction(site) as session, database.connected(site_of(file), write=False) as source:
        target, own = session.connection(), _own_tables(source)
        target.exec_driver_sql(f"TRUNCATE {', '.join(table.name for table in own)}")
        _copy_rows(source, target, own)
        for table in Base.metadata.sorted_tables:
            if (key := table.autoincrement_column) is not None:
                sequence = func.pg_get_serial_sequence(table.name, key.name)
                target.execute(select(func.setval(sequence, func.coalesce(func.max(key), 0) + 1, False)))
