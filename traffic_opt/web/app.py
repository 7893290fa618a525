"""The pages and the API as one application."""

import logging
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.encoders import jsonable_encoder
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.base.validation import cause_of
from traffic_opt.planning.planner import Planner
from traffic_opt.service.errors import Refused
from traffic_opt.service.review.actions import Reviews
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.make_goods.approval import OfferRefused
from traffic_opt.stewardship.queries import UnknownDeal
from traffic_opt.store.database import StoreError
from traffic_opt.web import access, access_headers, pages
from traffic_opt.web.api import (
    accounts,
    avails,
    deals,
    edits,
    failures,
    grids,
    make_goods,
    metrics,
    orders,
    planning,
    pre_emptions,
    review,
    trades,
)
from traffic_opt.web.figures.keeper import Figures
from traffic_opt.web.pages.errors import error_page

_PARTS = (
    metrics,
    review,
    trades,
    edits,
    failures,
    deals,
    make_goods,
    pre_emptions,
    accounts,
    planning,
    orders,
    avails,
    grids,
    pages,
)
_REFUSALS = {"not_found": 404, "pruned": 410, "invalid": 422}  # the others are conflicts
_WHY = {401: "not_signed_in", 403: "forbidden", 404: "not_found", 503: "unavailable"}


def create_app(
    site: Site, reviews: Reviews, health: Callable[[], dict[str, Any]], planner: Planner | None = None
) -> FastAPI:
    """Serve it with uvicorn's `proxy_headers` off: a proxy is known by its connection's own address."""
    # FastAPI's own documentation pages come from a CDN.
    app = FastAPI(title="traffic-opt", version=version("traffic-opt"), docs_url=None, redoc_url=None)
    app.state.site, app.state.reviews, app.state.health = site, reviews, health
    app.state.planner, app.state.figures = planner, Figures(reviews)
    app.state.host_names = access_headers.host_names(site)
    app.middleware("http")(access_headers.guard)
    for kind in (HTTPException, RequestValidationError, TrafficOptError):
        app.add_exception_handler(kind, _explain)
    app.add_api_route("/healthz", healthz, tags=["service"])
    app.add_api_route("/healthz", healthz, methods=["HEAD"], include_in_schema=False)
    for part in _PARTS:  # `include_router` would build every route again, which the first visitor waits for
        app.router.routes.extend(part.router.routes)
    app.mount("/static", StaticFiles(directory=Path(__file__).parent / "static"), name="static")
    return app


def healthz(request: Request) -> JSONResponse:
    """200 or 503, with no sign-in. Problems name folders, so they are only counted here: see /api/health."""
    state = request.app.state.health()
    if "problems" in state:
        state = state | {"problems": len(state["problems"])}
    return JSONResponse(jsonable_encoder(state), 200 if state.get("ok", True) else 503)


def _status_and_message(error: Exception) -> tuple[int, str]:
    if isinstance(error, HTTPException):
        return error.status_code, error.detail
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        return 422, f"{'.'.join(map(str, first['loc']))}: {cause_of(first, quote=False)}"
    if isinstance(error, Refused | OfferRefused):
        return _REFUSALS.get(error.why, 409), str(error)
    if isinstance(error, UnknownDeal):
        return 404, str(error)
    if isinstance(error, StoreError):
        logging.getLogger(__name__).error("%s", error)
        return 503, "The database cannot be used just now. The service's log says why."
    return 422, str(error)


def _explain(request: Request, error: Exception) -> Response:
    status, message = _status_and_message(error)
    message = message.encode(errors="replace").decode()  # JSON can spell half a character
    headers = error.headers if isinstance(error, HTTPException) else None
    if request.scope["path"].startswith(("/api/", metrics.PATH)):
        why = error.why if isinstance(error, Refused | OfferRefused) else _WHY.get(status, "invalid")
        return JSONResponse({"why": why, "detail": message}, status, headers)
    if isinstance(error, access.NotSignedIn):
        return RedirectResponse(access.SIGN_IN, 303)
    return error_page(request, status, message)
