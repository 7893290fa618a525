"""Hashes of passwords, and digests of the secrets that we make up."""

import hashlib
import secrets
import threading
import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from traffic_opt.accounts.roles import AccountError

SHORTEST, LONGEST = 8, 1024
HASHER = PasswordHasher()  # argon2id, with RFC 9106's low-memory profile
_TURNS = threading.BoundedSemaphore(2)  # each hash takes 64 MiB


def _bytes(text: str) -> bytes:
    """Keyboards differ in how they spell an accent."""
    return unicodedata.normalize("NFKC", text).encode(errors="surrogatepass")


def hash_password(password: str) -> str:
    if not SHORTEST <= len(password) <= LONGEST:
        raise AccountError(f"A password needs from {SHORTEST} to {LONGEST} characters.")
    with _TURNS:
        return HASHER.hash(_bytes(password))


@cache
def _decoy() -> str:
    return hash_password(new_secret())


def matches(password: str, password_hash: str | None) -> bool:
    """Takes as long with no hash, so that the time does not tell which names exist."""
    against = password_hash or _decoy()
    try:
        with _TURNS:
            return HASHER.verify(against, _bytes(password))
    except (VerificationError, InvalidHashError):
        return False


def new_secret() -> str:
    return secrets.token_urlsafe(32)


def digest(secret: str) -> str:
    """A fast hash is enough for 256 random bits."""
    return hashlib.sha256(_bytes(secret)).hexdigest()
