"""A folder's tables as one request."""

import datetime as dt
from dataclasses import replace

from traffic_opt.api import InputError
from traffic_opt.tables import Row, TableFolder, normal_demo
from traffic_opt_plugins.sales_plans.inputs import Market, monday
from traffic_opt_plugins.sales_plans.single.form import Form, percent
from traffic_opt_plugins.sales_plans.single.mixes import MixReader
from traffic_opt_plugins.sales_plans.single.pins import read_pins
from traffic_opt_plugins.sales_plans.single.request import PENALTIES, Basis, Request, Target

_TOTALS: dict[str, Basis] = {"budget": "dollars", "impressions": "impressions", "units": "units"}


def _totals(form: Form) -> tuple[Target, ...]:
    totals = tuple(
        Target(basis, form.amount(name), form.tolerance("total"))
        for name, basis in _TOTALS.items()
        if form.amount(name)
    )
    if not totals:
        raise form.table.sheet.error(None, "give a 'budget', or a target in 'impressions' or 'units'")
    return totals


def _cpm_notes(form: Form) -> list[str]:
    budget, impressions, cpm = form.amount("budget"), form.amount("impressions"), form.amount("cpm")
    if budget and impressions and cpm and abs(1000 * budget / impressions / cpm - 1) > 0.01:
        implied = 1000 * budget / impressions
        return [
            f"The budget and the impressions make a CPM of ${implied:,.2f}, but ${cpm:,.2f} is asked for."
        ]
    return []


def read_request(folder: TableFolder, market: Market) -> Request:
    form = Form(folder)
    client, demo, totals = form.required("client"), normal_demo(form.required("demo")), _totals(form)
    first = form.get("first date", Row.date, market.weeks[0])
    last = form.get("last date", Row.date, market.weeks[-1] + dt.timedelta(days=6))
    flight = [week for week in market.weeks if monday(first) <= week <= last]
    if last < first or not flight:
        on_sale = f"the weeks of {market.weeks[0]} to {market.weeks[-1]}"
        raise form.table.sheet.error(None, f"the dates {first} to {last} hold none of {on_sale}")
    mixes = MixReader(folder, form, market)
    request = Request(
        client=client,
        category=form.get("category", Row.text, ""),
        deal=form.get("deal", Row.id, f"{client} {first}"),
        demo=demo,
        first_date=first,
        last_date=last,
        totals=totals,
        cpm=Target("dollars", form.amount("cpm"), form.tolerance("cpm")) if form.amount("cpm") else None,
        quarters=mixes.quarters(flight, totals),
        shows=mixes.shows(),
        lengths=mixes.lengths(),
        penalties={kind: form.amount(f"{kind} penalty", usual) for kind, usual in PENALTIES.items()},
        option_pct=form.get("options", percent, 10.0),
        gap_pct=form.get("gap", percent, 1.0),
    )
    pins, bars = read_pins(folder, market, request, flight)
    request = replace(request, pins=pins, bars=bars, inconsistencies=(*mixes.notes, *_cpm_notes(form)))
    _refuse_unknown_audiences(folder, market, request, set(flight))
    return request


def _refuse_unknown_audiences(
    folder: TableFolder, market: Market, request: Request, flight: set[dt.date]
) -> None:
    shows = {*request.shows.shares, *(show for show, _, _ in request.pins)}
    for (show, week), stock in market.stock.items():
        if show in shows and week in flight and stock.audience_in(request.demo) is None:
            cause = f"has no audience in {request.demo} for {show!r} in the week of {week}"
            raise InputError(folder.path, "the rate card", cause)
