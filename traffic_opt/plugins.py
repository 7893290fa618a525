"""Finds a site's plugins, validates their settings, and calls them one at a time."""

import inspect
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from importlib.metadata import entry_points
from typing import Any

import pluggy
from pydantic import BaseModel

from traffic_opt import hooks
from traffic_opt.errors import InputError, PluginError, TrafficOptError, did_you_mean
from traffic_opt.model import Frozen
from traffic_opt.site import Site, validate_settings

DISTRIBUTION = "traffic-opt"


@dataclass
class Plugin:
    """What `traffic-opt plugins` shows."""

    name: str
    origin: str
    enabled: bool
    summary: str = ""
    hooks: tuple[str, ...] = ()
    settings: BaseModel | None = None
    error: str | None = None


class Plugins:
    """The plugins of one site. `extra` adds objects that no package declares, by name."""

    def __init__(self, site: Site, extra: Mapping[str, object] | None = None) -> None:
        self.site = site
        self.found: dict[str, Plugin] = {}
        self._manager = pluggy.PluginManager(hooks.PROJECT)
        self._manager.add_hookspecs(hooks)
        declared = [
            (p.name, p.dist.name if p.dist else "", p.load) for p in entry_points(group=hooks.PROJECT)
        ]
        # pluggy calls the last registered first, so a stranger's plugin answers before a built-in one.
        declared.sort(key=lambda plugin: (plugin[1] == DISTRIBUTION, plugin[0]), reverse=True)
        for name, origin, load in declared:
            self._add(name, origin, load)
        for name, plugin in (extra or {}).items():
            self._add(name, "this program", lambda plugin=plugin: plugin)
        for name in site.plugins:
            if name not in self.found:
                cause = f"no such plugin is installed.{did_you_mean(name, self.found)}"
                raise InputError(site.file, f"plugins.{name}", cause)

    def _add(self, name: str, origin: str, load: Any) -> None:
        if name in self.found:
            raise PluginError(name, f"both {self.found[name].origin} and {origin} use this name")
        table = dict(self.site.plugins.get(name, {}))
        enabled = table.pop("enabled", True)
        if not isinstance(enabled, bool):
            raise InputError(self.site.file, f"plugins.{name}.enabled", "must be true or false")
        plugin = self.found[name] = Plugin(name, origin, enabled)
        if not enabled:
            return
        try:
            module = load()
            self._manager.register(module, name)
            self._manager.check_pending()
        except Exception as error:
            self._manager.unregister(name=name)
            plugin.error = f"did not load: {type(error).__name__}: {error}"
            return
        plugin.summary = (inspect.getdoc(module) or "").partition("\n")[0]
        plugin.hooks = tuple(caller.name for caller in self._manager.get_hookcallers(module) or ())
        kind = getattr(module, "Settings", Frozen)
        plugin.settings = validate_settings(kind, table, self.site.file, f"plugins.{name}")

    def require_all(self) -> None:
        """A plugin that did not load may hold a hard rule, so nothing runs without it."""
        for plugin in self.found.values():
            if plugin.error:
                way_out = f"Mend it, or set enabled = false under [plugins.{plugin.name}]."
                raise PluginError(plugin.name, f"{plugin.error}. {way_out}")

    def implementing(self, hook: str) -> list[str]:
        """The names of the plugins that implement a hook, in calling order."""
        return [impl.plugin_name for impl in reversed(getattr(self._manager.hook, hook).get_hookimpls())]

    def call(self, name: str, hook: str, **arguments: Any) -> Any:
        """One plugin's answer. Calling singly gives each its own settings, and an error its culprit."""
        impl = next(i for i in getattr(self._manager.hook, hook).get_hookimpls() if i.plugin_name == name)
        offered = arguments | {"site": self.site, "settings": self.found[name].settings}
        wanted = (*impl.argnames, *impl.kwargnames)
        try:
            answer = impl.function(**{key: offered[key] for key in wanted if key in offered})
            return list(answer) if isinstance(answer, Iterator) else answer
        except TrafficOptError:
            raise
        except Exception as error:
            raise PluginError(name, f"{hook} failed: {type(error).__name__}: {error}") from error

    def each(self, hook: str, **arguments: Any) -> Iterator[tuple[str, Any]]:
        """Every answer but None, with the plugin's name."""
        for name in self.implementing(hook):
            if (answer := self.call(name, hook, **arguments)) is not None:
                yield name, answer

    def first(self, hook: str, **arguments: Any) -> Any:
        """The first answer but None."""
        return next((answer for _, answer in self.each(hook, **arguments)), None)
