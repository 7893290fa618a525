"""Choosing the program grid that forecasts and plans follow."""

import datetime as dt
from collections.abc import Callable

from fastapi import HTTPException
from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from traffic_opt import store
from traffic_opt.planning import grid_choices
from traffic_opt.planning.stored_results import NoSuchPlan
from traffic_opt.settings.site import Site
from traffic_opt.web.access import Approver
from traffic_opt.web.api.base import Body, TheSite, Words, api_router
from traffic_opt.web.api.planning import Number

router = api_router("planning")


class GridChoice(BaseModel):
    grid: int
    first_date: dt.date
    channel: str
    chosen_by: str


class NewChoice(Body):
    first_date: dt.date = Field(strict=False)
    channel: Words | None = Field(None, description="Needed if the site has several.")


@router.get("/grids/chosen")
def chosen_grids(site: TheSite) -> list[GridChoice]:
    """By their first dates."""
    with store.reading(site) as session:
        return [
            GridChoice(grid=row.plan, first_date=row.first_date, channel=row.channel, chosen_by=row.chosen_by)
            for row in (grid_choices.standing(session) if session else ())
        ]


def change_choice(site: Site, change: Callable[[Session], object]) -> None:
    try:
        with store.writing(site) as session:
            change(session)
    except (grid_choices.ChoiceRefused, NoSuchPlan) as refusal:
        raise HTTPException(404 if isinstance(refusal, NoSuchPlan) else 409, str(refusal)) from None


@router.post("/grids/{number}/choose")
def choose_grid(site: TheSite, user: Approver, number: Number, body: NewChoice) -> list[GridChoice]:
    """From that date, days with no log are forecast and sold with its shows."""
    change_choice(
        site, lambda at: grid_choices.choose(at, site, number, body.first_date, user.name, body.channel)
    )
    return chosen_grids(site)


@router.post("/grids/{number}/undo")
def undo_grid_choice(site: TheSite, user: Approver, number: Number) -> list[GridChoice]:
    change_choice(site, lambda at: grid_choices.undo(at, number, user.name))
    return chosen_grids(site)
