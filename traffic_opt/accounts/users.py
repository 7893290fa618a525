"""Adding, changing and removing users. `by` is who did it, for the audit trail."""

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.accounts import attempts
from traffic_opt.accounts.passwords import hash_password
from traffic_opt.accounts.roles import LONGEST_NAME, Account, AccountError, as_role, user_key
from traffic_opt.settings.site import Site
from traffic_opt.store import audit
from traffic_opt.store.base import now
from traffic_opt.store.tables.accounts import SignInRow, UserRow


def account(row: UserRow) -> Account:
    return Account(row.name, as_role(row.role))


def existing(session: Session, name: str) -> UserRow:
    row = session.get(UserRow, user_key(name))
    if row is None:
        raise AccountError(f"There is no user {name!r:.60}.")
    return row


def add_user(site: Site, name: str, password: str | None, role: str, *, by: str = "set-up") -> Account:
    """A user with no password comes only through the proxy, or with a token."""
    user = Account(user_key(name), as_role(role))
    if not user.name:
        raise AccountError(f"A user's name needs from 1 to {LONGEST_NAME} printable characters.")
    hashed = None if password is None else hash_password(password)
    with store.writing(site) as session:
        if session.get(UserRow, user.name):
            raise AccountError(f"There is a user {user.name!r} already.")
        session.add(UserRow(name=user.name, role=role, password_hash=hashed, created_at=now()))
        audit.record(session, "user added", f"{user.name}, as {role}", who=by)
    return user


def find_user(site: Site, name: str) -> Account | None:
    with store.reading(site) as session:
        row = session.get(UserRow, user_key(name)) if session else None
        return account(row) if row else None


def list_users(site: Site) -> list[Account]:
    with store.reading(site) as session:
        rows = session.scalars(select(UserRow)).all() if session else ()
        return sorted(map(account, rows), key=lambda user: user.name)


def set_password(site: Site, name: str, password: str, *, by: str = "set-up") -> Account:
    """Signs the user out everywhere, and lets in one who had tried too often."""
    hashed = hash_password(password)
    with store.changing(site) as session:
        row = existing(session, name)
        row.password_hash = hashed
        session.execute(delete(SignInRow).where(SignInRow.user_name == row.name))
        attempts.forgive(session, row.name)
        audit.record(session, "password changed", row.name, who=by)
        return account(row)


def set_role(site: Site, name: str, role: str, *, by: str = "set-up") -> Account:
    with store.changing(site) as session:
        row = existing(session, name)
        if as_role(role) != "admin":
            _keep_an_admin(session, row)
        row.role = role
        audit.record(session, "role changed", f"{row.name}, to {role}", who=by)
        return account(row)


def remove_user(site: Site, name: str, *, by: str = "set-up") -> Account:
    """The user's sessions and tokens go too."""
    with store.changing(site) as session:
        row = existing(session, name)
        _keep_an_admin(session, row)
        session.delete(row)
        audit.record(session, "user removed", row.name, who=by)
        return account(row)


def _keep_an_admin(session: Session, row: UserRow) -> None:
    if row.role == "admin" and session.scalar(select(func.count()).where(UserRow.role == "admin")) == 1:
        raise AccountError(f"{row.name} is the only admin. Make another first.")
