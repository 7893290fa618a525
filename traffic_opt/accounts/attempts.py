"""The limit on guesses. It is counted in the database, so a restart does not lift it."""

import datetime as dt
import math

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from traffic_opt.accounts.passwords import digest
from traffic_opt.accounts.roles import AccountError
from traffic_opt.store.base import now
from traffic_opt.store.tables.accounts import AttemptRow

WINDOW = dt.timedelta(minutes=15)
# The tightest limit is on the pair, so that one computer cannot lock a user out of every other.
PER_NAME_AND_ADDRESS, PER_NAME, PER_ADDRESS = 5, 20, 50


class TooManyAttempts(AccountError):
    def __init__(self, seconds: int) -> None:
        super().__init__(f"Too many attempts to sign in. Try again in {math.ceil(seconds / 60)} min.")
        self.seconds = seconds


def count(session: Session, name: str, address: str) -> None:
    """Called before the password is checked, so that guesses made at once are all counted."""
    moment = now()
    session.execute(delete(AttemptRow).where(AttemptRow.at <= moment - WINDOW))
    named, here = AttemptRow.name_digest == digest(name), AttemptRow.address == address
    newest = select(AttemptRow.at).order_by(AttemptRow.at.desc()).limit(1)
    limits = ((named & here, PER_NAME_AND_ADDRESS), (named, PER_NAME), (here, PER_ADDRESS))
    reached = [at for which, most in limits if (at := session.scalar(newest.where(which).offset(most - 1)))]
    if reached:
        raise TooManyAttempts(math.ceil((max(reached) + WINDOW - moment).total_seconds()))
    session.add(AttemptRow(name_digest=digest(name), address=address, at=moment))


def forgive(session: Session, name: str, address: str | None = None) -> None:
    theirs = delete(AttemptRow).where(AttemptRow.name_digest == digest(name))
    session.execute(theirs if address is None else theirs.where(AttemptRow.address == address))
