"""Remembers each day's counts, since opening a quarter's logs takes seconds.

They are kept in memory, and in the user's cache folder. Any trouble there only means counting again.
"""

import datetime as dt
import hashlib
import json
from collections import OrderedDict
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from threading import Lock
from typing import Any

from traffic_opt.flights.counting import Count, CountedDay
from traffic_opt.flights.stating import HOOK, Stated
from traffic_opt.model.flight_rules import FairRotation, Quota
from traffic_opt.plugins.manager import DISTRIBUTION, Plugins
from traffic_opt.plugins.rules_folder import rule_files
from traffic_opt.ratings import cache_folder
from traffic_opt.settings.site import Site

MOST_IN_MEMORY = 1500
"""Days. A quarter of ten channels must fit, with the weeks around it."""
_in_memory: OrderedDict[str, CountedDay] = OrderedDict()
_lock = Lock()


def _encoded(day: CountedDay) -> bytes:
    counts = {
        key: vars(one) | {"stated": (vars(one.stated.rule), one.stated.deal), "deals": sorted(one.deals)}
        for key, one in day.counts.items()
    }
    fields = vars(day) | {"date": day.date.isoformat(), "counts": counts, "awaited": sorted(day.awaited)}
    return json.dumps(fields, default=list).encode()


def _count(fields: dict[str, Any]) -> Count:
    terms, deal = fields.pop("stated")
    stated = Stated(FairRotation(**terms) if "across" in terms else Quota(**terms), deal)
    return Count(stated, frozenset(fields.pop("deals")), **fields)


def _decoded(data: bytes) -> CountedDay:
    fields = json.loads(data)
    counts = {key: _count(one) for key, one in fields.pop("counts").items()}
    date, awaited = dt.date.fromisoformat(fields.pop("date")), frozenset(fields.pop("awaited"))
    return CountedDay(date=date, counts=counts, awaited=awaited, **fields)


@cache
def _release() -> object:
    return version(DISTRIBUTION), Path(__file__).stat().st_mtime_ns


def rule_stamps(site: Site) -> tuple[tuple[str, int, int], ...]:
    """Of every file in the rules folder, since a rule may read a table that lies beside it."""
    scripts = rule_files(site)
    files = sorted(path for path in (scripts[0].parent.iterdir() if scripts else ()) if path.is_file())
    return tuple((path.name, path.stat().st_mtime_ns, path.stat().st_size) for path in files)


class KeptCounts:
    """For one site's rules, as they are now."""

    def __init__(self, plugins: Plugins) -> None:
        site, stamps = plugins.site, rule_stamps(plugins.site)
        stating = [plugins.found[name] for name in plugins.implementing(HOOK)]
        settings = [(one.name, one.settings) for one in stating]
        place = site.folder.absolute(), site.database
        self._rules = ascii((_release(), place, site.rules, site.dayparts, site.day_start, settings, stamps))
        # An installed package may be replaced without a trace here.
        own = {path.stem for path in rule_files(site)}
        self._is_on_disk = all(one.origin == DISTRIBUTION or one.name in own for one in stating)

    def _from_disk(self, name: str, count: Callable[[], CountedDay]) -> CountedDay:
        entry = cache_folder.folder().with_name("counts") / f"{name}.json"
        with suppress(OSError, ValueError, TypeError, LookupError, AttributeError):
            counted = _decoded(entry.read_bytes())
            entry.touch()
            return counted
        counted = count()
        cache_folder.keep(entry, _encoded(counted))
        return counted

    def get(self, state: object, count: Callable[[], CountedDay]) -> CountedDay:
        """`state` names the day, and changes whenever its records do."""
        name = hashlib.sha256(f"{self._rules}{state!a}".encode()).hexdigest()
        with _lock:
            counted = _in_memory.pop(name, None)
        counted = counted or (self._from_disk(name, count) if self._is_on_disk else count())
        with _lock:
            _in_memory[name] = counted
            if len(_in_memory) > MOST_IN_MEMORY:
                _in_memory.popitem(last=False)
        return counted
