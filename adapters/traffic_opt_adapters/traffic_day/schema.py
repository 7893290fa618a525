"""The keys of a traffic-day/1 document. Unknown keys are kept, as the site's own columns."""

import datetime as dt
from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from traffic_opt.api import ClockSetting, Link, Policy, Separation
from traffic_opt.tables import parse_priority

T = TypeVar("T")
# Only the first fault is shown, and collecting millions would fill the memory.
Many = Annotated[list[T], Field(fail_fast=True)]
Seconds = Annotated[float, Field(ge=0, le=86400)]
Figure = Annotated[float, Field(ge=0, le=1e10)]
Universe = Annotated[float, Field(ge=1, le=1e10)]
Id = Annotated[str, Field(min_length=1)]
# Exporters write null for a name that they lack.
Label = Annotated[str, BeforeValidator(lambda text: "" if text is None else text)]
Priority = Annotated[int | None, BeforeValidator(lambda v: None if v in (None, "") else parse_priority(v))]
Position = Annotated[int, Field(ge=-62, le=62)]
Positions = Literal["first", "last"] | Many[Position] | None


class Entry(BaseModel):
    model_config = ConfigDict(
        extra="allow", coerce_numbers_to_str=True, allow_inf_nan=False, defer_build=True
    )

    def own_columns(self) -> dict[str, str]:
        return {
            key: str(v) for key, v in (self.model_extra or {}).items() if isinstance(v, str | int | float)
        }


class BreakEntry(Entry):
    id: Id
    start: ClockSetting
    length: Seconds
    program: Label = ""
    audience: dict[str, Figure | None] = {}
    audience_by_position: dict[str, Many[Figure]] = {}
    audience_by_minute: dict[str, Many[Figure]] = {}
    spots: Many[Id]


class ProgramEntry(Entry):
    name: Id


class DealEntry(Entry):
    id: Id
    demo: str = ""
    cpm: Figure = 0
    cpp: Figure = 0
    universe: Universe | None = None
    weight: Figure = 1
    guaranteed: bool = True


class ItemEntry(Entry):
    id: Id
    length: Seconds
    title: Label = ""


class SpotEntry(ItemEntry):
    deal: str | None = None
    advertiser: str = ""
    brand: str = ""
    category: str = ""
    copy_code: Label = ""
    house_number: Label = ""
    window: tuple[ClockSetting, ClockSetting] | None = None
    programs: Many[str] = []
    position: Positions = None
    position_by_break: dict[str, Positions] = {}
    no_rival_adjacent: bool = False
    locked: bool = False
    rate: Figure = 0
    priority: Priority = None


class Day(Entry):
    format: Literal["traffic-day/1"]
    channel: str = ""
    date: dt.date
    timed: bool = False
    policy: Policy = Field(default_factory=Policy)
    breaks: Many[BreakEntry]
    programs: Many[ProgramEntry] = []
    universes: dict[str, Universe] = {}
    deals: Many[DealEntry] = []
    spots: Many[SpotEntry]
    fillers: Many[ItemEntry] = []
    fixed_items: Many[ItemEntry] = []
    links: Many[Link] = []
    separations: Many[Separation] = []
