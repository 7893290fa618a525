"""Connections and migrations."""

import atexit
import os
import stat
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

from sqlalchemy import (
    URL,
    Column,
    Connection,
    Engine,
    MetaData,
    NullPool,
    String,
    Table,
    create_engine,
    event,
    inspect,
    make_url,
    text,
)
from sqlalchemy.exc import ArgumentError, DBAPIError, IntegrityError
from sqlalchemy.orm import Session

from traffic_opt.base.errors import InputError, TrafficOptError
from traffic_opt.settings.site import Site
from traffic_opt.store import changes
from traffic_opt.store import tables as tables  # puts every table in the metadata
from traffic_opt.store.base import Base
from traffic_opt.store.location import default_file

MIGRATIONS = Path(__file__).parent / "migrations"
BUSY_SECONDS = 30
WRITER_LOCK = 0x7472_6166  # any number that other programs on a PostgreSQL server do not use
_MIGRATING = threading.Lock()  # Alembic keeps its context in a global


class StoreError(TrafficOptError):
    """The database cannot be reached, read or written."""


def url_of(site: Site) -> URL:
    given = site.database or None
    if given is None:
        return URL.create("sqlite", database=str(default_file(site)))
    try:
        url = make_url(given)
    except (ArgumentError, ValueError):
        raise InputError(
            site.file, "database", "it is not a URL like postgresql+psycopg://user@host/name"
        ) from None
    if url.get_backend_name() != "sqlite":
        return url
    if url.database in (None, "", ":memory:"):
        raise InputError(site.file, "database", "it names no file, so nothing would be kept")
    return url.set(database=str(site.folder / str(url.database)))


def sqlite_file(url: URL) -> Path | None:
    return Path(str(url.database)) if url.get_backend_name() == "sqlite" else None


def name_of(url: URL) -> str:
    return str(sqlite_file(url) or url.set(query={}).render_as_string(hide_password=True))


def _prepare_sqlite(connection: Any, record: object) -> None:
    connection.isolation_level = None  # the driver would begin late, and not at all for a migration
    connection.execute("PRAGMA foreign_keys = ON")


def _explain_ownership(context: Any) -> None:
    """From PostgreSQL 15 on, only a database's owner may create tables in it, whatever is granted on it."""
    denied = getattr(context.original_exception, "sqlstate", None) == "42501"
    if denied and (context.statement or "").lstrip().startswith("CREATE TABLE"):
        name, role = context.engine.url.database, context.engine.url.username or "ROLE"
        raise StoreError(
            f"The role {role} may not create tables in the database {name}. "
            f"Have the server's administrator run: ALTER DATABASE {name} OWNER TO {role};"
        )


@lru_cache(maxsize=16)
def _engine(url: URL) -> Engine:
    """Kept, because an engine holds the statements that it has compiled."""
    if sqlite_file(url) is None:
        patient = url.get_driver_name().startswith("psycopg") and "connect_timeout" not in url.query
        options: dict[str, object] = {"connect_timeout": 10} if patient else {}
        if url.get_driver_name() == "psycopg":
            options["prepare_threshold"] = None  # a pooler in front of the server may not keep them
        # A new connection costs the server a process, which is more than most transactions do.
        engine = create_engine(url, pool_size=2, max_overflow=-1, pool_pre_ping=True, connect_args=options)
        if hasattr(os, "register_at_fork"):  # a child must not share them
            os.register_at_fork(after_in_child=partial(engine.dispose, close=False))
        atexit.register(engine.dispose)
        event.listen(engine, "handle_error", _explain_ownership)
        return engine
    # No pool, since that would hold the file open on Windows.
    engine = create_engine(url, poolclass=NullPool, connect_args={"timeout": BUSY_SECONDS})
    event.listen(engine, "connect", _prepare_sqlite)
    return engine


@contextmanager
def connected(site: Site, *, write: bool) -> Iterator[Connection]:
    """Writers take turns, so that what one reads before it writes is still true when it commits."""
    url = url_of(site)
    file = sqlite_file(url)
    try:
        # The driver fixes a relative path when the engine is made.
        engine = _engine(url.set(database=str(file.absolute())) if file else url)
    except (ImportError, ArgumentError) as error:
        raise InputError(site.file, "database", f"its driver is not installed: {error}") from None
    is_new = file is not None and not os.path.lexists(file)
    try:
        with engine.connect() as connection:
            if file and is_new:
                with suppress(OSError):  # it will hold password hashes, but a share may have no modes
                    file.chmod(0o600)
            connection.begin()
            if file:
                connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
            elif write and engine.name == "postgresql":
                connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": WRITER_LOCK})
            elif engine.name == "postgresql":  # a reader sees one moment throughout, as in SQLite
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield connection
    except IntegrityError:
        raise
    except DBAPIError as error:
        raise StoreError(f"the database {name_of(url)} cannot be used: {error.orig}".strip()) from error


@cache
def _revisions() -> list[str]:
    """Oldest first. Each file's name starts with its revision, which spares most runs Alembic's import."""
    return sorted(path.name.partition("_")[0] for path in (MIGRATIONS / "versions").glob("[0-9]*.py"))


def is_known(revision: str) -> bool:
    return revision in _revisions()


def revision_in(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if revision and not is_known(revision):
        raise StoreError(f"the database {name_of(connection.engine.url)} is from a newer traffic-opt")
    return revision


def migrate(connection: Connection, revision: str = "head") -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with _MIGRATING:
        command.upgrade(config, revision)


def _create(connection: Connection) -> None:
    """The migrations would end in the same tables, as a test shows, and take many times as long."""
    Base.metadata.create_all(connection, checkfirst=False)
    column = Column("version_num", String(32), primary_key=True)
    versions = Table("alembic_version", MetaData(), column)
    versions.create(connection)
    connection.execute(versions.insert().values(version_num=_revisions()[-1]))


def _bring_up_to_date(connection: Connection) -> None:
    (migrate if inspect(connection).get_table_names() else _create)(connection)
    if file := sqlite_file(connection.engine.url):
        with suppress(OSError):  # it holds contracts and password hashes, but a share may have no modes
            file.chmod(stat.S_IMODE(file.stat().st_mode) & ~stat.S_IRWXO)


@contextmanager
def transaction(site: Site) -> Iterator[Session]:
    with connected(site, write=True) as connection:
        if revision_in(connection) != _revisions()[-1]:
            _bring_up_to_date(connection)
        with Session(connection, expire_on_commit=False) as session:
            with changes.marking(session):
                yield session
            connection.commit()


@contextmanager
def snapshot(site: Site, *, at_one_moment: bool = True) -> Iterator[Session | None]:
    file = sqlite_file(url_of(site))
    if file and not file.is_file():
        yield None
        return
    with connected(site, write=False) as connection:
        revision = revision_in(connection)
        if revision not in (None, _revisions()[-1]):
            name = name_of(connection.engine.url)
            raise StoreError(
                f"the database {name} is from an older traffic-opt. "
                "Back it up, and run `traffic-opt upgrade --site DIR`."
            )
        if file and not at_one_moment:
            connection.exec_driver_sql("COMMIT")
        with Session(connection, expire_on_commit=False) as session:
            yield session if revision else None
