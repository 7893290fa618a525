"""SMPTE time codes: their frame rate, and the arithmetic of drop-frame logs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Self

from traffic_opt.api import DAY, MINUTE, SECOND, Ticks, format_clock

RATES = (30, 25, 24, 60, 50)
ROUNDING = SECOND // 100  # UTC times cannot spell a thirtieth of a second
_CODE = re.compile(r"(\d\d?):([0-5]\d):([0-5]\d)(?:([:;.,])([0-5]\d))?", re.ASCII)


class Code(NamedTuple):
    seconds: int
    frames: int
    mark: str

    @classmethod
    @lru_cache(maxsize=256)  # a day has few different lengths
    def parse(cls, text: str) -> Self:
        if not (match := _CODE.fullmatch(text)):
            raise ValueError(f"{text!r:.40} is not a time code like 20:10:00:00")
        return cls(
            int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3]), int(match[5] or 0), match[4] or ":"
        )


@dataclass(frozen=True)
class Timebase:
    """Times are what the time code reads. Lengths count frames, so a 30-second spot is always 30 s."""

    rate: int
    drop_times: bool = False
    drop_lengths: bool = False

    @property
    def frame(self) -> Ticks:
        return SECOND // self.rate

    @property
    def _dropped(self) -> Ticks:
        """What drop-frame code skips at the top of nine minutes in ten."""
        return SECOND // 15 if self.drop_times else 0

    def reading(self, code: Code) -> Ticks:
        return code.seconds * SECOND + code.frames * self.frame

    def skips(self, time: Ticks) -> bool:
        return time % MINUTE < self._dropped and time // MINUTE % 10 != 0

    def _count(self, time: Ticks) -> Ticks:
        minutes = time // MINUTE
        return time - self._dropped * (minutes - minutes // 10)

    def after(self, time: Ticks, length: Ticks) -> Ticks:
        tens, rest = divmod(self._count(time) + length, 10 * MINUTE - 9 * self._dropped)
        minutes = max(0, (rest - self._dropped) // (MINUTE - self._dropped))
        return tens * 10 * MINUTE + rest + minutes * self._dropped

    def between(self, start: Ticks, end: Ticks) -> Ticks:
        return self._count(end) - self._count(start)

    def length(self, code: Code) -> Ticks:
        # 00:01:00;00 is no drop-frame code, but everyone writes it for a minute.
        reading = self.reading(code)
        return self._count(reading) if self.drop_lengths and not self.skips(reading) else reading

    def format(self, time: Ticks, mark: str) -> str:
        return f"{format_clock(time)}{mark}{time % SECOND // self.frame:02}"

    def format_length(self, length: Ticks, mark: str) -> str:
        plain = not self.drop_lengths or self.skips(length)
        return self.format(length if plain else self.after(0, length), mark)


class Timing(NamedTuple):
    """An event's times as evidence of the timebase. A UTC start is in ticks."""

    start: Code | Ticks
    duration: Code | None
    end: Code | None


def _fit(base: Timebase, events: Sequence[Timing]) -> tuple[int, int]:
    """How many events meet the next, and how few lengths they have: a wrong rate splits one length in two."""
    starts = [base.reading(start) if isinstance(start, Code) else start for start, _, _ in events]
    meetings = sum(
        (base.after(start, base.length(event.duration)) - following + ROUNDING) % DAY < 2 * ROUNDING
        for start, event, following in zip(starts, events, starts[1:], strict=False)
        if event.duration
    )
    lengths = {
        base.between(start, base.reading(event.end)) % base.between(0, DAY)
        for start, event in zip(starts, events, strict=True)
        if event.end
    }
    return meetings - sum(map(base.skips, starts)), -len(lengths)


def best_timebases(events: Sequence[Timing], rates: Sequence[int], drop_frame: bool | None) -> list[Timebase]:
    """The timebases that fit the events best, the likeliest first."""
    marks = {event.start.mark for event in events if isinstance(event.start, Code)}
    plain = [Timebase(rate) for rate in rates]
    drop = [Timebase(rate, True, lengths) for rate in rates if rate % 30 == 0 for lengths in (True, False)]
    if not (marks and drop) or drop_frame is False:
        candidates = plain
    elif drop_frame:
        candidates = drop
    else:
        candidates = drop + plain if marks & {";", ","} else plain + drop
    fits = {base: _fit(base, events) for base in candidates}
    return [base for base in candidates if fits[base] == max(fits.values())]
