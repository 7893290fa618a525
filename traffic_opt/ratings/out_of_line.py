"""Finds the days of a ratings file that are on another scale than the rest, as a file in thousands is.

Each file's day has a level in each demo: how far its hours lie above or below the same hours of other days.
The level is a median over the hours, so that one big telecast does not move it. Figures are powers of ten.
"""

import datetime as dt
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np
import pandas as pd

from traffic_opt.base.clock import HOUR
from traffic_opt.base.text import count
from traffic_opt.settings.site import Site

WHOLE_DAY_LIMIT = math.log10(50)
PART_DAY_LIMIT = math.log10(200)
"""A file may hold nothing but a championship game."""
WHOLE_DAY_HOURS = 12
SCALES_APART = 1.0
"""Levels with such a gap between them are on different scales."""
USUAL_AUDIENCE = math.log10(30_000)
"""Any audience from a thousand to a million is nearer to this than its thousandfold or its thousandth."""
_DAY = ["demo", "file", "date"]
_PERIOD = ["demo", "date", "start", "end"]


@dataclass(frozen=True)
class HeldBack:
    """The part of a file that is not used."""

    file: str
    """Counted from the site's folder."""
    dates: tuple[dt.date, ...]
    demos: tuple[str, ...]
    """Empty if it is every demo of the file."""
    factor: float
    """Its audiences over the usual ones."""

    @property
    def message(self) -> str:
        first, last = self.dates[0], self.dates[-1]
        days = str(first) if first == last else f"{count(len(self.dates), 'day')} from {first} to {last}"
        demos = f"{', '.join(self.demos)} " if self.demos else ""
        times = float(f"{max(self.factor, 1 / self.factor):.1g}")
        return (
            f"{self.file}: the {demos}ratings for {days} are about {times:,.0f} times "
            f"{'higher' if self.factor > 1 else 'lower'} than the others, and are held back"
        )

    @property
    def remedy(self) -> str:
        return (
            "See whether this file or the others are in thousands, and correct them. "
            f'If all are right, add "{Path(self.file).name}" to `accept` under [ratings].'
        )


def _hours(table: pd.DataFrame) -> pd.DataFrame:
    """Zeros are left out. They are the same on every scale."""
    watched = table[table["value"] > 0]
    hours = watched[_DAY].assign(hour=watched["start"] // HOUR, size=np.log10(watched["value"]))
    return hours.groupby([*_DAY, "hour"], as_index=False, sort=False)[["size"]].mean()


def _days(hours: pd.DataFrame) -> pd.DataFrame:
    """One demo's days, by file and date. Levels and the usual shape of a day are fitted in turn."""
    day = hours.groupby(["file", "date"]).ngroup()
    level = hours["size"].groupby(day).transform("median")
    for _ in range(2):
        shape = (hours["size"] - level).groupby(hours["hour"]).transform("median")
        level = (hours["size"] - shape).groupby(day).transform("median")
    days = hours.assign(level=level).groupby(_DAY, as_index=False)
    return days.agg(level=("level", "first"), hours=("hour", "size"), largest=("largest", "first"))


def _usual_level(days: pd.DataFrame) -> float:
    """That of the scale which most files have, however long each is. A tie goes to the earliest."""
    levels = np.sort(days["level"].to_numpy())
    scale = pd.Series(np.searchsorted(levels[:-1][np.diff(levels) > SCALES_APART], days["level"]), days.index)

    def commonest(scales: pd.Series) -> int:
        return int(Counter(scales).most_common(1)[0][0])

    votes = scale.groupby(days["file"]).agg(commonest)
    chosen = commonest(votes)
    if chosen != (first := votes.iloc[0]) == commonest(scale):
        # A long history against a few short files after it. Either may be wrong, so the likelier size wins.
        chosen = min(
            first, chosen, key=lambda one: abs(days["largest"][scale == one].median() - USUAL_AUDIENCE)
        )
    return float(days["level"][scale == chosen].median())


def _odd_days(table: pd.DataFrame) -> pd.DataFrame:
    hours = _hours(table)
    sizes = hours.groupby(_DAY, sort=False)["size"].median()
    by_demo = sizes.groupby("demo")
    spread = by_demo.max() - by_demo.min()
    hours = hours.join(sizes.groupby(["file", "date"]).max().rename("largest"), on=["file", "date"])
    odd = []
    for demo in spread.index[spread > SCALES_APART]:
        days = _days(hours[hours["demo"] == demo])
        days["off"] = days["level"] - _usual_level(days)
        limit = np.where(days["hours"] >= WHOLE_DAY_HOURS, WHOLE_DAY_LIMIT, PART_DAY_LIMIT)
        odd.append(days[days["off"].abs() > limit])
    return pd.concat(odd) if odd else pd.DataFrame(columns=[*_DAY, "off"])


def _name(path: Path, site: Site) -> str:
    return (path.relative_to(site.folder) if path.is_relative_to(site.folder) else path).as_posix()


def _is_accepted(path: Path, site: Site) -> bool:
    names = path.name.casefold(), _name(path, site).casefold()
    wanted = (pattern.casefold().replace("\\", "/") for pattern in site.ratings.accept)
    return any(name == pattern or fnmatchcase(name, pattern) for pattern in wanted for name in names)


def hold_back(
    table: pd.DataFrame, paths: Sequence[Path], site: Site
) -> tuple[pd.DataFrame, tuple[HeldBack, ...]]:
    """The rows that may be used, and what is held back. A row's `file` is the number of its path."""
    odd = _odd_days(table)
    odd = odd[~odd["file"].isin([n for n in odd["file"].unique() if _is_accepted(paths[n], site)])]
    if odd.empty:
        return table, ()
    off = table[_DAY].merge(odd, how="left", on=_DAY)["off"].to_numpy()
    kept, held = table[np.isnan(off)], table.assign(off=off).dropna(subset=["off", "value"])
    # What a later file has put right would not be used anyway, and needs nobody's attention.
    restated = kept.dropna(subset="value").groupby(_PERIOD)["file"].max()
    held = held.join(restated.rename("restated_in"), on=_PERIOD)
    held = held[~(held["restated_in"] > held["file"])]
    found = []
    for number in sorted(held["file"].unique()):
        rows = held[held["file"] == number]
        demos = set(rows["demo"])
        found.append(
            HeldBack(
                file=_name(paths[number], site),
                dates=tuple(sorted(set(rows["date"].dt.date))),
                demos=() if demos == set(table["demo"][table["file"] == number]) else tuple(sorted(demos)),
                factor=10 ** rows["off"].quantile(0.5, interpolation="lower"),
            )
        )
    return kept, tuple(found)
