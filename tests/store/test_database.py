import datetime as dt
import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from types import SimpleNamespace

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import make_url, select

from traffic_opt import store
from traffic_opt.api import Site, TrafficOptError
from traffic_opt.store.base import Base
from traffic_opt.store.database import migrate
from traffic_opt.store.tables.stewardship import OverrideRow

NOON = dt.datetime(2026, 8, 11, 12, tzinfo=dt.timezone(dt.timedelta(hours=-4)))


def row(deal):
    return OverrideRow(deal=deal, weight=1, note="", set_by="", set_at=NOON)


def test_the_migrations_make_the_models_tables(tmp_path, database, monkeypatch):
    monkeypatch.setattr("traffic_opt.store.database._create", migrate)
    with store.writing(Site(folder=tmp_path, database=database)) as session:
        assert compare_metadata(MigrationContext.configure(session.connection()), Base.metadata) == []


def test_reading_creates_nothing(tmp_path, database):
    with store.reading(Site(folder=tmp_path, database=database)) as session:
        assert session is None
    assert not list(tmp_path.iterdir())


def test_a_transaction_is_kept_whole_or_not_at_all(tmp_path, database):
    site = SimpleNamespace(folder=tmp_path, database=database or "sqlite:///other.db")
    with store.writing(site) as session:
        session.add(row("kept"))
    with pytest.raises(KeyError), store.writing(site) as session:
        session.add(row("lost"))
        session.flush()
        raise KeyError
    with store.reading(site) as session:
        assert [(one.deal, one.set_at) for one in session.scalars(select(OverrideRow))] == [("kept", NOON)]
    assert [file.name for file in tmp_path.iterdir()] == ([] if database else ["other.db"])


def test_writers_take_turns_from_the_first_migration_on(tmp_path, database):
    site = Site(folder=tmp_path, database=database)

    def add_next(_):
        with store.writing(site) as session:
            session.add(row(str(len(session.scalars(select(OverrideRow)).all()))))

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(add_next, range(8)))
    with store.reading(site) as session:
        assert sorted(session.scalars(select(OverrideRow.deal))) == list("01234567")


def test_a_relative_folder_follows_the_working_folder(tmp_path, monkeypatch):
    for name in ("one", "two"):
        (tmp_path / name).mkdir()
        monkeypatch.chdir(tmp_path / name)
        with store.writing(Site()) as session:
            session.add(row("same"))
        assert (tmp_path / name / "traffic-opt.db").is_file()


def test_a_refused_connection_is_named_without_its_password(tmp_path, postgres_url):
    url = make_url(postgres_url).set(password="not-the-password").render_as_string(hide_password=False)
    with pytest.raises(TrafficOptError, match="cannot be used") as error, store.reading(Site(database=url)):
        pass
    assert "not-the-password" not in str(error.value)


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


@pytest.mark.skipif(os.name != "posix", reason="Windows has no modes")
def test_the_file_is_closed_to_other_accounts(tmp_path):
    with store.writing(Site(folder=tmp_path)):
        pass
    assert (tmp_path / "traffic-opt.db").stat().st_mode & 0o007 == 0
