"""What is for sale: the rate card and the inventory by show and week, less what is booked."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from traffic_opt.api import Holding, InputError, PlanningJob, SiteRecords, did_you_mean, name_key
from traffic_opt.tables import Column, Row, Table, TableFolder
from traffic_opt_plugins.sales_plans.inputs.cells import amount, monday, some
from traffic_opt_plugins.sales_plans.inputs.logged_stock import (
    Flight,
    LoggedStock,
    breaks_by_show,
    dates_on_sale,
    unsold_units,
)
from traffic_opt_plugins.sales_plans.inputs.rate_card import SHOW, WEEK_NAMES, RateCard, read_rate_card
from traffic_opt_plugins.sales_plans.inputs.stock import UNIT_SECONDS, Stock, days_within

MOST_UNITS = 100_000
ShowWeek = tuple[str, dt.date]

_INVENTORY = [
    SHOW,
    Column("week", WEEK_NAMES, required=True),
    Column("units", ["avails", "available", "inventory"], required=True),
    Column("breaks"),
]
_CONFLICTS = [
    SHOW,
    Column("week", WEEK_NAMES, required=True),
    Column("category", ["product category"], required=True),
    Column("units", ["commercials", "spots"], required=True),
]


@dataclass
class Filled:
    """What the site gave in place of the rate card."""

    times: dict[ShowWeek, str] = field(default_factory=dict)
    """Where each came from."""
    audiences: dict[ShowWeek, float] = field(default_factory=dict)
    spot_share: float | None = None


@dataclass(frozen=True)
class Market:
    stock: Mapping[ShowWeek, Stock]
    """Under the show's name as the rate card first spells it, and the week's Monday."""
    unused: Sequence[str] = ()
    """Sentences on what the tables gave to no effect."""
    card: RateCard | None = None
    filled: Filled = field(default_factory=Filled)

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

    @property
    def is_from_logs(self) -> bool:
        return any(isinstance(stock, LoggedStock) for stock in self.stock.values())

    def for_buyer(self, first: dt.date, last: dt.date, client: str, longest: int) -> "Market":
        """A week in which a flight begins or ends has only the inventory of the flight's days."""
        narrowed = {
            key: stock.for_buyer(days, client, longest)
            for key, stock in self.stock.items()
            if (days := days_within(stock.week, first, last))
        }
        return replace(self, stock={**self.stock, **narrowed})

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


def _unused(card: RateCard, stock: Mapping[ShowWeek, Stock], where: str) -> Iterator[str]:
    on_sale = {*stock, *((show, None) for show, _ in stock)}
    if idle := [f"{rate.row.place} ({key[0]})" for key, rate in card.rates.items() if key not in on_sale]:
        yield f"Not used, since {where} the show or the week: {some(idle)}."
    if card.unreadable:
        yield f"Not used as days or times: {some(card.unreadable)}."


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


def _from_table(card: RateCard, inventory: Table) -> dict[ShowWeek, Stock]:
    stock: dict[ShowWeek, Stock] = {}
    for row in inventory:
        show, week = _show(row, "show", card.spelling, "the rate card"), monday(row.need(row.date, "week"))
        if (show, week) in stock:
            raise row.error("week", f"is in a week that {show!r} has a row for already")
        if (rate := card.rate(show, week)) is None:
            raise row.error("week", f"is a week in which the rate card has no price for {show!r}")
        row.need(row.number, "units")
        units, breaks = amount(row, "units", MOST_UNITS) or 0.0, _count(row, "breaks")
        stock[show, week] = Stock(
            show, week, rate.price, rate.audience, units, breaks=breaks, air_time=rate.air_time
        )
    if not stock:
        raise inventory.error("there are no rows below the header")
    return stock


def _from_logs(
    folder: TableFolder,
    card: RateCard,
    records: SiteRecords,
    dates: tuple[dt.date, dt.date],
    booked: Collection[ShowWeek],
) -> dict[ShowWeek, Stock]:
    breaks = records.breaks(*dates)
    found, order = (
        breaks_by_show(card, breaks, records.logged_shows, folder.site),
        list(card.spelling.values()),
    )
    stock: dict[ShowWeek, Stock] = {}
    for show, week in sorted(found, key=lambda key: (order.index(key[0]), key[1])):
        rate, own = card.rate(show, week), found[show, week]
        assert rate is not None
        stock[show, week] = LoggedStock(
            show,
            week,
            rate.price,
            rate.audience,
            unsold_units(own),
            breaks=len(own),
            air_time=rate.air_time,
            own_breaks=own,
        )
    if not stock:
        shows = some(sorted({brk.show for brk in breaks} - {""})) or "no show by name"
        raise InputError(
            card.table.sheet.file,
            None,
            f"the site's logs have no break for its shows from {dates[0]} to {dates[1]}. They have {shows}. "
            "Use those names or the site's dayparts, give the shows their times, or add an inventory.",
        )
    if not any(one.capacity or key in booked for key, one in stock.items()):
        cause = (
            f"the site's logs have no unsold time in its shows from {dates[0]} to {dates[1]}, as "
            "`traffic-opt avails` shows. Add an inventory to sell from that instead."
        )
        raise InputError(card.table.sheet.file, None, cause)
    return stock


def _with_sales(stock: Stock, held: Sequence[Holding], conflicts: Mapping[str, int]) -> Stock:
    """The logs give what is left, and a capacity is what there was before any booked plan."""
    booked = (
        sum(one.units * one.seconds for one in held) / UNIT_SECONDS if isinstance(stock, LoggedStock) else 0
    )
    return replace(stock, held=held, conflicts=conflicts, capacity=stock.capacity + booked)


def read_market(
    folder: TableFolder, job: PlanningJob, flight: Callable[[], Flight] = lambda: (None, None)
) -> Market:
    """From `rate-card`, any `conflicts`, and `inventory` or else the logs' breaks in the flight."""
    card, records = read_rate_card(folder), job.records
    conflicts, held = _read_conflicts(folder, card.spelling), _held(job.booked, card.spelling)
    if records and not folder.has("inventory") and (opens := records.first_saleable_date):
        dates = dates_on_sale(card, opens, flight())
        stock, where = (
            _from_logs(folder, card, records, dates, held),
            f"the logs from {dates[0]} to {dates[1]} lack",
        )
    elif records and not folder.has("inventory"):
        cause = (
            "it has no inventory.csv or inventory.xlsx, and the site has seen no log to take the avails from"
        )
        raise InputError(folder.path, None, cause)
    else:
        stock, where = _from_table(card, folder.table("inventory", _INVENTORY)), "the inventory lacks"
    stock = {key: _with_sales(one, held[key], conflicts[key]) for key, one in stock.items()}
    return Market(stock, tuple(_unused(card, stock, where)), card)
