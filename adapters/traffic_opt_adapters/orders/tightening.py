"""Restrictions in the deals table and in a log's own columns. They hold as well as all the others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from traffic_opt.api import InputError, Log, Spot, Window, name_key
from traffic_opt.tables import Cell, Column, Row, Sheet, Table
from traffic_opt_adapters.orders.columns import LOG_COLUMNS
from traffic_opt_adapters.orders.orders import Doubt, Orders
from traffic_opt_adapters.orders.terms import BARS, Terms, layered_fields, restrictions
from traffic_opt_adapters.orders.unused_columns import DECLARE, SiteColumns
from traffic_opt_adapters.orders.windows import layered_windows

NAMES = ("advertiser", "brand", "category")
_ITEM = Column("(item)")


def stated_in(row: Row, log: Log, orders: Orders, *, with_dates: bool = True) -> Terms:
    """A cell that cannot be read does not stop the run, since the column may mean something else here."""
    try:
        terms = restrictions(row, log, orders, with_dates=with_dates)
    except InputError as error:
        message = f"{Path(error.file).name}, {error.place}: {error.cause}"
        return Terms(doubts=[Doubt(message, f"Correct the cell. {DECLARE}")])
    terms.extra = {}
    return terms


@dataclass(frozen=True)
class _LogSheet(Sheet):
    """The log's own columns, with one row for all the items whose cells are alike."""

    def place(self, line: int | None = None) -> str:
        return "" if line is None else f"item {self.rows[line][0]}"


def terms_in_log_columns(log: Log, file: Path, orders: Orders) -> Iterator[tuple[list[str], Terms]]:
    """Items, and what the log's own columns say of them. Any other of those columns is named."""
    headings = log.own_columns.get("spot", ())
    if not (headings and log.format == "spot-table" and log.breaks):
        return
    alike: dict[tuple[str, ...], list[str]] = {}
    for item in (*log.spots, *log.fillers):
        alike.setdefault(tuple(item.extra.get(heading, "") for heading in headings), []).append(item.id)
    rows: list[list[Cell]] = [[_ITEM.name, *headings]]
    rows += [[items[0], *cells] for cells, items in alike.items()]
    own = SiteColumns(orders.site)
    sheet = _LogSheet(file, None, rows, list(range(len(rows))))
    table = Table(sheet, [_ITEM, *own.without_declared("log", LOG_COLUMNS)], orders.site)
    own.name_unused(orders, "log", table, LOG_COLUMNS)
    if len(table.columns) > 1 or table in orders.doubtful_columns:
        groups = list(alike.values())
        yield from ((groups[row.line - 1], stated_in(row, log, orders)) for row in table)


def tightened(spot: Spot, layers: Sequence[Terms], log: Log, orders: Orders) -> Spot:
    """The spot under these terms too. Where the two sets cannot both hold, it is frozen."""
    said, windows = layered_fields({}, layers), layered_windows((), [terms.windows for terms in layers])
    changes: dict[str, Any] = {name: True for name in ("locked", "no_rival_adjacent") if said.get(name)}
    changes |= {name: said[name] for name in NAMES if name in said and not getattr(spot, name)}
    clashes = []
    changes |= {name: tuple(dict.fromkeys(getattr(spot, name) + said[name])) for name in BARS if name in said}
    if programs := said.get("programs"):
        allowed = set(map(name_key, spot.programs or programs))
        changes["programs"] = tuple(name for name in programs if name_key(name) in allowed)
    if positions := said.get("positions"):
        changes["positions"] = positions & (spot.positions or positions)
    if windows:
        changes["windows"] = _narrower(spot, windows, log)
    for name in [
        name for name in ("programs", "positions", "windows") if name in changes and not changes[name]
    ]:
        del changes[name]
        row = next(terms.said_in[name] for terms in reversed(layers) if name in terms.said_in)
        message = f"{row.place}: its {name} disagree with those that other rows give the same spots."
        clashes.append(Doubt(message, "Correct one of them."))
    orders.freeze(clashes, [spot.id])
    return spot.replace(**changes) if changes else spot


def _narrower(spot: Spot, windows: tuple[Window, ...], log: Log) -> tuple[Window, ...]:
    """Whichever set of windows lies inside the other; none, if neither does."""
    excluded = tuple(window for window in spot.windows if window.excluded)
    if len(excluded) == len(spot.windows):
        return windows + excluded
    bare = Spot(id=spot.id, length=spot.length)
    ours, theirs = (
        log.breaks_open_to(bare.replace(windows=one)) for one in (spot.windows, windows + excluded)
    )
    if ours <= theirs:
        return spot.windows
    return windows + excluded if theirs < ours else ()
