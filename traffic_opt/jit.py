"""numba compilation with a cache that survives a read-only install and never goes stale."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


@cache
def _cache_folder(package: Path) -> str | None:
    """Named after all of a package's source, since numba misses edits to callees in other files."""
    from platformdirs import user_cache_path

    source = b"".join(path.read_bytes() for path in sorted(package.glob("*.py")))
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("traffic-opt"))
    folder = root / f"{package.name}-{hashlib.sha256(source).hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)


def compiled(*, cached: bool = False, **options: Any) -> Callable[[FunctionT], FunctionT]:
    """`numba.njit` without the GIL. Set `cached` on the functions that Python calls."""
    import numba

    def decorate(function: FunctionT) -> FunctionT:
        folder = _cache_folder(Path(function.__code__.co_filename).parent) if cached else None
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder or ""
        try:
            return cast(FunctionT, numba.njit(nogil=True, cache=folder is not None, **options)(function))
        finally:
            numba.config.CACHE_DIR = usual

    return decorate
