"""Who may use the service. No secret is kept: only argon2 hashes and SHA-256 digests."""

import datetime as dt

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from traffic_opt.store.base import Base


class UserRow(Base):
    __tablename__ = "users"
    name: Mapped[str] = mapped_column(primary_key=True)
    role: Mapped[str]
    password_hash: Mapped[str | None]
    """None for a user who comes only through the proxy or with a token."""
    created_at: Mapped[dt.datetime]


class SignInRow(Base):
    """A browser's session."""

    __tablename__ = "sign_ins"
    digest: Mapped[str] = mapped_column(primary_key=True)
    user_name: Mapped[str] = mapped_column(ForeignKey("users.name", ondelete="CASCADE"))
    expires_at: Mapped[dt.datetime]


class TokenRow(Base):
    __tablename__ = "api_tokens"
    id: Mapped[str] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(unique=True)
    user_name: Mapped[str] = mapped_column(ForeignKey("users.name", ondelete="CASCADE"))
    role: Mapped[str]
    label: Mapped[str]
    created_at: Mapped[dt.datetime]
    expires_at: Mapped[dt.datetime | None]


class AttemptRow(Base):
    """A sign-in that failed, or is being checked."""

    __tablename__ = "sign_in_attempts"
    id: Mapped[int] = mapped_column(primary_key=True)
    name_digest: Mapped[str]
    """Not the name, because people type passwords into the wrong box."""
    address: Mapped[str]
    at: Mapped[dt.datetime]
