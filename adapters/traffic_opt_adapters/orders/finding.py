"""Which order files belong to a log."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path

from traffic_opt.api import InputError, OrderTable, Site, Source, name_key
from traffic_opt.tables import TableFolder
from traffic_opt_adapters.orders.columns import TABLES
from traffic_opt_adapters.orders.orders import Orders
from traffic_opt_adapters.orders.unread_files import SUFFIXES, UnreadFiles
from traffic_opt_adapters.orders.unused_columns import SiteColumns


def find_orders(
    source: Source,
    date: dt.date,
    site: Site,
    folder: Path | None,
    ignore: Sequence[str],
    only: str | None = None,
) -> Orders:
    """`only` names the one table that is wanted, which must then be a file of its own."""
    orders = Orders(site)
    path = source.path.parent if folder is None else site.folder / folder
    if not path.is_dir():
        if folder is None:
            return orders
        raise InputError(site.file, "plugins.orders.folder", f"there is no folder {path}")
    names = [only] if only else list(TABLES)
    tables = TableFolder(
        path,
        site,
        names,
        suffixes=SUFFIXES,
        workbook=None if only else "orders",
        subfolder="orders" if folder is None else None,
        log=source.path,
        ignore=ignore,
        warn=orders.warn,
    )
    own = SiteColumns(site)
    for name in names:
        for table in tables.every(name, own.without_declared(name, TABLES[name])):
            orders.tables.setdefault(name, []).append(table)
            if name_key(table.sheet.file.stem).startswith(f"{name_key(source.path.stem)}."):
                orders.for_this_log.add(table)
            file = table.sheet.file.relative_to(path).as_posix()
            whole_path = str(path.resolve()) if name == "bin" else ""
            orders.sources.append(
                OrderTable(table=name, file=file, sheet=table.sheet.name, folder=whole_path)
            )
            if name != "audiences":  # whose columns may be the demos of deals
                own.name_unused(orders, name, table, TABLES[name])
    UnreadFiles(source, date, orders, tables).check(beside_the_log=folder is None)
    return orders
