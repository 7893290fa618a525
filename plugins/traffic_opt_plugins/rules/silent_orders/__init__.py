"""Where an order is silent, keeps what the scheduler did."""

from collections import Counter
from collections.abc import Iterator

from traffic_opt.api import Constraint, Finding, Log, OnlyIn, Site, hookimpl
from traffic_opt_plugins.rules.silent_orders import places
from traffic_opt_plugins.rules.silent_orders.assumptions import sentences
from traffic_opt_plugins.rules.silent_orders.ranges import Range, Ranges
from traffic_opt_plugins.rules.silent_orders.settings import Settings
from traffic_opt_plugins.rules.silent_orders.sponsorships import sponsorships

__all__ = ["Settings", "constraints", "precheck"]


@hookimpl
def precheck(log: Log, site: Site, settings: Settings) -> Iterator[Finding]:
    if log.states_all_terms:
        return
    ranges = Ranges(log, site, settings)
    cases = Counter(one.case for spot in log.spots for one in ranges.of(spot))
    if settings.keep_sponsorships:
        cases["sponsorship"] = sum(item in log.spot_by_id for _, items in sponsorships(log) for item in items)
    for sentence in sentences(cases, settings):
        yield Finding(kind="assumption", rule="silent_orders", message=sentence)


@hookimpl
def constraints(log: Log, site: Site, settings: Settings) -> Iterator[Constraint]:
    if log.states_all_terms:
        return
    ranges = Ranges(log, site, settings)
    alike: dict[Range, list[str]] = {}
    for spot in log.spots:
        for one in ranges.of(spot):
            alike.setdefault(one, []).append(spot.id)
    for one, spots in alike.items():
        if one.breaks is not None:
            yield OnlyIn(says=one.says, remedy=places.REMEDY, spots=spots, breaks=one.breaks)
    for brk, items in sponsorships(log) if settings.keep_sponsorships else ():
        yield from places.keep_sponsorship(log, brk, items)
    if settings.keep_locked_position:
        yield from places.keep_locked(log)
