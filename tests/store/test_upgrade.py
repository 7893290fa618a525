import datetime as dt

from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.config import Config
from alembic.migration import MigrationContext
from sqlalchemy import MetaData, NullPool, create_engine, select, text

from tests.planning.invented import book, made, taken
from traffic_opt import store
from traffic_opt.api import Site
from traffic_opt.store.base import Base
from traffic_opt.store.database import MIGRATIONS, url_of

SAMPLES = {str: "1", int: 1, float: 1.5, bool: True, bytes: b"1"}
SAMPLES |= {dt.date: dt.date(2026, 8, 11), dt.datetime: dt.datetime(2026, 8, 11, 12)}


def test_a_database_at_0003_upgrades_whole(tmp_path, database):
    site, old = Site(folder=tmp_path, database=database), MetaData()

    def contents(connection):
        tables = [table for table in old.sorted_tables if table.name != "alembic_version"]
        return {table: connection.execute(select(table)).all() for table in tables}

    with create_engine(url_of(site), poolclass=NullPool).begin() as connection:
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        command.upgrade(config, "0003")
        old.reflect(connection)
        for table in contents(connection):  # one sample of each type, so every foreign key finds its row
            row = {
                c.name: SAMPLES[c.type.python_type] for c in table.c if c is not table.autoincrement_column
            }
            connection.execute(table.insert().values(row))
        before = contents(connection)
    assert len(before) > 10
    with store.writing(site) as session:
        assert contents(session) == before
        assert compare_metadata(MigrationContext.configure(session.connection()), Base.metadata) == []
        session.execute(
            text("UPDATE days SET recorded_at = NULL")
        )  # a plan reads logs, and the sample is none
    book(site, made(site))
    assert len(taken(site)) == 1
