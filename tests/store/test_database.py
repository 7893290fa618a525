import datetime as dt
import sqlite3
from contextlib import closing
from types import SimpleNamespace

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import select

from traffic_opt import store
from traffic_opt.api import Site, TrafficOptError
from traffic_opt.store.base import Base
from traffic_opt.store.tables.stewardship import OverrideRow

NOON = dt.datetime(2026, 8, 11, 12, tzinfo=dt.timezone(dt.timedelta(hours=-4)))


def row(deal):
    return OverrideRow(deal=deal, weight=1, note="", set_by="", set_at=NOON)


def test_the_migrations_make_the_models_tables(tmp_path):
    with store.writing(Site(folder=tmp_path)) as session:
        assert compare_metadata(MigrationContext.configure(session.connection()), Base.metadata) == []


def test_reading_creates_nothing(tmp_path):
    with store.reading(Site(folder=tmp_path)) as session:
        assert session is None
    assert not list(tmp_path.iterdir())


def test_a_transaction_is_kept_whole_or_not_at_all(tmp_path):
    site = SimpleNamespace(folder=tmp_path, database="sqlite:///other.db")
    with store.writing(site) as session:
        session.add(row("kept"))
    with pytest.raises(KeyError), store.writing(site) as session:
        session.add(row("lost"))
        session.flush()
        raise KeyError
    with store.reading(site) as session:
        assert [(one.deal, one.set_at) for one in session.scalars(select(OverrideRow))] == [("kept", NOON)]
    assert [file.name for file in tmp_path.iterdir()] == ["other.db"]


def test_a_damaged_or_newer_database_is_named(tmp_path):
    site, file = Site(folder=tmp_path), tmp_path / "traffic-opt.db"
    with store.writing(site):
        pass
    with closing(sqlite3.connect(file)) as connection, connection:
        connection.execute("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(TrafficOptError, match="from a newer"), store.writing(site):
        pass
    file.write_text("deal,cpm\n" * 100)
    with pytest.raises(TrafficOptError, match=r"traffic-opt\.db cannot be used"), store.reading(site):
        pass
