"""What is for sale: the rate card and the inventory by show and week, less what is booked."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from traffic_opt.api import Holding, did_you_mean, name_key
from traffic_opt.tables import Column, Row, Table, TableFolder, is_demo, normal_demo
from traffic_opt_plugins.sales_plans.inputs.air_times import AIR_TIME_COLUMNS, AirTime, air_time
from traffic_opt_plugins.sales_plans.inputs.cells import amount, monday, some, week_of
from traffic_opt_plugins.sales_plans.inputs.stock import Stock, days_within

MOST_UNITS = 100_000
ShowWeek = tuple[str, dt.date]

SHOW = Column("show", ["program", "programme", "title"], required=True, fill_down=True)
_WEEK_NAMES = ["week of", "week starting", "monday", "date"]
_RATE_CARD = [
    SHOW,
    Column("week", _WEEK_NAMES),
    Column("price", ["rate", "unit price", "unit rate", "cost"], required=True),
    Column("audience", ["impressions"]),
    *AIR_TIME_COLUMNS,
]
_INVENTORY = [
    SHOW,
    Column("week", _WEEK_NAMES, required=True),
    Column("units", ["avails", "available", "inventory"], required=True),
    Column("breaks"),
]
_CONFLICTS = [
    SHOW,
    Column("week", _WEEK_NAMES, required=True),
    Column("category", ["product category"], required=True),
    Column("units", ["commercials", "spots"], required=True),
]


@dataclass(frozen=True)
class Market:
    stock: Mapping[ShowWeek, Stock]
    """Under the show's name as the rate card first spells it, and the week's Monday."""
    unused: Sequence[str] = ()
    """Sentences on what the tables gave to no effect."""

    @cached_property
    def shows(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(show for show, _ in self.stock))

    @cached_property
    def weeks(self) -> tuple[dt.date, ...]:
        return tuple(sorted({week for _, week in self.stock}))

    @cached_property
    def spelling(self) -> Mapping[str, str]:
        """Each show's name, by its `name_key`."""
        return {name_key(show): show for show in self.shows}

    def within(self, first: dt.date, last: dt.date) -> "Market":
        """A week in which a flight begins or ends has only the inventory of the flight's days."""
        parts = {
            key: replace(stock, days=days)
            for key, stock in self.stock.items()
            if 0 < len(days := days_within(stock.week, first, last)) < 7
        }
        return replace(self, stock={**self.stock, **parts})

    def show_in(self, row: Row, column: str = "show") -> str:
        """The show that a cell names. One that is not for sale is refused."""
        return _show(row, column, self.spelling, "the inventory")


def _show(row: Row, column: str, spelling: Mapping[str, str], where: str) -> str:
    name = row.need(row.text, column)
    if name_key(name) not in spelling:
        raise row.error(column, f"is not a show of {where}.{did_you_mean(name, spelling.values())}")
    return spelling[name_key(name)]


def _count(row: Row, column: str) -> int | None:
    value = amount(row, column, MOST_UNITS)
    if value is not None and not value.is_integer():
        raise row.error(column, "is not a whole number")
    return None if value is None else int(value)


class _Rate(NamedTuple):
    price: float
    audience: dict[str, float]
    air_time: AirTime
    row: Row


_Rates = dict[tuple[str, dt.date | None], _Rate]


def _read_rates(table: Table, unreadable: list[str]) -> tuple[dict[str, str], _Rates]:
    demos: dict[str, str | int] = {"": "audience"}
    for index, heading in table.others.items():
        if is_demo(heading) and demos.setdefault(normal_demo(heading), index) != index:
            raise table.error(f"two columns give the audience in {normal_demo(heading)}")
    spelling: dict[str, str] = {}
    rates: _Rates = {}
    for row in table:
        name = row.need(row.text, "show")
        key = spelling.setdefault(name_key(name), name), week_of(row)
        if key in rates:
            raise row.error("show", "has a rate for this week already")
        price = amount(row, "price", 1e8)
        if not price:
            raise row.error("price", "must be a price above zero")
        found = {demo: amount(row, column) for demo, column in demos.items()}
        audience = {demo: value for demo, value in found.items() if value is not None}
        rates[key] = _Rate(price, audience, air_time(row, unreadable), row)
    return spelling, rates


def _usual_air_times(rates: _Rates) -> dict[str, AirTime]:
    """From a show's row with no week, or else from its first that tells."""
    usual: dict[str, AirTime] = defaultdict(AirTime)
    for (show, _), rate in sorted(rates.items(), key=lambda item: item[0][1] is not None):
        usual[show] = usual[show].otherwise(rate.air_time)
    return usual


def _unused(rates: _Rates, stock: Mapping[ShowWeek, Stock], unreadable: Sequence[str]) -> Iterator[str]:
    on_sale = {*stock, *((show, None) for show, _ in stock)}
    if idle := [f"{rate.row.place} ({key[0]})" for key, rate in rates.items() if key not in on_sale]:
        yield f"Not used, since the inventory lacks the show or the week: {some(idle)}."
    if unreadable:
        yield f"Not used as days or times: {some(unreadable)}."


def _read_conflicts(folder: TableFolder, spelling: Mapping[str, str]) -> dict[ShowWeek, Counter[str]]:
    commercials: dict[ShowWeek, Counter[str]] = defaultdict(Counter)
    for row in folder.optional("conflicts", _CONFLICTS) or ():
        key = _show(row, "show", spelling, "the rate card"), monday(row.need(row.date, "week"))
        row.need(row.number, "units")
        commercials[key][name_key(row.need(row.text, "category"))] += _count(row, "units") or 0
    return commercials


def _held(booked: Sequence[Holding], spelling: Mapping[str, str]) -> dict[ShowWeek, list[Holding]]:
    held = defaultdict(list)
    for one in booked:
        held[spelling.get(name_key(one.show), one.show), monday(one.week)].append(one)
    return held


def read_market(folder: TableFolder, booked: Sequence[Holding] = ()) -> Market:
    """From the tables `rate-card`, `inventory` and, if there is one, `conflicts`."""
    unreadable: list[str] = []
    spelling, rates = _read_rates(folder.table("rate-card", _RATE_CARD), unreadable)
    usual = _usual_air_times(rates)
    conflicts, held = _read_conflicts(folder, spelling), _held(booked, spelling)
    inventory = folder.table("inventory", _INVENTORY)
    stock: dict[ShowWeek, Stock] = {}
    for row in inventory:
        key = show, week = _show(row, "show", spelling, "the rate card"), monday(row.need(row.date, "week"))
        if key in stock:
            raise row.error("week", f"is in a week that {show!r} has a row for already")
        rate = rates.get(key) or rates.get((show, None))
        if rate is None:
            raise row.error("week", f"is a week in which the rate card has no price for {show!r}")
        row.need(row.number, "units")
        stock[key] = Stock(
            show,
            week,
            rate.price,
            rate.audience,
            capacity=amount(row, "units", MOST_UNITS) or 0.0,
            held=held[key],
            breaks=_count(row, "breaks"),
            conflicts=conflicts[key],
            air_time=rate.air_time.otherwise(usual[show]),
        )
    if not stock:
        raise inventory.error("there are no rows below the header")
    return Market(stock, tuple(_unused(rates, stock, unreadable)))
