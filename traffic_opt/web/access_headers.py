"""What every request must pass, and what every response carries."""

import re
import socket
from collections.abc import Awaitable, Callable, Collection
from ipaddress import ip_address
from urllib.parse import urlsplit

from fastapi import Request, Response
from fastapi.responses import PlainTextResponse

from traffic_opt.accounts.passwords import new_secret
from traffic_opt.base.files import MAX_FILE_BYTES
from traffic_opt.settings.site import Site

LARGEST_BODY = 2**20
LARGEST_UPLOAD = MAX_FILE_BYTES + LARGEST_BODY
_UPLOAD_PATH = re.compile(r"/(api/planning|planning|plans|grids)(/\d+)?/(jobs|drafts)(/\d+/again)?")
"""These routes read their form only once they know the user. See `planning_forms.py`."""
HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::\d{1,5})?")


def cookie_name(request: Request, kind: str) -> str:
    """Browsers share cookies between ports, and one computer may serve several sites."""
    port = request.headers.get("host", "").rpartition(":")[2]
    return f"traffic_opt_{kind}_{port}" if port.isdigit() else f"traffic_opt_{kind}"


def set_cookie(request: Request, response: Response, kind: str, value: str) -> None:
    # Anyone may claim HTTPS, since that only makes their own cookie stricter.
    secure = "https" in (request.scope["scheme"], request.headers.get("x-forwarded-proto"))
    response.set_cookie(cookie_name(request, kind), value, httponly=True, samesite="lax", secure=secure)


def host_names(site: Site) -> set[str]:
    public = urlsplit(site.service.public_url or "").hostname
    return {name.lower() for name in ("localhost", socket.gethostname(), site.service.host, public) if name}


def _is_ours(host: str, names: Collection[str]) -> bool:
    """DNS rebinding needs a name, so any numeric address will do."""
    found = _HOST.fullmatch(host.lower())
    if found is None:
        return False
    name = (found[1] or found[2]).removesuffix(".")
    try:
        ip_address(name)
    except ValueError:
        return name in names
    return True


def _refusal(request: Request) -> Response | None:
    if not _is_ours(request.headers.get("host", ""), request.app.state.host_names):
        return PlainTextResponse(
            "The service is not known by this name. See public_url in its settings.", 400
        )
    if "transfer-encoding" in request.headers:
        return PlainTextResponse("A request with a body needs a Content-Length.", 411)
    length = request.headers.get("content-length", "0")
    largest = LARGEST_UPLOAD if _UPLOAD_PATH.fullmatch(request.scope["path"]) else LARGEST_BODY
    if not re.fullmatch(r"[0-9]{1,12}", length) or int(length) > largest:
        return PlainTextResponse(f"The request is too large. The limit is {largest // 2**20} MB.", 413)
    return None


async def guard(request: Request, answer: Callable[[Request], Awaitable[Response]]) -> Response:
    response = _refusal(request)
    if response is None:
        known = request.cookies.get(cookie_name(request, "browser"))
        request.state.browser = known or new_secret()
        response = await answer(request)
        if not known and not request.url.path.startswith(("/static/", "/healthz", "/metrics", "/favicon")):
            set_cookie(request, response, "browser", request.state.browser)
    response.headers.update(HEADERS)
    is_static = request.scope["path"].startswith("/static/")
    response.headers.setdefault("Cache-Control", "no-cache" if is_static else "no-store")
    return response
