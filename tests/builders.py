"""Small invented logs for tests. Times are clock text and lengths are seconds."""

import datetime as dt
from pathlib import Path
from types import SimpleNamespace

import pytest

from traffic_opt import pipeline
from traffic_opt.api import (
    SECOND,
    Break,
    BroadcastDay,
    Budget,
    Deal,
    Filler,
    FixedItem,
    Log,
    Site,
    Spot,
    hookimpl,
    parse_clock,
)
from traffic_opt.plugins import Plugins

FIXTURES = Path(__file__).parents[1] / "fixtures"
SHARED = Path(__file__).parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the outside data in ../shared is absent")


def spot(id, length=30, **fields):
    """Unless told otherwise, a spot of deal D with an advertiser, a brand and a category of its own."""
    own = {"deal": "D", "advertiser": f"adv {id}", "brand": f"brand {id}", "category": f"cat {id}"}
    return Spot(id=id, length=round(length * SECOND), **own | fields)


def filler(id, length=30, **fields):
    return Filler(id=id, length=round(length * SECOND), **fields)


def fixed(id, length=10, **fields):
    return FixedItem(id=id, length=round(length * SECOND), **fields)


def brk(start, *items, length=None, audience=1000, **fields):
    """A break named after its start, as long as its items unless told otherwise."""
    size = sum(item.length for item in items) if length is None else round(length * SECOND)
    demos = audience if isinstance(audience, dict) else {"P18-49": audience}
    ids = [item.id for item in items]
    return Break(id=start, start=parse_clock(start), length=size, items=ids, audience=demos, **fields), items


def log(*breaks, bin=(), date=dt.date(2026, 8, 11), **fields):
    """Deal D pays $10 a thousand P18-49, so 30 seconds before 1,000 viewers are worth $10."""
    items = [item for _, held in breaks for item in held] + list(bin)
    defaults = {
        "channel": "TEST",
        "day": BroadcastDay(date=date),
        "deals": [Deal(id="D", demo="P18-49", cpm=10)],
    }
    return Log(
        breaks=[one for one, _ in breaks],
        spots=[item for item in items if isinstance(item, Spot)],
        fillers=[item for item in items if isinstance(item, Filler)],
        fixed_items=[item for item in items if isinstance(item, FixedItem)],
        **defaults | fields,
    )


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
