"""A mark that changes whenever the delivery records, the order lines or the plans do, in any process."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import event, insert, select, update
from sqlalchemy.orm import Session

from traffic_opt.store.tables import accounts, service
from traffic_opt.store.tables.service import MarkRow

_MARK = {"topic": "records", "name": "state"}
_STATE, _CHANGE = select(MarkRow.value).filter_by(**_MARK), update(MarkRow).filter_by(**_MARK)
_NO_RECORDS = {
    table.__tablename__
    for module in (accounts, service)
    for table in vars(module).values()
    if hasattr(table, "__tablename__")
} | {"make_good_rounds"}


@contextmanager
def marking(session: Session) -> Iterator[None]:
    """It goes by the statements themselves, so no writer can forget it."""
    written: set[str] = set()

    @event.listens_for(session.connection(), "after_execute")
    def note(
        connection: object, statement: Any, many: object, one: object, options: object, result: object
    ) -> None:
        if getattr(statement, "is_dml", False):
            written.add(statement.table.name)

    yield
    session.flush()
    if written - _NO_RECORDS:
        value = {"value": secrets.token_hex(8)}
        if not session.connection().execute(_CHANGE, value).rowcount:
            session.connection().execute(insert(MarkRow), _MARK | value)


def state_of(session: Session | None) -> str:
    return (session and session.connection().scalar(_STATE)) or ""
