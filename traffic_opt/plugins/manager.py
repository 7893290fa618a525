"""Finds a site's plugins, validates their settings, and calls them one at a time."""

import inspect
import sys
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from importlib.metadata import EntryPoints, entry_points
from pathlib import Path
from typing import Any, NamedTuple

import pluggy
from pydantic import BaseModel

from traffic_opt.base.errors import InputError, PluginError, TrafficOptError, did_you_mean
from traffic_opt.model import Frozen
from traffic_opt.plugins import hookspecs, rules_folder
from traffic_opt.plugins.diagnostics import FAILURES, check_fit, describe
from traffic_opt.plugins.results import settled
from traffic_opt.settings.folder import RULES_FOLDER
from traffic_opt.settings.site import Site, validate_settings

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


class _Candidate(NamedTuple):
    name: str
    origin: str
    module: str
    load: Callable[[], object]


def _installed() -> list[_Candidate]:
    """Reading every package's metadata is slow, and installing one changes a folder of the import path."""
    folders = tuple((folder, _changed_at(folder)) for folder in sys.path)
    return _declared(entry_points, folders)


def _changed_at(folder: str) -> int | None:
    try:
        return Path(folder).stat().st_mtime_ns
    except OSError:
        return None


@lru_cache(maxsize=1)
def _declared(find: Callable[..., EntryPoints], folders: Hashable) -> list[_Candidate]:
    points = find(group=hookspecs.PROJECT)
    origins = {
        dist: dist.name if dist else "" for dist in {p.dist for p in points}
    }  # each name parses a file
    found = [_Candidate(p.name, origins[p.dist], p.value.split(":")[0], cache(p.load)) for p in points]
    return sorted(found, key=lambda one: (one.origin == DISTRIBUTION, one.name))


def has_own_rules(site: Site) -> bool:
    """Whether the site has rules or plugins beyond the built-in ones. It loads none."""
    written = site.rules or rules_folder.rule_files(site)
    return bool(written) or any(one.origin != DISTRIBUTION for one in _installed())


def _in_the_folder(site: Site) -> Iterator[_Candidate]:
    for path in rules_folder.rule_files(site):
        load = partial(rules_folder.load_file, path, site.encoding)
        yield _Candidate(path.stem, f"{path.parent.name}/{path.name}", rules_folder.module_name(path), load)


def _given(name: str, plugin: object) -> _Candidate:
    return _Candidate(name, "this program", getattr(plugin, "__name__", ""), lambda: plugin)


@lru_cache(maxsize=256)
def _parameters(function: Callable[..., object]) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)


def _manager_with(built_in: tuple[tuple[str, object], ...]) -> pluggy.PluginManager:
    manager = pluggy.PluginManager(hookspecs.PROJECT)
    manager.add_hookspecs(hookspecs)
    for name, module in built_in:
        manager.register(module, name)
    return manager


_shared_manager_with = lru_cache(maxsize=8)(_manager_with)
"""Registering takes longer than many a job. Sites with no plugin of their own can share a manager."""


class Plugins:
    """The plugins of one site.

    `extra` adds objects that no package declares, by name. `only` leaves out the rules folder, and every
    installed plugin that it does not name.
    """

    def __init__(
        self, site: Site, extra: Mapping[str, object] | None = None, *, only: Collection[str] | None = None
    ) -> None:
        self.site, self._file = site, site.file
        self.found: dict[str, Plugin] = {}
        declared = [*(_in_the_folder(site) if only is None else ()), *_installed()]
        # pluggy calls the last registered first: the site's files, then packages, then the built-in ones.
        wanted = [one for one in reversed(declared) if only is None or one.name in only]
        others = [one for one in wanted if one.origin != DISTRIBUTION]
        others += [_given(name, plugin) for name, plugin in (extra or {}).items()]
        self._modules: dict[str, object] = {}
        for candidate in wanted:
            if candidate.origin == DISTRIBUTION:
                self._add(candidate)
        self._manager = (_manager_with if others else _shared_manager_with)(tuple(self._modules.items()))
        for candidate in others:
            self._add(candidate)
        for hook, caller in vars(self._manager.hook).items():
            for impl in caller.get_hookimpls():
                if hook not in (plugin := self.found[impl.plugin_name]).hooks:
                    plugin.hooks += (hook,)
        for name in site.plugins:
            if name not in self.found:
                hint = did_you_mean(name, [*self.found, *(one.name for one in declared)])
                cause = f"no such plugin is installed or in the folder {RULES_FOLDER}.{hint}"
                raise InputError(site.file, f"plugins.{name}", cause)

    def _add(self, candidate: _Candidate) -> None:
        name, origin = candidate.name, candidate.origin
        if name in self.found:
            raise PluginError(name, f"both {self.found[name].origin} and {origin} use this name")
        table = dict(self.site.plugins.get(name, {}))
        enabled = table.pop("enabled", True)
        if not isinstance(enabled, bool):
            raise InputError(self.site.file, f"plugins.{name}.enabled", "it must be true or false")
        plugin = self.found[name] = Plugin(name, origin, enabled)
        if not enabled:
            return
        is_built_in = origin == DISTRIBUTION  # those are checked by the tests, and registered together
        try:
            module = candidate.load()
            if not is_built_in:
                check_fit(module, self._manager)
            kind = getattr(module, "Settings", Frozen)
            plugin.settings = validate_settings(kind, table, self._file, f"plugins.{name}")
            if not is_built_in:
                self._manager.register(module, name)
        except FAILURES as error:
            if isinstance(error, InputError) and error.file == str(self._file):
                raise  # the settings are at fault, not the plugin
            if not is_built_in and self._manager.has_plugin(name):
                self._manager.unregister(name=name)
            plugin.error = f"did not load: {describe(error, candidate.module)}"
            return
        self._modules[name] = module
        plugin.summary = (inspect.getdoc(module) or "").partition("\n")[0]

    def require_all(self) -> None:
        """A plugin that did not load may hold a hard rule, so nothing runs without it."""
        for plugin in self.found.values():
            if plugin.error:
                stop = "" if plugin.error.endswith((".", "?")) else "."
                way_out = f"Fix it, or set enabled = false under [plugins.{plugin.name}]."
                raise PluginError(plugin.name, f"{plugin.error}{stop} {way_out}")

    def implementing(self, hook: str) -> list[str]:
        """The names of the plugins that implement a hook, in calling order."""
        return [impl.plugin_name for impl in reversed(getattr(self._manager.hook, hook).get_hookimpls())]

    def call(self, name: str, hook: str, **arguments: Any) -> Any:
        """One plugin's answer. Calling singly gives each its own settings, and an error its culprit."""
        impl = next(i for i in getattr(self._manager.hook, hook).get_hookimpls() if i.plugin_name == name)
        offered = arguments | {"site": self.site, "settings": self.found[name].settings}
        wanted = _parameters(impl.function)
        try:
            return settled(hook, impl.function(**{key: offered[key] for key in wanted if key in offered}))
        except FAILURES as error:
            # An InputError names the user's file. A stranger's bare TrafficOptError would name nothing.
            nameless = type(error) is TrafficOptError and self.found[name].origin != DISTRIBUTION
            if isinstance(error, TrafficOptError) and not nameless:
                raise
            raise PluginError(name, f"{hook} failed: {describe(error, impl.function.__module__)}") from error

    def each(self, hook: str, **arguments: Any) -> Iterator[tuple[str, Any]]:
        """Every answer but None, with the plugin's name."""
        for name in self.implementing(hook):
            if (answer := self.call(name, hook, **arguments)) is not None:
                yield name, answer

    def first(self, hook: str, **arguments: Any) -> Any:
        """The first answer but None."""
        return next((answer for _, answer in self.each(hook, **arguments)), None)
