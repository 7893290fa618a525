"""Signing in and out."""

from typing import Annotated

from fastapi import Form, Request, Response

from traffic_opt.accounts import list_users
from traffic_opt.web import access
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.layout import render

router = page_router()
Text = Annotated[str, Form()]


def _form(request: Request, next: str, name: str = "", problem: str = "", status: int = 200) -> Response:
    return render(
        request,
        "sign_in.html",
        status,
        csrf=access.form_token(request),
        next=access.local_path(next),
        name=name,
        problem=problem,
        first_run=not list_users(request.app.state.site),
    )


@router.get(access.SIGN_IN)
def form(request: Request, next: str = "/") -> Response:
    return _form(request, next)


@router.post(access.SIGN_IN)
def sign_in(
    request: Request, name: Text = "", password: Text = "", csrf: Text = "", next: Text = "/"
) -> Response:
    try:
        return access.sign_in(request, name, password, csrf, next)
    except access.SignInRefused as refusal:
        return _form(request, next, name, str(refusal), refusal.status)


@router.post("/sign-out")
def sign_out(request: Request, user: access.Viewer) -> Response:
    return access.sign_out(request)
