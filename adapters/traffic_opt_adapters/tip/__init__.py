"""Reads TIP 6.0 order messages beside a log. Writes sales orders, and a log's spots as log times."""

from collections.abc import Sequence
from pathlib import Path

from traffic_opt.api import Frozen as Frozen
from traffic_opt.api import Log, OrderFiles, OrderTable, SalesOrder, Site, Source, hookimpl
from traffic_opt_adapters.tip.settings import FORMAT, Settings
from traffic_opt_adapters.tip.unread_files import unread


@hookimpl
def read_orders(log: Log, source: Source, site: Site, settings: Settings) -> Log | None:
    beside = source.path.parent
    folders = [site.folder / settings.folder] if settings.folder else [beside, beside / "orders"]
    files = _files(folders, "*.[jJ][sS][oO][nN]")
    others = [file for file in _files(folders, "*.[xX][mM][lL]") if file != source.path]
    if log.format == "traffic-day/1" or not (files or others):
        return None
    warnings = list(unread(files + others))
    if not (files or warnings):  # such as other days' logs, for which the messages' models need not load
        return None
    from traffic_opt_adapters.tip.files import read_messages
    from traffic_opt_adapters.tip.orders import apply_orders
    from traffic_opt_adapters.tip.transactions import standings

    messages = read_messages(files, site)
    if not ((orders := standings(messages)) or warnings):
        return None
    names = sorted({message.file for message in messages})
    read = [OrderTable(table="tip", file=names[0] if len(names) == 1 else "*.json")] if orders else []
    log = log.replace(findings=[*log.findings, *warnings], order_tables=[*log.order_tables, *read])
    return apply_orders(log, orders, settings)


def _files(folders: list[Path], pattern: str) -> list[Path]:
    return sorted(file for folder in folders for file in folder.glob(pattern) if file.is_file())


@hookimpl
def write_log(original: Log, result: Log, settings: Settings) -> bytes | None:
    if original.format != FORMAT:
        return None
    from traffic_opt_adapters.tip.log_times import log_times

    return log_times(result, settings)


@hookimpl
def write_orders(orders: Sequence[SalesOrder], format: str, settings: Settings) -> OrderFiles | None:
    if format != FORMAT:
        return None
    from traffic_opt_adapters.tip.new_orders import order_file

    return order_file(orders, settings)
