"""What the site's other logs hold of the spots that its rules count over a week or a flight."""

import datetime as dt
from collections.abc import Mapping

from traffic_opt.model.basics import Frozen

ON_RECORD = "on record"
"""The `format` of a log that was put together from the delivery records."""


class Elsewhere(Frozen):
    """One rule's sums over the other logs of its period, in spots or in ticks."""

    total: int = 0
    parts: Mapping[str, int] = {}
    """By daypart or day of the week. A quota has one part, with no name."""
    logs_to_come: int = 0
    """Later logs that have such spots, and are not decided yet."""
    could_enter: Mapping[str, int] = {}
    could_leave: Mapping[str, int] = {}
    """What those logs could still move into each part, and out of it."""
    posted_in_part: tuple[dt.date, ...] = ()
    """Dates of this channel that are known only from these spots' post logs."""


class OtherDays(Frozen):
    """Sums, so that its size does not grow over a flight. The log's own day is never among them."""

    known: tuple[dt.date, ...] = ()
    """The dates for which this channel has a whole log or as-run log."""
    without_programs: tuple[dt.date, ...] = ()
    """The dates that are known only from an as-run log, which does not say what the breaks were in."""
    sums: Mapping[str, Elsewhere] = {}
