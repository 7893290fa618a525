"""The example unit and the manual's steps, as they are written."""

import os
import re
import stat
import uuid

import pytest
from sqlalchemy import NullPool, create_engine, make_url

from tests.manual.pages import PAGES, ROOT
from tests.service.station import Station
from traffic_opt.accounts import add_user, list_users
from traffic_opt.settings.site import Site
from traffic_opt.store.database import StoreError


@pytest.mark.skipif(os.name != "posix", reason="Windows has no modes")
def test_under_the_units_umask_a_delivery_is_readable_and_the_database_is_private(tmp_path):
    unit = (ROOT / "examples/systemd/traffic-opt.service").read_text("utf-8")
    before = os.umask(int(re.search(r"(?m)^UMask=(\d+)", unit)[1], 8))
    try:
        station = Station(tmp_path)
        station.reviews.approve(station.ready(), 1, "ann")
    finally:
        os.umask(before)
    paths = station.outbox, station.outbox / "log.json", tmp_path / "traffic-opt.db"
    assert [stat.S_IMODE(path.stat().st_mode) for path in paths] == [0o755, 0o644, 0o600]


@pytest.fixture
def follow(postgres_url):
    """Runs SQL as the server's administrator, and gives a site that signs in as the role `traffic`."""
    name = f"traffic_{uuid.uuid4().hex}"
    with create_engine(postgres_url, poolclass=NullPool, isolation_level="AUTOCOMMIT").connect() as server:

        def steps(sql):
            for statement in filter(str.strip, re.sub(r"\btraffic\b", name, sql).split(";")):
                server.exec_driver_sql(statement)
            url = make_url(postgres_url).set(username=name, password="PASSWORD", database=name)
            return Site(database=url.render_as_string(hide_password=False))

        yield steps
        steps("DROP DATABASE traffic WITH (FORCE); DROP ROLE traffic")


def test_the_postgresql_steps_work(follow):
    site = follow(re.search(r"(?s)```sql\n(.*?)```", PAGES["service.md"].read_text("utf-8"))[1])
    add_user(site, "ann", None, "admin")
    assert [user.name for user in list_users(site)] == ["ann"]


def test_a_role_that_does_not_own_the_database_is_told_what_to_do(follow, postgres_url):
    site = follow(
        "CREATE ROLE traffic LOGIN PASSWORD 'PASSWORD'; CREATE DATABASE traffic; "
        "GRANT ALL ON DATABASE traffic TO traffic"
    )
    url = make_url(postgres_url).set(database=make_url(site.database).database)
    with create_engine(url, poolclass=NullPool).begin() as owner:
        owner.exec_driver_sql("REVOKE CREATE ON SCHEMA public FROM PUBLIC")  # the default from version 15 on
    with pytest.raises(StoreError, match=r"ALTER DATABASE \w+ OWNER TO \w+"):
        add_user(site, "ann", None, "admin")
