"""Signing in with a password."""

import datetime as dt

from sqlalchemy import delete, select

from traffic_opt import store
from traffic_opt.accounts import attempts
from traffic_opt.accounts.passwords import digest, matches, new_secret
from traffic_opt.accounts.roles import Account, AccountError, user_key
from traffic_opt.accounts.users import account
from traffic_opt.settings.site import Site
from traffic_opt.store.base import now
from traffic_opt.store.tables.accounts import SignInRow, UserRow

LIFETIME = dt.timedelta(hours=12)
_WRONG = "The name or the password is wrong."


def start(site: Site, name: str, password: str, address: str) -> str:
    """The secret for the browser's cookie."""
    name = user_key(name)
    with store.writing(site) as session:
        attempts.count(session, name, address)
        hashed = session.scalar(select(UserRow.password_hash).where(UserRow.name == name))
    if not matches(password, hashed):  # slow, so outside the writers' lock
        raise AccountError(_WRONG)
    secret = new_secret()
    with store.writing(site) as session:
        row = session.get(UserRow, name)
        if row is None or row.password_hash != hashed:  # changed meanwhile
            raise AccountError(_WRONG)
        attempts.forgive(session, name, address)
        session.execute(delete(SignInRow).where(SignInRow.expires_at <= now()))
        session.add(SignInRow(digest=digest(secret), user_name=name, expires_at=now() + LIFETIME))
    return secret


def holder(site: Site, secret: str) -> Account | None:
    live = select(UserRow).join(SignInRow).where(SignInRow.digest == digest(secret))
    with store.reading(site) as session:
        row = session.scalar(live.where(SignInRow.expires_at > now())) if session else None
        return account(row) if row else None


def end(site: Site, secret: str) -> None:
    with store.writing(site) as session:
        session.execute(delete(SignInRow).where(SignInRow.digest == digest(secret)))
