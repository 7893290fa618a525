"""What can be wrong with a plugin, in words that send its author to the right line."""

import inspect
import re
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pluggy
from pydantic import BaseModel

from traffic_opt.base.errors import TrafficOptError, did_you_mean
from traffic_opt.plugins import hookspecs

HOOKS = {name: spec for name, spec in vars(hookspecs).items() if hasattr(spec, f"{hookspecs.PROJECT}_spec")}
FAILURES = (Exception, SystemExit)
"""A plugin's sys.exit(0) must not pass for a clean run. Ctrl-C is the user's, and goes through."""


class Unfit(TrafficOptError):
    """The plugin's code runs, but cannot be used as it is written."""


def _raised_at(error: BaseException, module: str) -> str | None:
    """The last line of the plugin's own package that ran, since a library's line would not help."""
    if isinstance(error, SyntaxError) and error.filename and Path(error.filename).is_file():
        return f"{error.filename}, line {error.lineno}"
    own = [
        f"{frame.f_code.co_filename}, line {line}"
        for frame, line in traceback.walk_tb(error.__traceback__)
        if str(frame.f_globals.get("__name__")).partition(".")[0] == module.partition(".")[0]
    ]
    return own[-1] if own else None


def describe(error: BaseException, module: str) -> str:
    """The place and the cause of an error in the plugin whose module has this name."""
    if isinstance(error, TrafficOptError):
        cause = str(error)
    elif isinstance(error, SystemExit):
        cause = f"it called sys.exit({'' if error.code is None else repr(error.code)})"
    else:
        cause = f"{type(error).__name__}: {error.msg if isinstance(error, SyntaxError) else error}"
    if isinstance(error, ImportError) and (error.name or "").partition(".")[0] == hookspecs.PROJECT:
        cause += f". This traffic-opt has plugin API {hookspecs.API_VERSION}"
    place = _raised_at(error, module)
    return f"{place}: {cause}" if place else cause


def _unfit(thing: Any, cause: str) -> Unfit:
    if code := getattr(inspect.unwrap(thing), "__code__", None):
        return Unfit(f"{code.co_filename}, line {code.co_firstlineno}: {cause}")
    file = getattr(thing, "__file__", None)
    return Unfit(f"{file}: {cause}" if file else cause)


def _numbers(version: object) -> tuple[int, int] | None:
    match = re.fullmatch(r"([0-9]{1,4})(?:\.([0-9]{1,4}))?", str(version))
    return (int(match[1]), int(match[2] or 0)) if match else None


def _check_version(plugin: object) -> None:
    declared = getattr(plugin, "WRITTEN_FOR_API", hookspecs.API_VERSION)
    wanted, (major, minor) = _numbers(declared), map(int, hookspecs.API_VERSION.split("."))
    if wanted is None:
        raise _unfit(plugin, f'WRITTEN_FOR_API must be like "{hookspecs.API_VERSION}", not {declared!r:.40}')
    if wanted[0] != major or wanted[1] > minor:
        newer = "traffic-opt" if wanted > (major, minor) else "version of the plugin"
        mismatch = (
            f"it was written for plugin API {declared}, and this traffic-opt has {hookspecs.API_VERSION}"
        )
        raise _unfit(plugin, f"{mismatch}. It needs a newer {newer}")


def _check_arguments(function: Callable[..., Any], hook: str) -> None:
    offered = list(inspect.signature(HOOKS[hook]).parameters)
    for name, parameter in inspect.signature(function).parameters.items():
        if name not in offered and parameter.default is parameter.empty:
            raise _unfit(function, f"{hook} has no argument {name!r}. It offers {', '.join(offered)}")


def _implemented(plugin: object, manager: pluggy.PluginManager) -> set[str]:
    found: set[str] = set()
    for name in dir(plugin):
        options = None if name.startswith("__") else manager.parse_hookimpl_opts(plugin, name)
        if options is None:
            continue
        function, hook = getattr(plugin, name), options.get("specname") or name
        if hook in found:
            raise _unfit(function, f"a plugin has one {hook} function, and this is a second")
        if options.get("wrapper") or options.get("hookwrapper"):
            raise _unfit(function, "plugins are called one at a time, so a hook cannot be a wrapper")
        if hook in HOOKS:
            _check_arguments(function, hook)
            found.add(hook)
        elif not options.get("optionalhook"):
            raise _unfit(function, f"unknown hook {hook!r}.{did_you_mean(hook, HOOKS)}")
    return found


def check_fit(plugin: object, manager: pluggy.PluginManager) -> None:
    """Raise for any slip that would leave a rule silently unasked."""
    _check_version(plugin)
    implemented = _implemented(plugin, manager)
    for hook in sorted(HOOKS.keys() - implemented):
        function = getattr(plugin, hook, None)
        imported = inspect.ismodule(plugin) and getattr(function, "__module__", None) != plugin.__name__
        if inspect.isroutine(function) and not imported:
            raise _unfit(function, f"{hook} would never be called. Put @hookimpl on the line above it")
    if not implemented:
        raise _unfit(plugin, "it implements no hook. It needs a function such as constraints, with @hookimpl")
    settings = getattr(plugin, "Settings", BaseModel)
    if not (isinstance(settings, type) and issubclass(settings, BaseModel)):
        raise _unfit(plugin, "its Settings must be declared as class Settings(Frozen)")
