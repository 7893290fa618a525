"""Column maps, for the layouts that are not recognised by themselves."""

from collections.abc import Mapping
from typing import Literal

from pydantic import Field, field_validator

from traffic_opt.api import HOUR, ClockSetting, Frozen

Unit = Literal["rating", "impressions", "thousands"]


class Columns(Frozen):
    """Give the heading of each column. A column that you leave out is looked for under its usual names."""

    date: str | None = None
    """This column holds dates."""
    start: str | None = None
    """This column holds start times, or ranges of times."""
    end: str | None = None
    """This column holds end times, or ranges whose ends are used."""
    length: str | None = None
    """This column says how long each row lasts."""
    station: str | None = None
    """This column names the station or channel."""
    market: str | None = None
    """This column names the market."""
    stream: str | None = None
    """This column names the stream, such as Live or C3."""
    program: str | None = None
    """This column holds program titles."""
    demo: str | None = None
    """This column names the demo, in a long layout."""
    rating: str | None = None
    """This column holds ratings in percent."""
    impressions: str | None = None
    """This column holds audiences as numbers of viewers."""
    universe: str | None = None
    """This column holds the people or homes in the demo."""


class Layout(Frozen):
    """One kind of file. It applies to the sheets that have the headings in `columns`."""

    files: str | None = None
    """Use this layout only for files whose names match, such as `minutes-*.xlsx`."""
    sheet: str | None = None
    """Use this layout only for this sheet of a workbook."""
    columns: Columns = Field(default_factory=Columns)
    demos: Mapping[str, str] = {}
    """Give the demo for each heading of a column of values, or for each name in the demo column."""
    stations: Mapping[str, str] = {}
    """Give the station for each heading of a column of values, or for each name in the station column."""
    station: str = ""
    """Name the station, if the file names none."""
    market: str = ""
    """Name the market, if the file names none."""
    stream: str = ""
    """Name the stream, if the file names none."""
    demo: str = ""
    """Name the demo, if the file names none."""
    unit: Unit | None = None
    """The values are in this unit, if the headings do not say. A rating is in percent."""
    day_start: ClockSetting | None = None
    """The file's dates change at this time. Write "00:00" for calendar dates."""
    minutes: int | None = Field(None, ge=1, le=1440)
    """Each row lasts this many minutes, if the file gives only start times."""
    earliest_time: ClockSetting | None = None
    """Times that lack am and pm lie in the twelve hours from this time. With "20:00", 11:30 means 23:30 and
    1:00 means 25:00. With "01:00", they stay as written."""
    date_order: Literal["day-first", "month-first"] | None = None
    """This layout's dates are read in this order, instead of the site's."""
    missing: tuple[str, ...] = ()
    """These texts also stand for a missing value."""
    totals: tuple[str, ...] = ()
    """Rows that start with these words are totals or averages, and are skipped without a warning."""

    @field_validator("day_start")
    @classmethod
    def _in_the_morning(cls, start: int | None) -> int | None:
        if start is not None and start > 12 * HOUR:
            raise ValueError('it must be "12:00" or earlier')
        return start


class Settings(Frozen):
    layouts: tuple[Layout, ...] = ()
    """Layouts are tried in order, before those that need no settings. One without `files` or `sheet` fits any
    sheet that has its `columns`."""
