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


def _load_without_the_compiler(dispatcher: Any) -> None:
    """numba imports its whole compiler, and SciPy, before it reads its cache. Numeric code needs neither.

    This leans on numba's private names, so where they are missing its own way stands.
    """
    from numba.core.runtime import rtsys

    store = getattr(dispatcher, "_cache", None)
    if store is None or not hasattr(store, "_load_overload"):
        return
    usual = store.load_overload

    def load(signature: Any, context: Any) -> Any:
        try:
            rtsys.initialize(context)
            return store._load_overload(signature, context)
        except Exception:
            return usual(signature, context)

    store.load_overload = load


def compiled(*, cached: bool = False, **options: Any) -> Callable[[FunctionT], FunctionT]:
    """`numba.njit` without the GIL. Set `cached` on the functions that Python calls."""
    import numba

    def decorate(function: FunctionT) -> FunctionT:
        folder = _cache_folder(Path(function.__code__.co_filename).parent) if cached else None
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder or ""
        try:
            dispatcher = numba.njit(nogil=True, cache=folder is not None, **options)(function)
        finally:
            numba.config.CACHE_DIR = usual
        if folder:
            _load_without_the_compiler(dispatcher)
        return cast(FunctionT, dispatcher)

    return decorate
