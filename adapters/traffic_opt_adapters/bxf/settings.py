"""The `[plugins.bxf]` table."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, ValidatorFunctionWrapHandler, WrapValidator

from traffic_opt.api import Frozen

FORMAT = "bxf"

# Columns that the reader gives breaks and items, for the format's own constraints and for a site's rules.
AVAIL, MIXED = "bxf_avail", "bxf_mixed_avails"
STAYS, MUST_AIR, ENDS_ON_CUE = "bxf_stays", "bxf_must_air", "bxf_ends_on_cue"


def _field_path(given: object, check: ValidatorFunctionWrapHandler) -> object:
    try:
        return check(given)
    except ValueError:
        raise ValueError(f"{given!r:.60} is not the path of a field, like Content/Genre") from None


FieldPath = Annotated[str, Field(pattern=r"^(([\w.-]+/)*@?[\w.-]+)$"), WrapValidator(_field_path)]
Patterns = Annotated[tuple[str, ...], BeforeValidator(lambda one: [one] if isinstance(one, str) else one)]
Recognizer = Mapping[FieldPath, Patterns]


class Settings(Frozen):
    """How to read this site's BXF. A field is the end of a path in an event, such as Content/Genre."""

    fixed: Recognizer = Field(default_factory=dict)
    """List, by field, the values that mark an item that never moves. * and ? are wildcards."""
    commercial: Recognizer = Field(default_factory=dict)
    """List, by field, the values that mark a paid spot."""
    filler: Recognizer = Field(default_factory=dict)
    """List, by field, the values that mark an unpaid item that may move."""
    program: Recognizer = Field(default_factory=dict)
    """List, by field, the values that mark a program segment."""
    fields: Mapping[str, FieldPath] = Field(default_factory=dict)
    """Name more fields to read. A name such as category or contract replaces the usual field."""
    frame_rate: Literal[24, 25, 30, 50, 60] | None = None
    """A second of time code has this many frames (write 30 for 29.97). By default the rate is taken from the
    file."""
    drop_frame: bool | None = None
    """Time codes skip frame numbers. By default the reader picks whichever choice makes the events meet."""
    schedule_type: Literal["Primary", "Alternate"] = "Primary"
    """Schedules of this type are read as logs. An Alternate schedule airs only if it is invoked."""
