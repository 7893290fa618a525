"""Reads deals, terms, pairs, separations, bin spots, programs and audiences from tables beside the log."""

from pathlib import Path

from traffic_opt.api import Frozen, Log, Site, Source, hookimpl


class Settings(Frozen):
    folder: Path | None = None
    """Where the order files are, counted from the settings file. By default, beside the log."""


@hookimpl
def read_orders(log: Log, source: Source, site: Site, settings: Settings) -> Log | None:
    if log.format == "traffic-day/1":
        return None
    from traffic_opt_adapters.orders.applying import apply_orders
    from traffic_opt_adapters.orders.deals import with_universes
    from traffic_opt_adapters.orders.finding import find_orders

    orders = find_orders(source.path, site, settings.folder)
    return with_universes(apply_orders(log, orders), site) if orders.tables or orders.findings else None
