"""A sales plan's next version, by pins and bars; and one version against another."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from fastapi import HTTPException, Request, Response
from pydantic import TypeAdapter, ValidationError

from traffic_opt.base.errors import TrafficOptError
from traffic_opt.settings.site import Site
from traffic_opt.tables import csv_bytes
from traffic_opt.web.access import Viewer
from traffic_opt.web.pages.errors import page_router
from traffic_opt.web.pages.flowchart import Place, covers, flowchart, in_words, units_by_place
from traffic_opt.web.pages.layout import Id, TheReviews, render
from traffic_opt.web.pages.plan_requests import described
from traffic_opt.web.pages.planning_jobs import to_job
from traffic_opt.web.pages.plans import result_values, show_result
from traffic_opt.web.pages.request_tables import PIN_COLUMNS, in_the_forms_words
from traffic_opt.web.planning_forms import JobForm, TheJobForm, ThePlanner

router = page_router()
T = TypeVar("T")
_CHANGE = TypeAdapter(tuple[str | None, str | None, int | None, int | None])


def _sales_plan(site: Site, number: int) -> dict[str, Any]:
    values = result_values(site, number)
    if "sheet" not in values["result"].figures:
        raise HTTPException(404, f"Result {number} has no flowchart of one client's plan.")
    return values


def _apart_from(units: Mapping[Place, T], place: Place) -> dict[Place, T]:
    """A change to a whole show or week ends the pins within it."""
    return {other: count for other, count in units.items() if not covers(place, other)}


def _changes(form: JobForm) -> dict[Place, int | None]:
    """Those made in the flowchart, the ticked removals, and the one that is typed. None frees a place."""
    try:
        changes = [_CHANGE.validate_json(text) for text in form.texts("change")]
    except ValidationError:
        raise HTTPException(422, "A pin or a bar could not be read. Reload the plan.") from None
    typed = form.text("show") or None, form.text("week") or None, form.whole_number("length")
    if any(typed):
        changes.append((*typed, form.whole_number("units") or 0))
    standing: dict[Place, int | None] = {}
    for change in changes:
        standing = _apart_from(standing, change[:3]) | {change[:3]: change[3]}
    return standing


def _table(units: dict[Place, int]) -> bytes:
    return csv_bytes(PIN_COLUMNS, [(*place, count) for place, count in units.items()])


@router.post("/plans/{number}/pins")
def solve_again(request: Request, form: TheJobForm, planner: ThePlanner, number: Id) -> Response:
    figures, changes = _sales_plan(planner.site, number)["result"].figures, _changes(form)
    pins = units_by_place(figures["sheet"]["pins"])
    for place, units in changes.items():
        pins = _apart_from(pins, place)
        pins |= {} if units is None else {place: units}
    files = {"pins.csv": _table(pins)}
    files |= {"keep.csv": _table(units_by_place(figures["plan"]))} if form.text("keep") else {}
    note = "; ".join(in_words(*change) for change in changes.items())
    order = replace(planner.revision_of(number).without("keep").with_files(files), note=note[:200])
    try:
        described(planner, order)
        return to_job(planner.start(form.applied_to(order), form.who))
    except TrafficOptError as error:
        staged = [json.dumps([*place, units]) for place, units in changes.items()]
        return show_result(request, planner.site, number, in_the_forms_words(str(error), files), staged)


@router.get("/plans/{number}/compare/{other}")
def compare(request: Request, reviews: TheReviews, user: Viewer, number: Id, other: Id) -> Response:
    before, after = (_sales_plan(reviews.site, one) for one in sorted((number, other)))
    old, new = before["result"].figures, after["result"].figures
    goals = [{(goal["kind"], goal["goal"]): goal for goal in one["goals"]} for one in (old, new)]
    pairs = [(key[1], goals[0].get(key), goals[1].get(key)) for key in goals[1] | goals[0]]
    return render(
        request,
        "plan_compare.html",
        sides=(before, after),
        chart=flowchart(new, old),
        goals=[(name, was, now) for name, was, now in pairs if was != now],
    )
