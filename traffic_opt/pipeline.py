"""The daily run: read, pre-check, optimize, verify, write."""

from pathlib import Path

from traffic_opt.errors import InputError, PluginError, TrafficOptError
from traffic_opt.files import read_file
from traffic_opt.forecasting import with_forecast
from traffic_opt.hooks import Source
from traffic_opt.model import Finding, Log
from traffic_opt.optimizing import optimize, verify
from traffic_opt.plugins import Plugins
from traffic_opt.precheck import Precheck
from traffic_opt.proposal import Proposal
from traffic_opt.ratings.observations import Ratings
from traffic_opt.revision import revise
from traffic_opt.stewardship import with_weights

__all__ = [
    "check",
    "load",
    "optimize",
    "prepare",
    "read",
    "render",
    "revise",
    "valued",
    "verify",
    "with_orders",
]


def _as_log(plugin: str, answer: object) -> Log:
    if not isinstance(answer, Log):
        raise PluginError(plugin, f"gave {answer!r:.60}, which is not a Log")
    return answer


def read(source: Source, plugins: Plugins) -> Log:
    """The log alone, without orders or audiences."""
    for plugin, log in plugins.each("read_log", source=source):
        return _as_log(plugin, log)
    readers = ", ".join(sorted(plugins.implementing("read_log"))) or "none"
    cause = "is not a log in any format that is known" if source.data.strip() else "is empty"
    raise InputError(source.path, None, f"{cause} (readers: {readers})")


def with_orders(log: Log, source: Source, plugins: Plugins) -> Log:
    for plugin in plugins.implementing("read_orders"):
        if (answer := plugins.call(plugin, "read_orders", log=log, source=source)) is not None:
            if lost := log.item_by_id.keys() - _as_log(plugin, answer).item_by_id.keys():
                raise PluginError(plugin, f"read_orders lost item {min(lost)}")
            log = answer
    return log


def valued(log: Log, plugins: Plugins, ratings: Ratings | None = None) -> Log:
    """The log with audiences and deal weights. `ratings` saves reading the site's again."""
    return with_weights(with_forecast(log, plugins, ratings), plugins)


def prepare(source: Source, plugins: Plugins) -> Log:
    """The log with its orders, audiences and deal weights."""
    plugins.require_all()
    return valued(with_orders(read(source, plugins), source, plugins), plugins)


def load(
    path: Path, plugins: Plugins, channel: str | None = None, date: str | None = None
) -> tuple[Source, Log]:
    source = Source(path, read_file(path), channel, date)
    return source, prepare(source, plugins)


def check(log: Log, plugins: Plugins) -> list[Finding]:
    """Data faults, rule violations and warnings, in time order."""
    return Precheck.of(log, plugins).findings


def _difference(result: Log, reread: Log) -> str | None:
    if len(reread.breaks) != len(result.breaks):
        return f"it has {len(reread.breaks)} breaks, not {len(result.breaks)}"
    for meant, found in zip(result.breaks, reread.breaks, strict=True):
        items = [reread.item_by_id[item] for item in found.items]
        same = (meant.start, len(meant.items)) == (found.start, len(items)) and all(
            name in (item.id, getattr(item, "reference", ""))
            and item.length == result.item_by_id[name].length
            for name, item in zip(meant.items, items, strict=True)
        )
        if not same:
            return f"the break at {result.day.label(meant.start)} differs"
    return None


def render(source: Source, proposal: Proposal, plugins: Plugins) -> bytes:
    """The result in the source's format. It is read back and compared before anyone sees it."""
    original, result = proposal.original, proposal.result
    if result == original:
        return source.data
    for plugin, data in plugins.each("write_log", source=source, original=original, result=result):
        if not isinstance(data, bytes):
            raise PluginError(plugin, f"write_log gave {type(data).__name__}, not bytes")
        reread = read(Source(source.path, data, source.channel, source.date), plugins)
        if difference := _difference(result, reread):
            raise PluginError(plugin, f"its file does not read back as the verified log: {difference}")
        return data
    raise TrafficOptError(f"{source.path}: no plugin writes the format {original.format!r}")
