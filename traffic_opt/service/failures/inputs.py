"""The state of all that a job reads besides its own file. When that changes, its failure may be fixed."""

import hashlib
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from importlib.metadata import entry_points
from pathlib import Path

from traffic_opt.base.errors import InputError
from traffic_opt.plugins.hookspecs import PROJECT
from traffic_opt.plugins.manager import DISTRIBUTION
from traffic_opt.ratings.library import ratings_files
from traffic_opt.service.failures.kinds import Kind
from traffic_opt.settings.folder import RULES_FOLDER
from traffic_opt.settings.site import Site


def _stamp(path: Path) -> tuple[int, ...]:
    """With the time of the last change of permissions, which may be the whole fix."""
    with suppress(OSError):
        found = path.stat()
        return found.st_mtime_ns, found.st_ctime_ns, found.st_size
    return ()


def _files_in(folder: Path) -> list[Path]:
    with suppress(OSError):
        return sorted(path for path in folder.iterdir() if not path.name.startswith(".") and path.is_file())
    return []


@lru_cache(maxsize=1)
def _stations_modules(installed: object) -> list[str]:
    """Slow to list, so that is done again only when a package has been `installed`."""
    points = entry_points(group=PROJECT)
    names = {dist: dist and dist.name for dist in {point.dist for point in points}}
    return sorted(point.module for point in points if names[point.dist] != DISTRIBUTION)


def _plugin_files(site: Site) -> Iterator[Path]:
    yield from _files_in(site.folder / RULES_FOLDER)
    yield (packages := Path(sysconfig.get_path("purelib")))
    for name in _stations_modules(_stamp(packages)):
        if file := getattr(sys.modules.get(name), "__file__", None):
            yield Path(file)


def _order_files(site: Site, beside: Path) -> list[Path]:
    if folder := site.plugins.get("orders", {}).get("folder"):
        return _files_in(site.folder / str(folder))
    return [*_files_in(site.folder / beside), *_files_in(site.folder / beside / "orders")]


def state_of(site: Site, kind: Kind, channel: str | None = None) -> str:
    """A digest of the settings, the plugins, and the orders and ratings if this kind of job reads them."""
    files = list(_plugin_files(site))
    if channel is not None and channel in site.channels and kind in (Kind.RUN, Kind.AS_RUN):
        folders = site.channels[channel]
        beside = folders.as_run if kind == Kind.AS_RUN and folders.as_run else folders.inbox
        files += _order_files(site.for_channel(channel), beside)
    if kind in (Kind.RUN, Kind.RATINGS):
        with suppress(InputError):
            files += ratings_files(site)
    return hashlib.sha256(ascii([site, *((path, _stamp(path)) for path in files)]).encode()).hexdigest()
