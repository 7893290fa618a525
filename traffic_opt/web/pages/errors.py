"""Whatever stops a page is told as a page, with a way on."""

from collections.abc import Callable, Coroutine
from typing import Any
from urllib.parse import urlencode

from fastapi import APIRouter, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import RedirectResponse
from fastapi.routing import APIRoute
from starlette.exceptions import HTTPException

from traffic_opt.base.validation import sentence
from traffic_opt.service.errors import Refused, Why
from traffic_opt.web.access import SIGN_IN, NotSignedIn
from traffic_opt.web.pages.layout import render

REFUSALS: dict[Why, tuple[int, str]] = {
    "not_found": (404, "There is no such proposal"),
    "stale_version": (409, "The proposal has changed since you opened it"),
    "source_changed": (409, "The log has changed since it was read"),
    "orders_changed": (409, "The orders have changed"),
    "already_decided": (409, "This log is already settled"),
    "expired": (409, "The deadline has passed"),
    "locked_out": (409, "It is too close to air"),
    "pruned": (410, "This log has been pruned"),
    "invalid": (422, "That could not be done"),
}
TITLES = {403: "That is not allowed", 404: "There is no such page"}


def _proposal_path(request: Request) -> str:
    number = str(request.path_params.get("id", ""))
    return f"/proposals/{number}" if number.isdecimal() else ""


def error_page(request: Request, status: int, message: str, title: str = "") -> Response:
    title = title or TITLES.get(status, "That could not be done")
    back = _proposal_path(request) if status not in (404, 410) else ""
    return render(request, "error.html", status, title=title, message=message, back=back)


def _to_sign_in(request: Request) -> Response:
    """A form is not sent again after signing in: staff see the proposal afresh first."""
    here = f"{request.url.path}?{request.url.query}".removesuffix("?")
    wanted = here if request.method == "GET" else _proposal_path(request)
    query = "" if wanted in ("", "/") else "?" + urlencode({"next": wanted})
    return RedirectResponse(SIGN_IN + query, 303)


class _PageRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        answer = super().get_route_handler()

        async def readable(request: Request) -> Response:
            try:
                return await answer(request)
            except NotSignedIn:
                return _to_sign_in(request)
            except Refused as refusal:
                status, title = REFUSALS[refusal.why]
                return error_page(request, status, refusal.message, title)
            except HTTPException as error:
                return error_page(request, error.status_code, error.detail)
            except RequestValidationError as error:
                first = error.errors()[0]
                return error_page(request, 422, f"Check “{first['loc'][-1]}”. {sentence(first)}")

        return readable


def page_router() -> APIRouter:
    return APIRouter(route_class=_PageRoute, include_in_schema=False)
