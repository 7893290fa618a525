"""Connections and migrations."""

import os
import stat
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from pathlib import Path

from sqlalchemy import (
    URL,
    Column,
    Connection,
    MetaData,
    String,
    Table,
    inspect,
    make_url,
    text,
)
from sqlalchemy.exc import ArgumentError, DBAPIError, IntegrityError
from sqlalchemy.orm import Session

from traffic_opt.base.errors import InputError
from traffic_opt.settings.folder import SETTINGS_FILE
from traffic_opt.settings.site import Site
from traffic_opt.store import changes, engines
from traffic_opt.store import tables as tables  # puts every table in the metadata
from traffic_opt.store.base import Base
from traffic_opt.store.engines import StoreError as StoreError
from traffic_opt.store.location import DATABASE_FILE

MIGRATIONS = Path(__file__).parent / "migrations"
WRITER_LOCK = 0x7472_6166  # any number that other programs on a PostgreSQL server do not use
_VERSIONS = "alembic_version"
_MIGRATING = threading.Lock()  # Alembic keeps its context in a global


def url_of(site: Site) -> URL:
    return _url(site.database or None, site.folder)


@lru_cache(maxsize=16)
def _url(given: str | None, folder: Path) -> URL:
    if given is None:
        return URL.create("sqlite", database=str(folder / DATABASE_FILE))
    try:
        url = make_url(given)
    except (ArgumentError, ValueError):
        raise InputError(
            folder / SETTINGS_FILE, "database", "it is not a URL like postgresql+psycopg://user@host/name"
        ) from None
    if url.get_backend_name() != "sqlite":
        return url
    if url.database in (None, "", ":memory:"):
        raise InputError(folder / SETTINGS_FILE, "database", "it names no file, so nothing would be kept")
    return url.set(database=str(folder / str(url.database)))


def sqlite_file(url: URL) -> Path | None:
    return Path(str(url.database)) if url.get_backend_name() == "sqlite" else None


def name_of(url: URL) -> str:
    return str(sqlite_file(url) or url.set(query={}).render_as_string(hide_password=True))


@contextmanager
def connected(site: Site, *, write: bool) -> Iterator[Connection]:
    """Writers take turns, so that what one reads before it writes is still true when it commits."""
    url = url_of(site)
    file = sqlite_file(url)
    try:
        # The driver fixes a relative path when the engine is made.
        is_relative = file is not None and not file.is_absolute()
        engine = engines.engine_for(url.set(database=str(Path.cwd() / str(file))) if is_relative else url)
    except (ImportError, ArgumentError) as error:
        raise InputError(site.file, "database", f"its driver is not installed: {error}") from None
    is_new = file is not None and not os.path.lexists(file)
    try:
        with engines.connect(engine) as connection:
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
    was_there = connection.info.pop(_VERSIONS, False)  # so an open connection looks for the table once
    if not (was_there or connection.dialect.has_table(connection, _VERSIONS)):
        return None
    revision: str | None = connection.exec_driver_sql(f"SELECT version_num FROM {_VERSIONS}").scalar()
    connection.info[_VERSIONS] = True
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
    versions = Table(_VERSIONS, MetaData(), column)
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
