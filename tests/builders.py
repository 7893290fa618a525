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
    return Plugins(Site(**site), extra)


def optimized(day, extra=None, *, repair=False, work=100_000, seed=0, **site):
    return pipeline.optimize(day, plugins(extra, **site), Budget(work=work, seed=seed), repair=repair)


def broken_rules(day, extra=None, **site):
    """The pre-check's findings as (rule, item ids...)."""
    return [(found.rule, *sorted(found.items)) for found in pipeline.check(day, plugins(extra, **site))]
