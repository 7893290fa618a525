"""What all pages share: the templates, the navigation and the way to the reviews."""

from typing import Annotated, Any

from fastapi import Depends, Path, Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import escape

from traffic_opt.base.text import count, dollars, printable_in_page
from traffic_opt.service.review.actions import Reviews
from traffic_opt.web.figures.keeper import Figures
from traffic_opt.web.pages import words

NAVIGATION = (
    ("/", "Queue"),
    ("/morning", "Morning"),
    ("/pre-emptions", "Pre-emptions"),
    ("/deals", "Deal pacing"),
    ("/make-goods", "Make-goods"),
    ("/lift", "Savings"),
    ("/plans", "Sales plans"),
    ("/avails", "Avails"),
    ("/grids", "Grids"),
    ("/audit", "Audit trail"),
)
LARGEST_ID = 2**31 - 1

_templates = Environment(
    loader=PackageLoader("traffic_opt.web"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
    finalize=printable_in_page,
)
_templates.globals.update(navigation=NAVIGATION, statuses=words.STATUSES)
_templates.filters.update(
    count=count,
    dollars=dollars,
    day=words.day,
    deal_path=words.deal_path,
    moment=words.moment,
    time_left=words.time_left,
    figure="{:,g}".format,
    whole="{:,.0f}".format,
    exact=escape,  # a form's value must come back as it is, so it is not made printable
)


def compile_templates() -> None:
    for name in _templates.list_templates(["html"]):
        _templates.get_template(name)


def render(request: Request, template: str, status: int = 200, **values: Any) -> HTMLResponse:
    user = getattr(request.state, "user", None)
    section = "/" + request.url.path.split("/")[1].removeprefix("proposals")
    return HTMLResponse(_templates.get_template(template).render(values, user=user, section=section), status)


async def _reviews(request: Request) -> Reviews:
    reviews: Reviews = request.app.state.reviews
    return reviews


async def _figures(request: Request) -> Figures:
    figures: Figures = request.app.state.figures
    return figures


TheFigures = Annotated[Figures, Depends(_figures)]
TheReviews = Annotated[Reviews, Depends(_reviews)]
Id = Annotated[int, Path(ge=0, le=LARGEST_ID)]
