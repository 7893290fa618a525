"""The site's database. Importing this package does not import SQLAlchemy.

A topic keeps its tables in a module of `tables`, named in that package's `__init__`, and creates them in a
revision under `migrations/versions`.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from traffic_opt.settings.site import Site
from traffic_opt.store.location import has_database

if TYPE_CHECKING:
    from sqlalchemy.orm import Session


@contextmanager
def writing(site: Site) -> Iterator["Session"]:
    """One transaction, committed if the block ends well. The database is created or migrated first."""
    from traffic_opt.store.database import transaction

    with transaction(site) as session:
        yield session


@contextmanager
def reading(site: Site) -> Iterator["Session | None"]:
    """A session that creates and changes nothing; None if the site has no database yet."""
    if not has_database(site):
        yield None
        return
    from traffic_opt.store.database import snapshot

    with snapshot(site) as session:
        yield session
