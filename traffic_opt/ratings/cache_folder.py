"""The user's folder of cached ratings and forecasts. Any trouble here only means doing the work again."""

import time
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from platformdirs import user_cache_path

from traffic_opt.base.errors import InputError
from traffic_opt.base.files import write_atomically
from traffic_opt.plugins.manager import DISTRIBUTION

_KEPT_SECONDS = 30 * 86400


def folder() -> Path:
    return user_cache_path(DISTRIBUTION, appauthor=False) / "ratings"


@lru_cache(maxsize=8)
def _clear_out(kind: Path, suffix: str, hour: int) -> None:
    """Once in that hour, since a folder may have thousands of entries."""
    for entry in kind.glob(f"*{suffix}"):
        if time.time() - entry.stat().st_mtime > _KEPT_SECONDS:
            entry.unlink()


def keep(entry: Path, data: bytes) -> None:
    """Write an entry, and clear out those of its kind that have long gone unused."""
    with suppress(OSError, InputError):
        entry.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_atomically(entry, data)
        _clear_out(entry.parent, entry.suffix, int(time.time() // 3600))
