"""A log with its order tables applied."""

from traffic_opt.api import Log, Spot
from traffic_opt.tables import check_count
from traffic_opt_adapters.orders.audiences import breaks_with_audiences
from traffic_opt_adapters.orders.deals import check_deals, read_deals, stray_lines
from traffic_opt_adapters.orders.finding import Orders
from traffic_opt_adapters.orders.items import items_with_terms
from traffic_opt_adapters.orders.pairs import read_pairs
from traffic_opt_adapters.orders.programs import own_columns, read_programs
from traffic_opt_adapters.orders.separations import read_separations


def apply_orders(log: Log, orders: Orders) -> Log:
    deals = read_deals(log.deals, orders)
    if "bin" in orders.tables:
        check_count(orders.tables["bin"].sheet.file, "items", len(orders.rows("bin")))
    items = items_with_terms(log, deals, orders)
    used = {deal.id for deal in log.deals} | {item.deal for item in items if isinstance(item, Spot)}
    stray = stray_lines(orders)
    log = log.replace(
        deals=[deal for key, deal in deals.items() if deal.id in used or key not in stray],
        **Log.by_kind(items),
    )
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
    return apply_copy(log, orders)


def apply_copy(log: Log, orders: Orders) -> Log:
    """The last step, which also hands on the findings of those before it."""
    if orders.rows("copy") and log.breaks:  # an as-run log comes with no breaks
        from traffic_opt_adapters.orders.copy_orders import with_copy_orders

        log = with_copy_orders(log, orders)
    return log.replace(
        findings=[*log.findings, *orders.findings], order_tables=[*log.order_tables, *orders.sources]
    )
