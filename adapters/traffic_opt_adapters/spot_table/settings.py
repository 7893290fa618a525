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
    """Give, by field, the heading or the number of its column. Write "" if the table has no such column."""
    as_run_columns: Mapping[str, PositiveInt | str] | None = None
    """Give the columns of post logs and as-run tables, if they differ from `columns`."""
    fixed_width: Preset | None = None
    """Fixed-width logs have this layout. The presets come from second-hand descriptions, so check them
    against your files."""
    offsets: Mapping[str, Span] = Field(default_factory=dict)
    """Give, by field, its offset from 0 and its width in a fixed-width log. These add to the preset's
    fields."""
    as_run_offsets: Mapping[str, Span] = Field(default_factory=dict)
    """Give the offsets of fixed-width as-run logs, if they differ from `offsets`."""
    length_digits: Literal["seconds", "MMSS"] | None = None
    """A fixed-width length such as 0130 is read this way. MMSS also reads HHMMSS."""
    date_in_name: str = ""
    """A file that holds no dates has a name that starts with this pattern, such as "%m%d%y". Names like
    20260811 and 2026-08-11 need no pattern."""
    fixed: Values = ()
    """These values of `kind` mark an item that never moves, as does any value that is in no list. * and ? are
    wildcards in all the lists."""
    commercial: Values = ("commercial", "spot", "com", "comm", "cm", "paid", "ad", "advert")
    """These values of `kind` mark a paid spot."""
    filler: Values = ("promo", "psa", "filler", "fill", "pr", "trailer")
    """These values of `kind` mark an unpaid item that may move."""
    program: Values = ("program", "programme", "segment", "pgm", "show")
    """These values of `kind` mark a program segment."""
    aired: Values = _AIRED
    """These values of `status` mark a spot that aired. A value in neither list also counts as aired, with a
    warning."""
    not_aired: Values = _NOT_AIRED
    """These values of `status` mark a spot that did not air."""
    slot_columns: Values = ("rating", "rtg", "tvr", "impressions", "audience", "daypart", "day", "weekday")
    """The columns with these headings describe the time slot, so they stay in place when a spot moves."""
    dates: Literal["broadcast", "calendar"] | None = None
    """The date beside a time after midnight is of this kind. By default the order of the rows decides."""
    channel: str = ""
    """Name the channel of a table that has no column for it."""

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
