"""What the writer asks of a text file or a workbook."""

import re
from dataclasses import dataclass, field

from traffic_opt.api import DAY, HOUR, SECOND, Ticks, format_clock
from traffic_opt.tables import Cell

_TIME = re.compile(r"(\d\d?):\d\d(?::\d\d(?:[.,]\d+)?)?(?:( ?)([ap])(\.?m\.?)?)?\s*$", re.IGNORECASE)


@dataclass
class NewRow:
    """A row made from the file's own. Rows are named by their lines, and columns by their indexes."""

    origin: int
    copied: dict[int, int] = field(default_factory=dict)
    """The line that a column's cell comes from instead."""
    values: dict[int, Cell] = field(default_factory=dict)
    later: dict[int, float] = field(default_factory=dict)
    """Days to add to a workbook's time, which so keeps its date and its format."""


Plan = dict[int, list[NewRow]]
"""The rows that take the place of a line. Other lines stay."""


def time_like(old: str, clock: Ticks) -> str:
    """A time in the manner of another cell, with that cell's date if it has one."""
    if frames := re.search(r"(?<=\d:\d\d:\d\d)[:;]00$", old):
        return time_like(old[: frames.start()], clock) + frames[0]
    fraction = f"{clock % SECOND / SECOND:.6f}".rstrip("0")[1:] if clock % SECOND else ""
    text = format_clock(clock) + fraction
    if not (match := _TIME.search(old)):
        return text.replace(":", "") if old.isdecimal() else text
    date = old[: match.start()]
    if "1900" in date:  # Excel's way of saying "past 24:00", which the hour must not say again
        date, clock = (date, clock - DAY) if clock >= DAY else ("", clock)
    hour, half = clock // HOUR, ""
    if match[3] and clock < DAY:
        letter = "ap"[hour >= 12]
        hour, half = hour % 12 or 12, match[2] + (letter.upper() if match[3].isupper() else letter)
        half += match[4] or ""
    padded = match[1].startswith("0") or (not match[3] and len(match[1]) == 2)
    return f"{date}{hour:0{1 + padded}}{text[2:]}{half}"
