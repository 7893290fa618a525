"""Small invented logs for tests, and short ways to run the pipeline on them."""

from pathlib import Path
from types import SimpleNamespace

import pytest

from traffic_opt import pipeline
from traffic_opt.api import Budget, Site, hookimpl
from traffic_opt.plugins.manager import Plugins
from traffic_opt.testing import brk, filler, fixed, log, spot  # noqa: F401

FIXTURES = Path(__file__).parents[1] / "fixtures"
SHARED = Path(__file__).parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the outside data in ../shared is absent")


def plugin(**hooks):
    """A plugin made of these functions, each named after its hook."""
    return SimpleNamespace(**{name: hookimpl(function) for name, function in hooks.items()})


def plugins(extra=None, **site):
    """Small logs are meant to let spots roam, so the defaults for silent orders are off unless named."""
    off = {name: {"enabled": False} for name in ("silent_orders", "repeats")}
    return Plugins(Site(**site | {"plugins": off | site.get("plugins", {})}), extra)


def optimized(day, extra=None, *, repair=False, work=100_000, seed=0, **site):
    return pipeline.optimize(day, plugins(extra, **site), Budget(work=work, seed=seed), repair=repair)


def broken_rules(day, extra=None, **site):
    """The pre-check's findings as (rule, item ids...)."""
    return [(found.rule, *sorted(found.items)) for found in pipeline.check(day, plugins(extra, **site))]
