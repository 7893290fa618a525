"""Who is asking, and whether they may. A route takes `user: Viewer`, `Approver` or `Admin`."""

import hmac
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from ipaddress import ip_address, ip_network
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse

from traffic_opt.accounts import Account, AccountError, Role, find_user, sessions, tokens
from traffic_opt.accounts.attempts import TooManyAttempts
from traffic_opt.accounts.passwords import digest
from traffic_opt.accounts.roles import user_key
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.settings.site import Site
from traffic_opt.web.access_headers import cookie_name, set_cookie

SIGN_IN = "/sign-in"
MOST_FIELDS = 10_000  # a plan's request has several for each show
STALE_FORM = "The form is out of date, or came from another site. Reload the page and try again."


@dataclass(frozen=True)
class User(Account):
    csrf: str
    """For the hidden field `csrf` of every form."""
    by_proxy: bool = False
    """The proxy signed this user in, so we cannot sign them out."""

    @property
    def can_approve(self) -> bool:
        return self.may("approver")


class NotSignedIn(HTTPException):
    """A page answers with the sign-in form, and the API with 401."""

    def __init__(self, detail: str = "Sign in, or send an API token.") -> None:
        super().__init__(401, detail, {"WWW-Authenticate": "Bearer"})


class SignInRefused(TrafficOptError):
    """Show the form again, with this message and HTTP status."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


def _peer(request: Request) -> str:
    return request.client.host if request.client else ""


def _is_proxy(site: Site, host: str) -> bool:
    try:
        address = ip_address(host)
    except ValueError:
        return False
    address = getattr(address, "ipv4_mapped", None) or address
    return any(address in ip_network(one, strict=False) for one in site.service.trusted_proxies)


def _address(request: Request) -> str:
    """The caller's. Only the last forwarded address is the proxy's own word."""
    forwarded = ",".join(request.headers.getlist("x-forwarded-for")).rpartition(",")[2].strip()
    trusted = forwarded and _is_proxy(request.app.state.site, _peer(request))
    return forwarded[:64] if trusted else _peer(request)


def _proxy_user(request: Request, site: Site) -> Account | None:
    header = site.service.trusted_proxy_header
    names = request.headers.getlist(header) if header else []
    if not any(names) or not _is_proxy(site, _peer(request)):
        return None
    try:
        name = user_key(names[0].encode("latin-1").decode())
    except UnicodeError:
        name = user_key(names[0])
    if len(names) > 1 or not name:  # a proxy that adds its header to the caller's cannot be believed
        raise HTTPException(403, "The proxy must send exactly one user name.")
    if account := find_user(site, name):
        return account
    raise HTTPException(403, f"{name} is not a user here. Ask an admin to add you.")


def _session_secret(request: Request) -> str:
    return request.cookies.get(cookie_name(request, "session"), "")


def form_token(request: Request) -> str:
    """The `csrf` field of the sign-in form. It is tied to a cookie that other sites cannot read."""
    return digest(f"csrf {request.state.browser}")


def current_user(request: Request) -> User | None:
    """Whoever the browser is signed in as."""
    site = request.app.state.site
    if account := _proxy_user(request, site):
        return User(account.name, account.role, form_token(request), by_proxy=True)
    secret = _session_secret(request)
    if secret and (account := sessions.holder(site, secret)):
        return User(account.name, account.role, digest(f"csrf {secret}"))
    return None


def _from_our_page(request: Request, given: object, expected: str) -> bool:
    """The browser's word counts too, because a neighbouring port or subdomain can plant cookies."""
    if fetched := request.headers.get("sec-fetch-site"):
        ours = fetched in ("same-origin", "none")
    else:
        origin = request.headers.get("origin")
        ours = origin is None or origin.partition("://")[2] == request.headers.get("host")
    return ours and isinstance(given, str) and hmac.compare_digest(digest(given), digest(expected))


async def _identify(request: Request) -> User:
    scheme, _, secret = request.headers.get("authorization", "").partition(" ")
    # A proxy may pass on a bearer token of its own. No browser sends ours unasked, so it needs no CSRF check.
    if scheme.lower() == "bearer" and secret.strip().startswith(tokens.PREFIX):
        account = await run_in_threadpool(tokens.holder, request.app.state.site, secret.strip())
        if account is None:
            raise NotSignedIn("The API token is unknown, has expired or was removed.")
        return User(account.name, account.role, "")
    user = await run_in_threadpool(current_user, request)
    if user is None:
        raise NotSignedIn
    if request.method not in ("GET", "HEAD"):
        given = request.headers.get("x-csrf-token") or (await request.form(max_fields=MOST_FIELDS)).get(
            "csrf"
        )
        if not _from_our_page(request, given, user.csrf):
            raise HTTPException(403, STALE_FORM)
    return user


def _at_least(role: Role) -> Callable[[Request, User], Awaitable[User]]:
    async def dependency(request: Request, user: Annotated[User, Depends(_identify)]) -> User:
        request.state.user = user
        if not user.may(role):
            raise HTTPException(403, f"Only an {role} may do that, and your role is {user.role}.")
        return user

    return dependency


viewer, approver, admin = _at_least("viewer"), _at_least("approver"), _at_least("admin")
Viewer = Annotated[User, Depends(viewer)]
Approver = Annotated[User, Depends(approver)]
Admin = Annotated[User, Depends(admin)]


def local_path(wanted: str) -> str:
    """A link in an email must not be able to send someone elsewhere after signing in."""
    plain = wanted.startswith("/") and not wanted.startswith("//") and "\\" not in wanted
    return wanted if plain and wanted.isprintable() and urlsplit(wanted).path != SIGN_IN else "/"


def sign_in(request: Request, name: str, password: str, csrf: str, next: str = "/") -> Response:
    """The redirect that sets the cookie; or `SignInRefused`. It blocks, so call it from a plain `def`."""
    site = request.app.state.site
    if not _from_our_page(request, csrf, form_token(request)):
        raise SignInRefused(STALE_FORM, 403)
    try:
        secret = sessions.start(site, name, password, _address(request))
    except AccountError as error:
        raise SignInRefused(str(error), 429 if isinstance(error, TooManyAttempts) else 401) from None
    if earlier := _session_secret(request):
        sessions.end(site, earlier)
    response = RedirectResponse(local_path(next), 303)
    set_cookie(request, response, "session", secret)
    return response


def sign_out(request: Request) -> Response:
    """For a POST route that depends on `viewer`, which checks the form."""
    sessions.end(request.app.state.site, _session_secret(request))
    response = RedirectResponse(SIGN_IN, 303)
    response.delete_cookie(cookie_name(request, "session"))
    return response
