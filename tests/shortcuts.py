"""A site makes its database and its users once, but the tests make a thousand. These make that cheap.

Commands that run as processes of their own go without them.
"""

from contextlib import contextmanager
from functools import cache

import pytest
from argon2 import PasswordHasher, profiles
from sqlalchemy import create_engine, create_mock_engine, event
from sqlalchemy.util import LRUCache

from traffic_opt.accounts import passwords
from traffic_opt.demo import research, site
from traffic_opt.store import engines
from traffic_opt.store.base import Base

REAL_HASHER = passwords.HASHER
_create_all = Base.metadata.create_all
_dialects, _statements = {}, LRUCache(2000)


def _engine_with_shared_statements(url, **options):
    """SQLAlchemy keeps a compiled statement under its engine's dialect, which learns the server at first."""
    engine = create_engine(url, execution_options={"compiled_cache": _statements}, **options)
    if url.drivername in _dialects:
        engine.dialect = _dialects[url.drivername]

    @event.listens_for(engine, "connect")
    def connected(connection, record):
        _dialects.setdefault(url.drivername, engine.dialect)
        if engine.name == "sqlite":  # tests kill processes, but never cut the power
            connection.execute("PRAGMA synchronous = OFF")

    return engine


@cache
def _definitions(driver):
    found = []
    engine = create_mock_engine(f"{driver}://", lambda sql, *_: found.append(sql))
    _create_all(engine, checkfirst=False)
    return [str(sql.compile(dialect=engine.dialect)) for sql in found]


def _create_from_definitions(connection, checkfirst):
    for definition in _definitions(connection.engine.url.drivername):
        connection.exec_driver_sql(definition)


@contextmanager
def quick_databases():
    with pytest.MonkeyPatch.context() as patch, engines.files_kept_open():
        patch.setattr(engines, "create_engine", _engine_with_shared_statements)
        patch.setattr(Base.metadata, "create_all", _create_from_definitions)
        yield


@contextmanager
def quick_hashes():
    """Real argon2, at its lowest cost."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(passwords, "HASHER", PasswordHasher.from_parameters(profiles.CHEAPEST))
        yield


@contextmanager
def invented_ratings_made_once():
    """Each demo folder gets the same eight weeks."""
    made, make = {}, research.ratings_table

    def ratings_table(network, dates):
        if (key := (network.channel, network.seed, *dates)) not in made:
            made[key] = make(network, dates)
        return made[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(research, "ratings_table", ratings_table)
        patch.setattr(site, "ratings_table", ratings_table)
        yield
