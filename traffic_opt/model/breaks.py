"""A break and its audience."""

from collections.abc import Mapping

from pydantic import Field

from traffic_opt.base.clock import DAY, MINUTE, Ticks
from traffic_opt.model.basics import Amount, Demo, Frozen


class Break(Frozen):
    """A run of items between two program segments."""

    id: str = Field(min_length=1)
    start: Ticks
    """Elapsed time; `log.day.clock(start)` is the clock reading."""
    length: Ticks = Field(ge=0, le=DAY)
    program: str = ""
    items: tuple[str, ...] = ()
    audience: Mapping[Demo, Amount] = {}
    """Mean impressions. A demo that is absent is unknown, not zero."""
    audience_sd: Mapping[Demo, Amount] = {}
    """The standard deviation of a forecast audience."""
    audience_by_position: Mapping[Demo, tuple[Amount, ...]] = {}
    """Impressions of the first spot, the second and so on; the last figure holds for the rest."""
    audience_by_minute: Mapping[Demo, tuple[Amount, ...]] = {}
    """Impressions in each clock minute, from the one that the break starts in; the last figure holds on."""
    by_starting_minute: bool = False
    """A spot has the audience of the minute in which it starts, and not of all those that it airs in."""
    quarter_hour_audience: Mapping[Demo, Amount] = {}
    """Where the audience was forecast from ratings, the forecast of its quarter hours, programs and all."""
    extra: Mapping[str, str] = {}

    @property
    def end(self) -> Ticks:
        """When the break ends, in elapsed time like `start`."""
        return self.start + self.length

    def audience_factor(self, demo: Demo, position: int, offset: Ticks, length: Ticks) -> float:
        """A spot's audience over the break's mean. `position` counts spots from 1; `offset` is its start."""
        mean = self.audience.get(demo)
        if not mean:
            return 1.0
        if (minutes := self.audience_by_minute.get(demo)) and length:
            begin = self.start % MINUTE + offset
            if self.by_starting_minute:
                return minutes[min(begin // MINUTE, len(minutes) - 1)] / mean
            end = begin + length
            seen = sum(
                minutes[min(minute, len(minutes) - 1)]
                * (min(end, (minute + 1) * MINUTE) - max(begin, minute * MINUTE))
                for minute in range(begin // MINUTE, (end - 1) // MINUTE + 1)
            )
            return seen / length / mean
        if positions := self.audience_by_position.get(demo):
            return positions[min(position, len(positions)) - 1] / mean
        return 1.0
