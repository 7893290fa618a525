"""API tokens. Each acts as a user, and never with more than that user's present role."""

import datetime as dt
import secrets
from dataclasses import dataclass

from sqlalchemy import select

from traffic_opt import store
from traffic_opt.accounts.passwords import digest, new_secret
from traffic_opt.accounts.roles import Account, AccountError, Role, as_role
from traffic_opt.accounts.users import account, existing
from traffic_opt.settings.site import Site
from traffic_opt.store import audit
from traffic_opt.store.base import now
from traffic_opt.store.tables.accounts import TokenRow

PREFIX = "topt_"
MOST_DAYS, LONGEST_LABEL = 3650, 200


@dataclass(frozen=True)
class Token:
    id: str
    user: str
    role: Role
    label: str
    created_at: dt.datetime
    expires_at: dt.datetime | None


@dataclass(frozen=True)
class NewToken(Token):
    secret: str
    """Shown once."""


def _token(row: TokenRow) -> Token:
    return Token(row.id, row.user_name, as_role(row.role), row.label, row.created_at, row.expires_at)


def add_token(
    site: Site,
    name: str,
    *,
    label: str = "",
    role: str | None = None,
    days: int | None = None,
    by: str = "set-up",
) -> NewToken:
    if days is not None and not 1 <= days <= MOST_DAYS:
        raise AccountError(f"A token lasts from 1 to {MOST_DAYS} days.")
    if len(label) > LONGEST_LABEL or not label.isprintable():
        raise AccountError(f"A token's label is one line of at most {LONGEST_LABEL} characters.")
    id = secrets.token_hex(6)
    secret = f"{PREFIX}{id}_{new_secret()}"  # the id shows which token to remove, if one is found lying about
    with store.changing(site) as session:
        user = account(existing(session, name))
        if role is not None and not user.may(as_role(role)):
            raise AccountError(f"A token cannot have a higher role than {user.name}'s, which is {user.role}.")
        row = TokenRow(
            id=id,
            digest=digest(secret),
            user_name=user.name,
            role=role or user.role,
            label=label,
            created_at=now(),
            expires_at=None if days is None else now() + dt.timedelta(days=days),
        )
        session.add(row)
        audit.record(session, "token added", f"{id}, for {user.name} as {row.role}", who=by)
    return NewToken(**vars(_token(row)), secret=secret)


def list_tokens(site: Site) -> list[Token]:
    with store.reading(site) as session:
        rows = session.scalars(select(TokenRow).order_by(TokenRow.created_at)).all() if session else ()
        return [_token(row) for row in rows]


def remove_token(site: Site, id: str, *, by: str = "set-up") -> Token:
    with store.changing(site) as session:
        row = session.get(TokenRow, id) if id.isalnum() else None
        if row is None:
            raise AccountError(f"There is no token with the id {id[:17]!r}.")
        session.delete(row)
        audit.record(session, "token removed", f"{id}, of {row.user_name}", who=by)
        return _token(row)


def holder(site: Site, secret: str) -> Account | None:
    with store.reading(site) as session:
        row = session.scalar(select(TokenRow).where(TokenRow.digest == digest(secret))) if session else None
        if session is None or row is None or (row.expires_at and row.expires_at <= now()):
            return None
        user, role = account(existing(session, row.user_name)), as_role(row.role)
        return Account(user.name, role) if user.may(role) else user
