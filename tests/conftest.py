import gc
import importlib.util
import os
import uuid

import pytest

from tests import postgres, shortcuts


def pytest_configure():
    """As the command sets them for itself. Workers and child processes inherit the environment."""
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000, 20, 100)


def pytest_collection_finish():
    gc.freeze()  # or each full collection would walk every module and test


def missing_service(reason):
    """Skips the test, but fails it in CI, which must never pass by skipping."""
    if os.environ.get("TRAFFIC_OPT_REQUIRE_SERVICES"):
        pytest.fail(f"{reason}, and TRAFFIC_OPT_REQUIRE_SERVICES is set", pytrace=False)
    pytest.skip(reason)


def required_chromium():
    from tests.web.browsing import find_chromium

    if importlib.util.find_spec("playwright") is None:
        missing_service("Playwright is not installed")
    return find_chromium() or missing_service("Chromium is not on the PATH, nor at TRAFFIC_OPT_CHROMIUM")


@pytest.fixture(autouse=True, scope="session")
def ratings_cache_of_our_own(tmp_path_factory):
    """Tests leave nothing in the user's cache."""
    folder = tmp_path_factory.mktemp("ratings-cache")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("traffic_opt.ratings.cache_folder.folder", lambda: folder)
        yield


@pytest.fixture(autouse=True, scope="session")
def quick_starts():
    with shortcuts.quick_databases(), shortcuts.quick_hashes(), shortcuts.invented_ratings_made_once():
        yield


@pytest.fixture(scope="session")
def postgres_url():
    """A real server. Each of xdist's workers starts its own."""
    programs = postgres.programs()
    if programs is None:
        missing_service("PostgreSQL is not installed")
    if importlib.util.find_spec("psycopg") is None:
        missing_service("psycopg is not installed")
    with postgres.server(programs) as url:
        yield url


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    """For `Site(database=...)`: None, and then the URL of an empty PostgreSQL database."""
    if request.param == "sqlite":
        yield None
        return
    from sqlalchemy import NullPool, create_engine

    server, name = request.getfixturevalue("postgres_url"), f"test_{uuid.uuid4().hex}"
    with create_engine(server, poolclass=NullPool, isolation_level="AUTOCOMMIT").connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        yield f"{server.rpartition('/')[0]}/{name}"
        connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def command(capsys):
    """Runs traffic-opt, and gives its exit code, standard output and standard error."""
    from traffic_opt.cli import run

    return lambda *arguments: (run([str(one) for one in arguments]), *capsys.readouterr())
