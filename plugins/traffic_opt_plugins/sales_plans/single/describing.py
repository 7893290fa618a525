"""The job `plan-form`: what is on sale and what the request says, for the form in the browser.

It reads the request as a plan would, so it also checks one at once. With the option `blank`, it reads none.
"""

import datetime as dt
from collections import defaultdict
from statistics import fmean
from typing import Any

from traffic_opt.api import PlanningJob, PlanningResult, Site
from traffic_opt.tables import TableFolder
from traffic_opt_plugins.sales_plans.inputs import Market, Stock, percent, plan_folder, read_market
from traffic_opt_plugins.sales_plans.single.form import Form
from traffic_opt_plugins.sales_plans.single.mixes import WHOLE_FLIGHT
from traffic_opt_plugins.sales_plans.single.reading import flight_in, read_request, refuse_unknown_audiences
from traffic_opt_plugins.sales_plans.single.request import K, Mix, Quarter, Request, Share, Target

_AMOUNTS = ("budget", "impressions", "units", "cpm", "cap", "revision", "penalty")
_PERCENTS = ("tolerance", "options", "gap")


def _text(number: float | None) -> str:
    """Never with three decimals, which could be read as thousands."""
    text = "" if number is None else f"{number:.4f}".rstrip("0").rstrip(".")
    return text + "0" * (len(text.partition(".")[2]) == 3)


def _fields(folder: TableFolder, request: Request) -> dict[str, str]:
    """In the spellings that the form's fields have."""
    form, fields = Form(folder), {}
    for name, row in form.rows.items():
        if not row.text("value"):
            continue
        if name.endswith(_AMOUNTS):
            fields[name] = _text(form.amount(name))
        elif name.endswith(_PERCENTS):
            fields[name] = _text(percent(row, "value"))
        elif name.endswith("basis"):
            fields[name] = form.basis(name.split()[0])
        else:
            fields[name] = str(row.date("value")) if name.endswith("date") else row.text("value")
    if "negotiated cpm" in fields:
        fields["cpm"] = fields.pop("negotiated cpm")
    pricing = request.pricing if request.cpm else None
    return fields | {"demo": request.demo, "pricing": pricing or "", "spread": "" if request.spread else "no"}


def _tolerance(given: Share | Target | None, fields: dict[str, str], kind: str) -> str:
    """Only a row's own."""
    text = _text(given.tolerance) if given and not given.is_usual else ""
    return "" if text == fields.get(f"{kind} tolerance") else text


def _share(mix: Mix[K] | None, key: K, fields: dict[str, str], kind: str) -> dict[str, str]:
    share = mix.shares.get(key) if mix else None
    return {"percent": _text(share.percent if share else None), "tolerance": _tolerance(share, fields, kind)}


def _shows(market: Market, request: Request | None, fields: dict[str, str]) -> list[dict[str, Any]]:
    stocks: dict[str, list[Stock]] = defaultdict(list)
    for stock in market.stock.values():
        stocks[stock.show].append(stock)
    caps = {show: _text(cap) for show, cap in request.caps.items()} if request else {}
    return [
        {
            "show": show,
            "price": fmean(stock.price for stock in listed),
            "unsold": sum(stock.available for stock in listed),
            "used": request is None or show in request.shows.shares,
            "cap": "" if caps.get(show) == fields.get("cap") else caps.get(show, ""),
        }
        | _share(request.shows if request else None, show, fields, "show")
        for show, listed in stocks.items()
    ]


def _week(week: dt.date, request: Request | None, fields: dict[str, str]) -> dict[str, str]:
    mix = next((q.weeks for q in request.quarters if week in q.span), None) if request else None
    unused = {"percent": "0"} if mix and week not in mix.shares else {}
    return {"week": str(week)} | _share(mix, week, fields, "week") | unused


def _quarter(quarter: Quarter, fields: dict[str, str]) -> dict[str, str]:
    target = quarter.target
    return {
        "quarter": quarter.name,
        "first date": str(min(quarter.span)),
        "last date": str(max(quarter.span) + dt.timedelta(days=6)),
        "target": _text(target.amount if target else None),
        "basis": target.basis if target else "",
        "tolerance": _tolerance(target, fields, "quarter"),
    }


def describe(job: PlanningJob, site: Site) -> PlanningResult:
    folder = plan_folder(job.folder, site)
    is_blank = job.options.get("blank")
    market = read_market(folder, job, lambda: (None, None) if is_blank else flight_in(folder))
    request = None if is_blank else read_request(folder, market)
    if request and not job.forecast:  # a forecast takes too long for a form, and is left to the plan
        refuse_unknown_audiences(folder, market, request, job)
    fields = _fields(folder, request) if request else {}
    lengths, quarters = (request.lengths.shares, request.quarters) if request else ({30: None}, ())
    figures = {
        "demos": sorted({demo for stock in market.stock.values() for demo in stock.audience} - {""}),
        "forecasts": job.forecast is not None,
        "from_logs": market.is_from_logs,
        "fields": fields,
        "shows": _shows(market, request, fields),
        "weeks": [_week(week, request, fields) for week in market.weeks],
        "lengths": [
            {"length": str(seconds)} | _share(request.lengths if request else None, seconds, fields, "length")
            for seconds in lengths
        ],
        "quarters": [_quarter(quarter, fields) for quarter in quarters if quarter.name != WHOLE_FLIGHT],
    }
    return PlanningResult("Request", figures=figures)
