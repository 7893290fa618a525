"""Names and roles."""

import unicodedata
from dataclasses import dataclass
from typing import Literal, get_args

from traffic_opt.base.errors import TrafficOptError

Role = Literal["viewer", "approver", "admin"]
ROLES: tuple[Role, ...] = get_args(Role)
"""Each may do all that those before it may."""
LONGEST_NAME = 120


class AccountError(TrafficOptError):
    """A user or a token cannot be made, found or changed."""


@dataclass(frozen=True)
class Account:
    name: str
    role: Role

    def may(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)


def as_role(text: str) -> Role:
    if text not in ROLES:
        raise AccountError(f"{text!r:.40} is not a role. The roles are {', '.join(ROLES)}.")
    return ROLES[ROLES.index(text)]


def user_key(name: str) -> str:
    """The one spelling of a name, since directories ignore case. Blank for what cannot be a name."""
    key = unicodedata.normalize("NFKC", name).strip().lower()
    return key if key.isprintable() and len(key) <= LONGEST_NAME else ""
