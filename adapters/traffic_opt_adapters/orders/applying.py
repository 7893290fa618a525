"""A log with its order tables applied."""

from pathlib import Path

from traffic_opt.api import Log
from traffic_opt.tables import check_count
from traffic_opt_adapters.orders.audiences import breaks_with_audiences
from traffic_opt_adapters.orders.barred_programs import check_barred_programs
from traffic_opt_adapters.orders.closed_breaks import with_closed_breaks
from traffic_opt_adapters.orders.deals import check_deals, read_deals, stray_lines
from traffic_opt_adapters.orders.idle_rows import IdleRows
from traffic_opt_adapters.orders.items import log_with_terms
from traffic_opt_adapters.orders.orders import Orders
from traffic_opt_adapters.orders.pairs import read_pairs
from traffic_opt_adapters.orders.programs import own_columns, read_programs
from traffic_opt_adapters.orders.separations import read_separations
from traffic_opt_adapters.orders.unused_columns import SiteColumns


def apply_orders(log: Log, file: Path, orders: Orders) -> Log:
    deals = read_deals(log.deals, orders)
    for table in orders.tables.get("bin", ()):
        check_count(table.sheet.file, "items", len(table.rows))
    log = with_closed_breaks(log_with_terms(log, file, deals, orders), log, SiteColumns(orders.site))
    used = {deal.id for deal in log.deals} | {spot.deal for spot in log.spots}
    stray = stray_lines(orders)
    log = log.replace(deals=[deal for key, deal in deals.items() if deal.id in used or key not in stray])
    check_deals(deals, log.spots, orders)
    links = read_pairs(log, orders)
    separations = read_separations(log, orders)
    breaks = breaks_with_audiences(log, orders)
    programs = read_programs(log, orders)
    log = log.replace(
        links=links,
        separations=separations,
        breaks=breaks,
        programs=programs,
        own_columns=own_columns(log, orders),
    )
    if orders.missed:
        IdleRows(log, orders).report()
    check_barred_programs(log, orders)
    return apply_copy(log, orders)


def apply_copy(log: Log, orders: Orders) -> Log:
    """The last step, which also hands on the findings of those before it."""
    if orders.rows("copy") and log.breaks:  # an as-run log comes with no breaks
        from traffic_opt_adapters.orders.copy_orders import with_copy_orders

        log = with_copy_orders(log, orders)
    return log.replace(
        findings=[*log.findings, *orders.all_findings()], order_tables=[*log.order_tables, *orders.sources]
    )
