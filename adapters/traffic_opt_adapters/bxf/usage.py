"""When copy may not air, by its UsagePolicy."""

import datetime as dt
from collections.abc import Iterator, Sequence
from zoneinfo import ZoneInfo

from traffic_opt.api import DAY, Blackout, BroadcastDay, Finding, Item, Spot, Ticks
from traffic_opt_adapters.bxf.document import Element, child, text_of
from traffic_opt_adapters.bxf.events import Event

_PERIODS = (
    (None, "EmbargoDate", "is under embargo until {1}"),
    ("ExpirationDate", None, "is valid only until {0}"),
    ("PurgeDate", None, "is purged at {0}"),
    ("HiatusDateRange/HiatusStartDate", "HiatusDateRange/HiatusEndDate", "is on hiatus from {0}"),
)


def _elapsed(text: str, day: BroadcastDay) -> Ticks | None:
    """A time with no zone is the site's."""
    if not text:
        return None
    try:
        moment = dt.datetime.fromisoformat(text.replace("T24:00:00", "T23:59:59"))
    except ValueError:
        raise ValueError(f"{text!r:.40} is not a time like 2026-08-11T23:59:59") from None
    if not 1900 < moment.year < 3000:  # 0001 and 9999 are how systems say "no limit"
        return None
    return day.elapsed_at(moment if moment.tzinfo else moment.replace(tzinfo=ZoneInfo(day.time_zone)))


def _periods(policy: Element, spot: Spot, day: BroadcastDay) -> Iterator[Blackout]:
    for *paths, words in _PERIODS:
        texts = [text_of(child(policy, *path.split("/"))) if path else "" for path in paths]
        start, end = (_elapsed(text, day) for text in texts)
        if (start if paths[0] else end) is not None:
            reason = words.format(*(text[:16].replace("T", " ") for text in texts))
            yield Blackout(**spot.own_copy.model_dump(), start=start, end=end, reason=reason)


def read_blackouts(
    events: Sequence[Event], items: Sequence[Item], day: BroadcastDay, findings: list[Finding]
) -> list[Blackout]:
    """Those near the schedule. A policy is the copy's, so it holds for every spot with that copy."""
    found: dict[Blackout, None] = {}
    for event, spot in zip(events, items, strict=True):
        if isinstance(spot, Spot) and (policies := event.all("Content", "UsagePolicy")):
            try:
                found |= dict.fromkeys(_periods(policies[0], spot, day))
            except ValueError as error:
                message = f"The UsagePolicy of {spot.own_copy} cannot be read: {error}."
                remedy = "Correct the copy's dates in the traffic system."
                findings.append(Finding(rule="copy", message=message, remedy=remedy, items=(spot.id,)))
    first, last = (events[0].start - DAY, events[-1].end + DAY) if events else (0, 0)
    return [one for one in found if (one.start or first) < last and (one.end is None or one.end > first)]
