"""When copy may not air, by its UsagePolicy."""

from collections.abc import Iterator, Sequence

from traffic_opt.api import DAY, Blackout, BroadcastDay, Copy, Finding, Item, Spot, Ticks
from traffic_opt_adapters.bxf.document import Element, child, text_of
from traffic_opt_adapters.bxf.events import Event
from traffic_opt_adapters.bxf.timeline import Timeline, parse_moment

_PERIODS = (
    (None, "EmbargoDate", "is under embargo until {1}"),
    ("ExpirationDate", None, "is valid only until {0}"),
    ("PurgeDate", None, "is purged at {0}"),
    ("HiatusDateRange/HiatusStartDate", "HiatusDateRange/HiatusEndDate", "is on hiatus from {0}"),
)


def _periods(policy: Element, copy: Copy, day: BroadcastDay) -> Iterator[Blackout]:
    for *paths, words in _PERIODS:
        texts = [text_of(child(policy, *path.split("/"))) if path else "" for path in paths]
        start, end = (parse_moment(text, day) for text in texts)
        if (start if paths[0] else end) is not None:
            reason = words.format(*(text[:16].replace("T", " ") for text in texts))
            yield Blackout(**copy.model_dump(), start=start, end=end, reason=reason)


def is_limited(event: Event, timeline: Timeline) -> bool:
    """Whether its copy may not air in some part of the log, or has dates that cannot be read."""
    try:
        periods = [
            one for policy in event.all("UsagePolicy") for one in _periods(policy, Copy(), timeline.day)
        ]
    except ValueError:
        return True
    return any(_touches(period, timeline.start, timeline.end) for period in periods)


def _touches(period: Blackout, first: Ticks, last: Ticks) -> bool:
    return (period.start is None or period.start < last) and (period.end is None or period.end > first)


def read_blackouts(
    events: Sequence[Event], items: Sequence[Item], day: BroadcastDay, findings: list[Finding]
) -> list[Blackout]:
    """Those near the schedule. A policy is the copy's, so it holds for every spot with that copy."""
    found: dict[Blackout, None] = {}
    for event, spot in zip(events, items, strict=True):
        if isinstance(spot, Spot):
            try:
                for policy in event.all("UsagePolicy"):
                    found |= dict.fromkeys(_periods(policy, spot.own_copy, day))
            except ValueError as error:
                message = f"The UsagePolicy of {spot.own_copy} cannot be read: {error}."
                remedy = "Correct the copy's dates in the traffic system."
                findings.append(Finding(rule="copy", message=message, remedy=remedy, items=(spot.id,)))
    first, last = (events[0].start - DAY, events[-1].end + DAY) if events else (0, 0)
    return [one for one in found if _touches(one, first, last)]
