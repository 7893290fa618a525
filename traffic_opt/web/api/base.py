"""What the API's routes share."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request
from fastapi.security import HTTPBearer
from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from traffic_opt.service.review.actions import Reviews
from traffic_opt.settings.site import Site
from traffic_opt.web.access import viewer

LARGEST = 2**31 - 1  # of the database's integers


class Problem(BaseModel):
    why: str = Field(description="For programs, such as `stale_version`.")
    detail: str = Field(description="For people.")


class Body(BaseModel):
    """A misspelt key must not pass for a default."""

    model_config = ConfigDict(extra="forbid", strict=True)


def _storable(text: str) -> str:
    if "\0" in text:
        raise ValueError("it holds a null character")
    return text


def _reviews(request: Request) -> Reviews:
    reviews: Reviews = request.app.state.reviews
    return reviews


def _site(request: Request) -> Site:
    site: Site = request.app.state.site
    return site


Words = Annotated[str, Field(max_length=2000), AfterValidator(_storable)]
TheReviews = Annotated[Reviews, Depends(_reviews)]
TheSite = Annotated[Site, Depends(_site)]


def api_router(tag: str) -> APIRouter:
    """No route on it can be left open by mistake."""
    scheme = HTTPBearer(auto_error=False, description="A token from `traffic-opt tokens add`.")
    return APIRouter(
        prefix="/api",
        tags=[tag],
        dependencies=[Depends(scheme), Depends(viewer)],
        responses={"4XX": {"model": Problem, "description": "Refused"}},
        generate_unique_id_function=lambda route: route.name,
    )
