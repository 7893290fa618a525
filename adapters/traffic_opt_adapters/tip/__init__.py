"""Reads TIP 6.0 order messages beside a log, and writes a log's spots as TIP log times."""

from traffic_opt.api import Frozen as Frozen
from traffic_opt.api import Log, Site, Source, hookimpl
from traffic_opt_adapters.tip.settings import FORMAT, Settings


@hookimpl
def read_orders(log: Log, source: Source, site: Site, settings: Settings) -> Log | None:
    beside = source.path.parent
    folders = [site.folder / settings.folder] if settings.folder else [beside, beside / "orders"]
    files = sorted(file for folder in folders for file in folder.glob("*.[jJ][sS][oO][nN]") if file.is_file())
    if log.format == "traffic-day/1" or not files:
        return None
    from traffic_opt_adapters.tip.messages import read_messages
    from traffic_opt_adapters.tip.orders import apply_orders

    orders = read_messages(files, site)
    return apply_orders(log, orders, settings) if orders else None


@hookimpl
def write_log(original: Log, result: Log, settings: Settings) -> bytes | None:
    if original.format != FORMAT:
        return None
    from traffic_opt_adapters.tip.log_times import log_times

    return log_times(result, settings)
