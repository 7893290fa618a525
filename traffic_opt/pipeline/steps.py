"""The steps on either side of the optimizer: from a file's bytes to a log with its orders, and back."""

from functools import partial

from traffic_opt.base.errors import InputError, PluginError, TrafficOptError
from traffic_opt.model import Finding, Log
from traffic_opt.model.proposal import Proposal
from traffic_opt.model.source import Source
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.pipeline import read_back
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.booked import Bookings, bookings_of, with_booked_deals
from traffic_opt.stewardship.owed.offering import with_owed_spots
from traffic_opt.tables.reading import is_old_workbook


def _as_log(plugin: str, answer: object) -> Log:
    if not isinstance(answer, Log):
        raise PluginError(plugin, f"it gave {answer!r:.60}, which is not a Log")
    return answer


def read(source: Source, plugins: Plugins) -> Log:
    """The log alone, without orders or audiences."""
    for plugin, log in plugins.each("read_log", source=source):
        return _as_log(plugin, log)
    readers = ", ".join(sorted(plugins.implementing("read_log"))) or "none"
    cause = "it is not a log in any format that is known" if source.data.strip() else "it is empty"
    raise InputError(source.path, None, f"{cause} (readers: {readers})").pointing_to_inspect()


def with_orders(log: Log, source: Source, plugins: Plugins, booked: Bookings | None = None) -> Log:
    """With booked deals and the spots that are due. A caller that must not open the database gives them."""
    booked = bookings_of(plugins.site, log.day.date) if booked is None else booked
    read_orders = partial(_read_orders, source=source, plugins=plugins)
    add_orders = partial(with_booked_deals, booked=booked.deals, add_orders=read_orders)
    log = with_owed_spots(log, booked.ledger, plugins.site, add_orders)
    if plugins.site.price_at_starting_minute:
        log = log.replace(breaks=[brk.replace(by_starting_minute=True) for brk in log.breaks])
    return log


def _read_orders(log: Log, source: Source, plugins: Plugins) -> Log:
    for plugin in plugins.implementing("read_orders"):
        if (answer := plugins.call(plugin, "read_orders", log=log, source=source)) is not None:
            if lost := log.item_by_id.keys() - _as_log(plugin, answer).item_by_id.keys():
                raise PluginError(plugin, f"read_orders lost item {min(lost)}")
            log = answer
    return log


def check(log: Log, plugins: Plugins) -> list[Finding]:
    """Data faults, rule violations and warnings, in time order."""
    return Precheck.of(log, plugins).findings


def refuse_unwritable(source: Source, log: Log, plugins: Plugins) -> None:
    """Few plugins can write an old workbook, so its writer is tried before any time goes on a search."""
    if is_old_workbook(source.data):
        plugins.first("write_log", source=source, original=log, result=log)


def render(source: Source, proposal: Proposal, plugins: Plugins) -> bytes:
    """The result in the source's format. It is read back and compared before anyone sees it."""
    original, result = proposal.original, proposal.result
    if result == original:
        return source.data
    for plugin, data in plugins.each("write_log", source=source, original=original, result=result):
        if not isinstance(data, bytes):
            raise PluginError(plugin, f"write_log gave {type(data).__name__}, not bytes")
        reread = read(Source(source.path, data, source.channel, source.date), plugins)
        if difference := read_back.difference(original, result, reread):
            raise PluginError(plugin, f"its file does not read back as the verified log: {difference}")
        return data
    raise TrafficOptError(f"{source.path}: no plugin writes the format {original.format!r}")
