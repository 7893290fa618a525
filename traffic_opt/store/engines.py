"""An engine for each database, and how long its connections stay open."""

import atexit
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any
from weakref import WeakSet

from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.exc import DisconnectionError

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.store import write_ahead

BUSY_SECONDS = 30
IDLE_CONNECTIONS = 2

_engines: WeakSet[Engine] = WeakSet()
_keepers: list[object] = []


class StoreError(TrafficOptError):
    """The database cannot be reached, read or written."""


def _identity(file: str) -> tuple[int, int] | None:
    try:
        status = os.stat(file)  # noqa: PTH116
    except OSError:
        return None
    return status.st_dev, status.st_ino


def _prepare_sqlite(file: str, connection: Any, record: Any) -> None:
    connection.isolation_level = None  # the driver would begin late, and not at all for a migration
    connection.execute("PRAGMA foreign_keys = ON")
    record.info["file"] = _identity(file)


def _require_same_file(file: str, connection: Any, record: Any, proxy: object) -> None:
    """An open connection would go on with a file that has been replaced or removed. The pool opens anew."""
    if record.info["file"] != _identity(file):
        raise DisconnectionError


def _sqlite(url: URL) -> Engine:
    engine = _pooled(url, connect_args={"timeout": BUSY_SECONDS})
    event.listen(engine, "connect", partial(_prepare_sqlite, str(url.database)))
    event.listen(engine, "checkout", partial(_require_same_file, str(url.database)))
    event.listen(engine, "checkin", write_ahead.close_if_on)
    return engine


def _explain_ownership(context: Any) -> None:
    """From PostgreSQL 15 on, only a database's owner may create tables in it, whatever is granted on it."""
    denied = getattr(context.original_exception, "sqlstate", None) == "42501"
    if denied and (context.statement or "").lstrip().startswith("CREATE TABLE"):
        name, role = context.engine.url.database, context.engine.url.username or "ROLE"
        raise StoreError(
            f"The role {role} may not create tables in the database {name}. "
            f"Have the server's administrator run: ALTER DATABASE {name} OWNER TO {role};"
        )


def _server(url: URL) -> Engine:
    patient = url.get_driver_name().startswith("psycopg") and "connect_timeout" not in url.query
    options: dict[str, object] = {"connect_timeout": 10} if patient else {}
    if url.get_driver_name() == "psycopg":
        options["prepare_threshold"] = None  # a pooler in front of the server may not keep them
    engine = _pooled(url, pool_pre_ping=True, connect_args=options)
    event.listen(engine, "handle_error", _explain_ownership)
    return engine


def _pooled(url: URL, **options: Any) -> Engine:
    """A new connection costs more than most transactions do: a server's process, or a file's schema."""
    engine = create_engine(url, pool_size=IDLE_CONNECTIONS, max_overflow=-1, pool_use_lifo=True, **options)
    _engines.add(engine)
    return engine


@lru_cache(maxsize=16)
def engine_for(url: URL) -> Engine:
    """Kept, because an engine holds the statements that it has compiled."""
    return _sqlite(url) if url.get_backend_name() == "sqlite" else _server(url)


@contextmanager
def connect(engine: Engine) -> Iterator[Connection]:
    """A file is closed afterward, since Windows and network shares cannot move or delete an open one."""
    try:
        with engine.connect() as connection:
            yield connection
    finally:
        if engine.name == "sqlite" and not _keepers:
            engine.pool.dispose()


@contextmanager
def files_kept_open() -> Iterator[None]:
    """For a process that has its site to itself, and makes many small transactions."""
    _keepers.append(None)
    try:
        yield
    finally:
        _keepers.pop()
        _close_idle()


def _close_idle() -> None:
    for engine in list(_engines):
        engine.pool.dispose()


def _forget_connections() -> None:
    """A child must not share them with its parent."""
    for engine in list(_engines):
        engine.dispose(close=False)


atexit.register(_close_idle)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_connections)
