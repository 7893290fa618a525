"""The user's folder of cached ratings and forecasts. Any trouble here only means doing the work again."""

import time
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from traffic_opt.base.errors import InputError
from traffic_opt.base.files import write_atomically
from traffic_opt.plugins.manager import DISTRIBUTION

_KEPT_SECONDS = 30 * 86400


def folder() -> Path:
    return user_cache_path(DISTRIBUTION, appauthor=False) / "ratings"


def keep(entry: Path, data: bytes) -> None:
    """Write an entry, and clear out those of its kind that have long gone unused."""
    with suppress(OSError, InputError):
        entry.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_atomically(entry, data)
        for other in entry.parent.glob(f"*{entry.suffix}"):
            if time.time() - other.stat().st_mtime > _KEPT_SECONDS:
                other.unlink()
