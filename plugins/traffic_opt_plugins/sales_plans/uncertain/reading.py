"""The tables `clients`, `goals` and `breaks`."""

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from traffic_opt.api import SECOND, PlanningJob, did_you_mean, name_key
from traffic_opt.tables import Column, Row, Table, TableFolder, cell_text, normal_demo
from traffic_opt_plugins.sales_plans.inputs import UNIT_SECONDS, amount, week_of
from traffic_opt_plugins.sales_plans.uncertain.audiences import MEAN, SD, Audiences, label_key
from traffic_opt_plugins.sales_plans.uncertain.case import Case, Client, Goal, Pod

_BREAKS = [
    Column("show", ["program", "programme"], required=True, fill_down=True),
    Column("date", ["week", "week of", "air date"], required=True),
    Column("break", ["pod", "break number"], required=True),
    Column("time", ["start", "air time"]),
    Column("units", ["avails", "slots", "available"], required=True),
    Column("rate", ["price", "unit price"], required=True),
    Column("scatter", ["scatter rate", "opportunity cost"]),
    MEAN,
    SD,
]
_CLIENTS = [
    Column("client", ["advertiser", "name"], required=True),
    Column("impressions", ["target", "guarantee"]),
    Column("service level", ["service", "confidence"], required=True),
    Column("units", ["spots", "ads"]),
    Column("category", ["product category"]),
    Column("rivals", ["competitors", "conflicts"]),
    Column("barred shows", ["barred", "excluded shows"]),
    *map(Column, ["demo", "length", "correlation", "cpm", "first week", "last week"]),
    *map(Column, ["budget", "shortfall penalty", "excess penalty"]),
]
_GOALS = [
    Column("client", ["advertiser"], required=True, fill_down=True),
    Column("show", ["program", "programme"]),
    Column("week", ["week of"]),
    Column("units", ["spots", "ads"], required=True),
    Column("penalty"),
]
_CORRELATIONS = {"independent": 0.0, "none": 0.0, "full": 1.0, "": 1.0}


def read_case(job: PlanningJob, folder: TableFolder) -> Case:
    breaks = _filled(folder.table("breaks", _BREAKS))
    pods = _read_pods(breaks)
    shows = {name_key(pod.show): pod.show for pod in pods}
    rows = _filled(folder.table("clients", _CLIENTS)).rows
    names: dict[str, str] = {}
    for row in rows:
        name = row.need(row.text, "client")
        if name_key(name) in names:
            raise row.error("client", "has a row already")
        names[name_key(name)] = name
    goals = _read_goals(folder.optional("goals", _GOALS), names, shows, pods)
    advertisers = {name_key(holding.client): holding.client for holding in job.booked} | names
    audiences = Audiences(folder, pods, breaks.rows, job)
    clients = []
    for row in rows:
        client = _read_client(row, advertisers)
        audience = audiences.of(client.demo, _usable(row, pods, shows))
        clients.append(replace(client, audience=audience, goals=goals.get(client.name, ())))
    return Case(pods, clients, job.booked)


def _filled(table: Table) -> Table:
    if not table.rows:
        raise table.error("there are no rows below the header")
    return table


def _required(row: Row, column: str, most: float) -> float:
    return row.need(lambda _: amount(row, column, most), column)


def _whole(row: Row, column: str) -> int:
    value = _required(row, column, 100_000)
    if not value.is_integer():
        raise row.error(column, "is not a whole number")
    return int(value)


def _known(row: Row, column: str, name: str, known: Mapping[str, str], kind: str) -> str:
    if name_key(name) not in known:
        raise row.error(column, f"names an unknown {kind}.{did_you_mean(name, known.values())}")
    return known[name_key(name)]


def _read_pods(table: Table) -> list[Pod]:
    spelling: dict[str, str] = {}
    pods: dict[tuple[str, dt.date, str], Pod] = {}
    for row in table:
        name = row.need(row.text, "show")
        show = spelling.setdefault(name_key(name), name)
        date, label = row.need(row.date, "date"), row.need(row.text, "break")
        if (show, date, label_key(label)) in pods:
            raise row.error("break", f"has a row for {show!r} on {date} already")
        rate = _required(row, "rate", 1e8)
        if rate == 0:
            raise row.error("rate", "must be a price above zero")
        seconds = int(_required(row, "units", 1000) * UNIT_SECONDS + 1e-6)
        pods[show, date, label_key(label)] = Pod(
            show, date, label, seconds, rate, amount(row, "scatter", 1e8)
        )
    return list(pods.values())


def _terms(row: Row) -> tuple[float, float | None, float | None]:
    """The target, the CPM and the budget. A target is cut to what the budget buys."""
    target, cpm, budget = (
        amount(row, "impressions", 1e12),
        amount(row, "cpm", 1e6) or None,
        amount(row, "budget"),
    )
    if budget is not None and cpm:
        target = min(math.inf if target is None else target, math.floor(1000 * budget / cpm + 1e-6))
    if target is None:
        raise row.error("impressions", "is empty, but is required unless there is a budget and a CPM")
    if budget == 0 or target < 1:
        raise row.error("impressions" if budget is None else "budget", "must come to at least 1 impression")
    return target, cpm or (budget and 1000 * budget / target), budget


def _read_client(row: Row, advertisers: Mapping[str, str]) -> Client:
    level = row.need(row.percent, "service level")
    if not 50 <= level <= 99.99:
        raise row.error("service level", "is not between 50% and 99.99%")
    target, cpm, budget = _terms(row)
    units = None if row.number("units") is None else _whole(row, "units")
    if units == 0:
        raise row.error("units", "must be at least 1. Leave it blank to let the plan choose.")
    length = row.length("length")
    if length is not None and (length % SECOND or not SECOND <= length <= 1800 * SECOND):
        raise row.error("length", "is not a whole number of seconds from 1 to 1,800")
    rivals = [_known(row, "rivals", name, advertisers, "client") for name in row.names("rivals")]
    return Client(
        name=row.text("client"),
        target=target,
        level=level / 100,
        audience={},
        correlation=_correlation(row),
        units=units,
        seconds=UNIT_SECONDS if length is None else length // SECOND,
        category=row.text("category"),
        rivals=frozenset(map(name_key, rivals)),
        demo=normal_demo(row.text("demo")),
        cpm=cpm,
        budget=budget,
        shortfall_penalty=amount(row, "shortfall penalty", 1e6),
        excess_penalty=amount(row, "excess penalty", 1e6) or 0,
    )


def _correlation(row: Row) -> float:
    word = name_key(cell_text(row.cell("correlation")))
    if word in _CORRELATIONS:
        return _CORRELATIONS[word]
    value = None if word[0].isalpha() else row.number("correlation")
    if value is None or not 0 <= value <= 1:
        raise row.error("correlation", "is not 'independent', 'full' or a number from 0 to 1")
    return value


def _usable(row: Row, pods: Sequence[Pod], shows: Mapping[str, str]) -> list[int]:
    barred = {_known(row, "barred shows", name, shows, "show") for name in row.names("barred shows")}
    first, last = week_of(row, "first week") or dt.date.min, week_of(row, "last week") or dt.date.max
    if last < first:
        raise row.error("last week", "is before the first week")
    return [at for at, pod in enumerate(pods) if pod.show not in barred and first <= pod.week <= last]


def _read_goals(
    table: Table | None, names: Mapping[str, str], shows: Mapping[str, str], pods: Sequence[Pod]
) -> dict[str, list[Goal]]:
    goals: dict[str, list[Goal]] = {}
    weeks, dearest = {pod.week for pod in pods}, max(pod.rate for pod in pods)
    for row in table or ():
        own = goals.setdefault(_known(row, "client", row.need(row.text, "client"), names, "client"), [])
        show = _known(row, "show", row.text("show"), shows, "show") if row.text("show") else None
        week = week_of(row)
        if show is None and week is None:
            raise row.error(None, "a goal needs a show, a week or both")
        if week is not None and week not in weeks:
            raise row.error("week", "is in a week that has no breaks")
        if any((goal.show, goal.week) == (show, week) for goal in own):
            raise row.error(None, "the client has this goal already")
        penalty = amount(row, "penalty", 1e8)
        own.append(Goal(show, week, _whole(row, "units"), dearest if penalty is None else penalty))
    return goals
