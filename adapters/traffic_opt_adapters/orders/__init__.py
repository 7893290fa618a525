"""Reads deals, terms, pairs, separations, bin spots, copy, programs and audiences from beside the log.

It also writes sales orders as such tables.
"""

from collections.abc import Sequence
from pathlib import Path

from traffic_opt.api import Frozen, Log, OrderFiles, SalesOrder, Site, Source, hookimpl


class Settings(Frozen):
    folder: Path | None = None
    """The order files are in this folder, relative to the settings file. By default they are beside the
    log."""
    ignore: tuple[str, ...] = ()
    """Ignore the files and sheets with these names, without a warning. * and ? are wildcards."""


@hookimpl
def read_orders(log: Log, source: Source, site: Site, settings: Settings) -> Log | None:
    from traffic_opt_adapters.orders.finding import find_orders

    whole = log.format == "traffic-day/1"  # it holds everything but copy instructions
    orders = find_orders(
        source, log.day.date, site, settings.folder, settings.ignore, only="copy" if whole else None
    )
    if not (orders.tables or orders.findings or (log.format == "spot-table" and log.own_columns)):
        return None
    from traffic_opt_adapters.orders.applying import apply_copy, apply_orders
    from traffic_opt_adapters.orders.deals import with_universes

    return apply_copy(log, orders) if whole else with_universes(apply_orders(log, source.path, orders), site)


@hookimpl
def write_orders(orders: Sequence[SalesOrder], format: str) -> OrderFiles | None:
    if format != "tables":
        return None
    from traffic_opt_adapters.orders.writing import order_tables

    return order_tables(orders)
