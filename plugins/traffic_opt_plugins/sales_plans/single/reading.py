"""A folder's tables as one request."""

import datetime as dt
from dataclasses import replace

from traffic_opt.api import InputError, PlanningJob
from traffic_opt.tables import Row, TableFolder, normal_demo
from traffic_opt_plugins.sales_plans.inputs import Market, ShowWeek, amount, monday, percent
from traffic_opt_plugins.sales_plans.inputs.logged_stock import Flight
from traffic_opt_plugins.sales_plans.single.form import PARTIES, Form, parse_pricing
from traffic_opt_plugins.sales_plans.single.mixes import MixReader
from traffic_opt_plugins.sales_plans.single.pins import read_keep, read_pins
from traffic_opt_plugins.sales_plans.single.request import PENALTIES, Basis, Pricing, Request, Target
from traffic_opt_plugins.sales_plans.single.warnings import warnings

_TOTALS: dict[str, Basis] = {"budget": "dollars", "impressions": "impressions", "units": "units"}


def _totals(form: Form) -> tuple[Target, ...]:
    totals = tuple(
        Target(basis, form.amount(name), *form.tolerance("total"))
        for name, basis in _TOTALS.items()
        if form.amount(name)
    )
    if not totals:
        raise form.table.sheet.error(None, "give a 'budget', or a target in 'impressions' or 'units'")
    return totals


def _cpm(form: Form) -> tuple[Target | None, Pricing | None]:
    most, negotiated = form.amount("cpm"), form.amount("negotiated cpm")
    pricing = form.get("pricing", lambda row, column: row.get(column, parse_pricing), None)
    if negotiated and (most or pricing == "card"):
        other = "a 'cpm'" if most else "pricing at the card"
        raise form.rows["negotiated cpm"].error("value", f"stands beside {other}. Give one of them.")
    if not (most or negotiated):
        if pricing == "negotiated":
            raise form.rows["pricing"].error("value", "needs a 'cpm'")
        return None, "card"
    target = Target("dollars", most or negotiated, form.tolerance("cpm")[0])
    return target, "negotiated" if negotiated else pricing


def _cpm_notes(form: Form, cpm: float) -> list[str]:
    budget, impressions = form.amount("budget"), form.amount("impressions")
    if budget and impressions and cpm and abs(1000 * budget / impressions / cpm - 1) > 0.01:
        implied = 1000 * budget / impressions
        return [
            f"The budget and the impressions make a CPM of ${implied:,.2f}, but ${cpm:,.2f} is asked for."
        ]
    return []


def flight_in(folder: TableFolder) -> Flight:
    form = Form(folder)
    return form.get("first date", Row.date, None), form.get("last date", Row.date, None)


def as_offered(market: Market, request: Request) -> Market:
    longest = max([*request.lengths.shares, *(seconds for _, _, seconds in request.pins)], default=0)
    return market.for_buyer(request.first_date, request.last_date, request.client, longest)


def read_request(folder: TableFolder, market: Market) -> Request:
    form = Form(folder)
    client, demo, totals = form.required("client"), normal_demo(form.required("demo")), _totals(form)
    first = form.get("first date", Row.date, market.weeks[0])
    last = form.get("last date", Row.date, market.weeks[-1] + dt.timedelta(days=6))
    flight = [week for week in market.weeks if monday(first) <= week <= last]
    if last < first or not flight:
        on_sale = f"the weeks of {market.weeks[0]} to {market.weeks[-1]}"
        raise form.table.sheet.error(None, f"the dates {first} to {last} hold none of {on_sale}")
    mixes, (cpm, pricing) = MixReader(folder, form, market), _cpm(form)
    request = Request(
        client=client,
        category=form.get("category", Row.text, ""),
        deal=form.get("deal", Row.id, f"{client} {first}"),
        demo=demo,
        first_date=first,
        last_date=last,
        totals=totals,
        cpm=cpm,
        quarters=mixes.quarters(flight, totals),
        shows=mixes.shows(),
        lengths=mixes.lengths(),
        penalties={kind: form.amount(f"{kind} penalty", usual) for kind, usual in PENALTIES.items()},
        option_pct=form.get("options", percent, 10.0),
        gap_pct=form.get("gap", percent, 1.0),
        pricing=pricing,
        spread=form.get("spread", Row.yes_no, True),
        keep=read_keep(folder),
        revision=int(form.amount("revision")) or None,
        parties={name: text for name in PARTIES if (text := form.get(name, Row.text, ""))},
    )
    pins, bars = read_pins(folder, as_offered(market, request), request, flight)
    market = as_offered(market, replace(request, pins=pins))
    if market.is_from_logs:  # a pin of a longer length leaves fewer breaks open
        read_pins(folder, market, request, flight)
    cap = form.get("cap", amount, None)
    caps = ({} if cap is None else dict.fromkeys(market.shows, cap)) | mixes.show_caps
    notes = (*mixes.notes, *_cpm_notes(form, cpm.amount if cpm else 0))
    request = replace(request, caps=caps, pins=pins, bars=bars, inconsistencies=notes)
    return replace(request, warnings=tuple(warnings(request, market)))


def cells_asked_for(market: Market, request: Request) -> list[ShowWeek]:
    shows = {*request.shows.shares, *(show for show, _, _ in request.pins)}
    return [(show, week) for show, week in market.stock if show in shows and request.days_in(week)]


def refuse_unknown_audiences(folder: TableFolder, market: Market, request: Request, job: PlanningJob) -> None:
    for show, week in cells_asked_for(market, request):
        if (stock := market.stock[show, week]).audience_in(request.demo) is None:
            cause = f"it has no audience in {request.demo} for {show!r} in the week of {week}"
            if stock.audience:
                cause += f". It has {', '.join(stock.audience)}"
            if job.forecast:
                cause += (
                    ". The site's ratings give no forecast either: they lack that demo at its times, or the "
                    "show is not in the schedule and needs its `days` and `time`"
                )
            file, sheet = folder.read["rate-card"]
            raise InputError(
                file, sheet and f"sheet {sheet!r}", cause + "." * bool(stock.audience or job.forecast)
            )
