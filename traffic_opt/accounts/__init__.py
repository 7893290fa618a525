"""Users, their passwords, sessions and API tokens."""

from traffic_opt.accounts.roles import ROLES, Account, AccountError, Role
from traffic_opt.accounts.users import add_user, find_user, list_users, remove_user, set_password, set_role

__all__ = [
    "ROLES",
    "Account",
    "AccountError",
    "Role",
    "add_user",
    "find_user",
    "list_users",
    "remove_user",
    "set_password",
    "set_role",
]
