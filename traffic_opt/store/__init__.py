"""The site's database. Importing this package does not import SQLAlchemy.

A topic keeps its tables in a module of `tables`, named in that package's `__init__`, and creates them in a
revision under `migrations/versions`.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, TypeVar

from traffic_opt.settings.site import Site
from traffic_opt.store.location import DATABASE_FILE, has_database

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

AnswerT = TypeVar("AnswerT")


@contextmanager
def writing(site: Site) -> Iterator["Session"]:
    """One transaction, committed if the block ends well. The database is created or migrated first."""
    from traffic_opt.store.database import transaction

    with transaction(site) as session:
        yield session


@contextmanager
def reading(site: Site, *, at_one_moment: bool = True) -> Iterator["Session | None"]:
    """A session that creates and changes nothing; None if the site has no database yet.

    In SQLite, writers wait for whoever reads `at_one_moment`. A long reader does without that, and must
    notice afterward whether the records have changed.
    """
    if not has_database(site):
        yield None
        return
    from traffic_opt.store.database import snapshot

    with snapshot(site, at_one_moment=at_one_moment) as session:
        yield session


def read_at_length(site: Site, read: Callable[["Session | None"], AnswerT]) -> AnswerT:
    """For seconds of reading the delivery records. Writers wait only for a second try, if those changed."""
    with reading(site, at_one_moment=False) as session:
        if session is None:
            return read(None)
        from traffic_opt.store.changes import state_of

        before = state_of(session)
        with suppress(Exception):  # a change may cause it, and otherwise the second try raises it again
            answer = read(session)
            if state_of(session) == before:
                return answer
    with reading(site) as session:
        return read(session)


@contextmanager
def as_it_is(site: Site) -> Iterator[Site]:
    """For work on what is stored already. A site with no database is lent an empty one, and gains no file."""
    if has_database(site):
        yield site
        return
    with TemporaryDirectory() as folder:
        yield site.model_copy(update={"database": f"sqlite:///{folder}/{DATABASE_FILE}"})


@contextmanager
def changing(site: Site) -> Iterator["Session"]:
    """`writing`, for a change to something that must exist already."""
    with as_it_is(site) as known, writing(known) as session:
        yield session
