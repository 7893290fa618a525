"""The `[plugins.spot_table]` table, and the headings that need none."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PositiveInt, field_validator

from traffic_opt.api import Frozen, did_you_mean

FORMAT = "spot-table"
STAMP = "traffic-opt id"

HEADINGS = {
    "channel": ("channel", "station", "network"),
    "date": ("date", "air date", "broadcast date", "log date"),
    "start": ("start", "start time", "time", "air time", "scheduled time"),
    "end": ("end", "end time"),
    "length": ("length", "duration", "len", "dur", "spot length", "seconds"),
    "kind": ("kind", "type", "spot type", "event type", "item type"),
    "id": ("id", "spot id", "event id", "unit id"),
    "break": ("break", "break id", "break number", "break no", "pod"),
    "position": ("position", "pos", "position in break", "pod position"),
    "break_size": ("spots in break",),
    "program": ("program", "programme", "program name", "show"),
    "title": ("title", "description", "copy title"),
    "house_number": ("house number", "house no", "house id", "house #", "material id"),
    "copy_code": ("copy code", "isci", "ad-id"),
    "advertiser": ("advertiser", "advertiser name", "client"),
    "brand": ("brand", "product"),
    "category": ("category", "product category", "product code"),
    "contract": ("contract", "contract number", "contract no", "order", "order number", "order #"),
    "line": ("line", "line number", "line no"),
    "rate": ("rate", "cost", "price"),
    "status": ("status", "aired"),
}
LOOSE_HEADINGS = {
    "channel": ("call letters", "call sign"),
    "date": ("sched date", "schedule date", "scheduled date"),
    "start": ("sched time", "schedule time", "log time"),
    "length": ("air length", "length (sec)", "spot len"),
    "break": ("break #", "brk", "brk #", "break num", "pod #", "pod id", "pod number", "pod no"),
    "position": ("break position", "pos in break", "spot position"),
    "program": (
        "program title",
        "programme title",
        "programme name",
        "show name",
        "show title",
        "pgm",
        "prog",
    ),
    "title": ("spot title", "commercial title"),
    "house_number": ("house", "cart", "cart #", "cart number"),
    "copy_code": ("isci code", "isci/ad-id", "ad-id/isci", "ad-id code"),
    "advertiser": ("client name", "adv"),
    "brand": ("brand name", "product name"),
    "category": ("conflict code", "product type", "competitive code"),
    "contract": ("contract #", "contract id", "order no", "order id"),
    "line": ("line #", "order line", "contract line"),
    "rate": ("spot rate", "unit rate", "gross rate", "spot cost"),
}
"""These give a field that nothing else gives, and stay open to rules as columns of the site's own."""

Values = Annotated[tuple[str, ...], BeforeValidator(lambda one: [one] if isinstance(one, str) else one)]


class Settings(Frozen):
    """How to read this site's spot tables. In values, case is ignored, and * and ? are wildcards."""

    columns: Mapping[str, PositiveInt | str] = Field(default_factory=dict)
    """By field, the heading or the number of its column. "" says that the table has none."""
    fixed: Values = ()
    """Values of `kind` that mark an item that never moves. So does any value that is not listed."""
    commercial: Values = ("commercial", "spot", "com", "comm", "cm", "paid", "ad", "advert")
    """Values of `kind` that mark a paid spot."""
    filler: Values = ("promo", "psa", "filler", "fill", "pr", "trailer")
    """Values of `kind` that mark an unpaid item that may move."""
    program: Values = ("program", "programme", "segment", "pgm", "show")
    """Values of `kind` that mark a program segment."""
    not_aired: Values = ("no", "n", "false", "missed", "pre*empt*", "did not air", "not aired", "no run")
    """Values of `status` that mark a spot that did not air."""
    slot_columns: Values = ("rating", "rtg", "tvr", "impressions", "audience", "daypart", "day", "weekday")
    """Headings of further columns that describe the time slot, and do not follow a spot."""
    dates: Literal["broadcast", "calendar"] | None = None
    """What the date means beside a time in the small hours. By default, what the order of rows shows."""
    channel: str = ""
    """The channel of a table that has no column for it."""

    @field_validator("columns")
    @classmethod
    def _known_fields(cls, columns: Mapping[str, int | str]) -> Mapping[str, int | str]:
        for name in columns:
            if name not in HEADINGS:
                raise ValueError(f"there is no field {name!r:.40}.{did_you_mean(name, HEADINGS)}")
        return columns
