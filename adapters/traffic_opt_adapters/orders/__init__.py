"""Reads deals, terms, pairs, separations, bin spots, copy, programs and audiences from beside the log."""

from pathlib import Path

from traffic_opt.api import Frozen, Log, Site, Source, hookimpl


class Settings(Frozen):
    folder: Path | None = None
    """Where the order files are, counted from the settings file. By default, beside the log."""


@hookimpl
def read_orders(log: Log, source: Source, site: Site, settings: Settings) -> Log | None:
    from traffic_opt_adapters.orders.finding import find_orders

    whole = log.format == "traffic-day/1"  # it holds everything but copy instructions
    orders = find_orders(source.path, site, settings.folder, only="copy" if whole else None)
    if not (orders.tables or orders.findings):
        return None
    from traffic_opt_adapters.orders.applying import apply_copy, apply_orders
    from traffic_opt_adapters.orders.deals import with_universes

    return apply_copy(log, orders) if whole else with_universes(apply_orders(log, orders), site)
