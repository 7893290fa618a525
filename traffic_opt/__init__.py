"""Optimizes a TV network's commercial log. Scripts start here, and plugins at `traffic_opt.api`."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from traffic_opt.pipeline.scripting import check_file, optimize_file

__all__ = ["check_file", "optimize_file"]


def _exported(name: str) -> object:
    """They are imported on first use, since every command, even `--help`, imports this package."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from traffic_opt.pipeline import scripting

    return getattr(scripting, name)


if not TYPE_CHECKING:  # or a type checker would accept any misspelt name
    __getattr__ = _exported
