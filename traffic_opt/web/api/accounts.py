"""Users and tokens as JSON."""

from traffic_opt import accounts
from traffic_opt.accounts import Account, Role, tokens
from traffic_opt.web.access import Admin, Viewer
from traffic_opt.web.api.base import Body, TheSite, Words, api_router

router = api_router("accounts")


class NewUser(Body):
    name: Words
    role: Role
    password: Words | None = None


class NewRole(Body):
    role: Role


class NewPassword(Body):
    password: Words


class TokenRequest(Body):
    user: Words
    label: Words = ""
    role: Role | None = None
    days: int | None = None


@router.get("/me")
def me(user: Viewer) -> Account:
    """Whom the request acts as."""
    return Account(user.name, user.role)


@router.get("/users")
def list_users(site: TheSite, user: Admin) -> list[Account]:
    return accounts.list_users(site)


@router.post("/users", status_code=201)
def add_user(site: TheSite, user: Admin, body: NewUser) -> Account:
    """A user with no password comes only through the proxy, or with a token."""
    return accounts.add_user(site, body.name, body.password, body.role, by=user.name)


@router.put("/users/{name:path}/role")
def set_role(site: TheSite, user: Admin, name: str, body: NewRole) -> Account:
    return accounts.set_role(site, name, body.role, by=user.name)


@router.put("/users/{name:path}/password")
def set_password(site: TheSite, user: Admin, name: str, body: NewPassword) -> Account:
    """Ends the user's sessions."""
    return accounts.set_password(site, name, body.password, by=user.name)


@router.delete("/users/{name:path}")
def remove_user(site: TheSite, user: Admin, name: str) -> Account:
    """Their sessions and tokens go too."""
    return accounts.remove_user(site, name, by=user.name)


@router.get("/tokens")
def list_tokens(site: TheSite, user: Admin) -> list[tokens.Token]:
    return tokens.list_tokens(site)


@router.post("/tokens", status_code=201)
def add_token(site: TheSite, user: Admin, body: TokenRequest) -> tokens.NewToken:
    """The answer is the only place where the secret is ever shown."""
    return tokens.add_token(site, body.user, label=body.label, role=body.role, days=body.days, by=user.name)


@router.delete("/tokens/{id}")
def remove_token(site: TheSite, user: Admin, id: str) -> tokens.Token:
    return tokens.remove_token(site, id, by=user.name)
