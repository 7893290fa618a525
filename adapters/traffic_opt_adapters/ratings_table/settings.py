"""Column maps, for the layouts that are not recognised by themselves."""

from collections.abc import Mapping
from typing import Literal

from pydantic import Field, field_validator

from traffic_opt.api import HOUR, ClockSetting, Frozen

Unit = Literal["rating", "impressions", "thousands"]


class Columns(Frozen):
    """The heading of each column. One that is not given is looked for under its usual names."""

    date: str | None = None
    """Dates."""
    start: str | None = None
    """Times, or ranges of times."""
    end: str | None = None
    """Times, or ranges whose ends count."""
    length: str | None = None
    """How long each row lasts."""
    station: str | None = None
    """Names of stations or channels."""
    market: str | None = None
    """Names of markets."""
    stream: str | None = None
    """Such as Live or C3."""
    program: str | None = None
    """Program titles."""
    demo: str | None = None
    """Names of demos, in a long layout."""
    rating: str | None = None
    """Values in percent."""
    impressions: str | None = None
    """Values in viewers."""
    universe: str | None = None
    """People or homes in the demo."""


class Layout(Frozen):
    """One kind of file. It applies to the sheets that have the headings in `columns`."""

    files: str | None = None
    """Only the files whose names match, such as `minutes-*.xlsx`."""
    sheet: str | None = None
    """Only this sheet of a workbook."""
    columns: Columns = Field(default_factory=Columns)
    demos: Mapping[str, str] = {}
    """The demo for each heading of a column of values, or for each name in the demo column."""
    stations: Mapping[str, str] = {}
    """The station for each heading of a column of values, or for each name in the station column."""
    station: str = ""
    """The station, if the file names none."""
    market: str = ""
    """Likewise the market."""
    stream: str = ""
    """Likewise the stream."""
    demo: str = ""
    """Likewise the demo."""
    unit: Unit | None = None
    """What the values are, if the headings do not say. A rating is in percent."""
    day_start: ClockSetting | None = None
    """When the file's dates turn: "00:00" for calendar dates."""
    minutes: int | None = Field(None, ge=1, le=1440)
    """How long each row lasts, if the file gives only starts."""
    earliest_time: ClockSetting | None = None
    """For times that lack am and pm: they all lie in the twelve hours from this time."""
    date_order: Literal["day-first", "month-first"] | None = None
    """In place of the site's."""
    missing: tuple[str, ...] = ()
    """More texts that stand for a missing value."""
    totals: tuple[str, ...] = ()
    """The words that rows of totals or averages start with. Such rows are skipped without a warning."""

    @field_validator("day_start")
    @classmethod
    def _in_the_morning(cls, start: int | None) -> int | None:
        if start is not None and start > 12 * HOUR:
            raise ValueError('must be "12:00" or earlier')
        return start


class Settings(Frozen):
    layouts: tuple[Layout, ...] = ()
    """Tried in order, before the layouts that need no settings."""
