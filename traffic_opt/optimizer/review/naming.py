"""Items and breaks as staff know them, since an id may be a UUID."""

from collections.abc import Iterable

from traffic_opt.base.clock import DAY, MINUTE, parse_clock
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.model import Break, Log, Spot
from traffic_opt.optimizer import what_if
from traffic_opt.optimizer.review.revision import NotDone


def spot_named(log: Log, name: str) -> Spot:
    try:
        return what_if.find_spot(log, name)
    except TrafficOptError as error:
        raise NotDone(str(error)) from None


def break_named(log: Log, name: str) -> Break:
    """By its id, or by the minute in which it starts. A slip must not choose another break."""
    try:
        brk = what_if.find_break(log, name)
    except TrafficOptError as error:
        raise NotDone(str(error)) from None
    if name != brk.id and (log.day.clock(brk.start) - parse_clock(name)) % DAY >= MINUTE:
        raise NotDone(f"No break starts at {name}. The nearest is at {log.day.label(brk.start)}.")
    return brk


def trades_named(numbers: Iterable[int]) -> str:
    *first, last = map(str, sorted(numbers))
    return f"trades {', '.join(first)} and {last}" if first else f"trade {last}"


def removal_named(numbers: set[int]) -> str:
    """A sentence to follow another, if a step has taken out any trade."""
    return f" That removes {trades_named(numbers)}." if numbers else ""
