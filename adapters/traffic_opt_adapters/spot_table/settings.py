"""The `[plugins.spot_table]` table."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PositiveInt, field_validator

from traffic_opt.api import Frozen, did_you_mean
from traffic_opt_adapters.spot_table.headings import FIELDS

FORMAT = "spot-table"

Values = Annotated[tuple[str, ...], BeforeValidator(lambda one: [one] if isinstance(one, str) else one)]
Span = tuple[Annotated[int, Field(ge=0, le=10_000)], Annotated[int, Field(ge=1, le=10_000)]]
"""An offset from 0, and a width."""
Preset = Literal["wideorbit", "counterpoint", "radiotraffic", "natural-log", "visual-traffic"]

_AIRED = (
    "aired", "aired *", "as*run", "yes", "y", "true", "1", "x", "ok", "completed", "complete", "done",
    "played", "ran", "run", "cleared", "verified", "reconciled", "posted", "invoiced",
)  # fmt: skip
_NOT_AIRED = (
    "no", "n", "false", "0", "missed*", "*pre*empt*", "did not *", "dnr", "not aired", "not played",
    "not run", "no run", "unaired", "*not scheduled", "descheduled", "unscheduled", "unplaced", "cancel*",
    "deleted", "void*", "bumped", "displaced", "dropped", "skipped", "failed", "missing*",
)  # fmt: skip


class Settings(Frozen):
    """How to read this site's spot tables. In values, case is ignored, and * and ? are wildcards."""

    columns: Mapping[str, PositiveInt | str] = Field(default_factory=dict)
    """By field, the heading or the number of its column. "" says that the table has none."""
    as_run_columns: Mapping[str, PositiveInt | str] | None = None
    """Likewise for post logs and as-run tables, in place of `columns`, if their layout is another."""
    fixed_width: Preset | None = None
    """The layout of fixed-width logs. The presets are known at second hand."""
    offsets: Mapping[str, Span] = Field(default_factory=dict)
    """By field, its offset from 0 and its width in a fixed-width log. These add to the preset's."""
    as_run_offsets: Mapping[str, Span] = Field(default_factory=dict)
    """Likewise for fixed-width as-run logs, if their layout is another."""
    length_digits: Literal["seconds", "MMSS"] | None = None
    """What a fixed-width length such as 0130 means. MMSS also reads HHMMSS."""
    date_in_name: str = ""
    """How the name of a file with no dates starts, such as "%m%d%y". 20260811 and 2026-08-11 need none."""
    fixed: Values = ()
    """Values of `kind` that mark an item that never moves. So does any value that is not listed."""
    commercial: Values = ("commercial", "spot", "com", "comm", "cm", "paid", "ad", "advert")
    """Values of `kind` that mark a paid spot."""
    filler: Values = ("promo", "psa", "filler", "fill", "pr", "trailer")
    """Values of `kind` that mark an unpaid item that may move."""
    program: Values = ("program", "programme", "segment", "pgm", "show")
    """Values of `kind` that mark a program segment."""
    aired: Values = _AIRED
    """Values of `status` that mark a spot that aired. One in neither list counts too, with a warning."""
    not_aired: Values = _NOT_AIRED
    """Values of `status` that mark a spot that did not air."""
    slot_columns: Values = ("rating", "rtg", "tvr", "impressions", "audience", "daypart", "day", "weekday")
    """Headings of further columns that describe the time slot, and do not follow a spot."""
    dates: Literal["broadcast", "calendar"] | None = None
    """What the date means beside a time in the small hours. By default, what the order of rows shows."""
    channel: str = ""
    """The channel of a table that has no column for it."""

    @field_validator("columns", "as_run_columns", "offsets", "as_run_offsets")
    @classmethod
    def _known_fields(cls, columns: Mapping[str, Any] | None) -> Mapping[str, Any] | None:
        for name in columns or ():
            if name not in FIELDS:
                raise ValueError(f"there is no field {name!r:.40}.{did_you_mean(name, FIELDS)}")
        return columns

    def for_as_run(self) -> "Settings":
        own = self.as_run_columns
        return self if own is None else self.model_copy(update={"columns": own})
