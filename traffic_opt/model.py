"""A commercial log and its contracts, in the trade's words. Every object is frozen."""

import datetime as dt
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from traffic_opt.clock import DAY, MINUTE, BroadcastDay, Ticks

BIN = "(bin)"
"""The place of whatever is in no break."""

Lineup = Mapping[str, Sequence[str]]
"""Item ids in airing order, by break id, with the rest under `BIN`."""

Demo = str
"""An audience that deals are sold on, such as P18-49."""

LinkKind = Literal["piggyback", "sandwich", "bookend", "consecutive"]
NameField = Literal["advertiser", "brand", "category"]
Amount = Annotated[float, Field(ge=0, le=1e10, allow_inf_nan=False)]
Impressions = Annotated[float, Field(ge=0, le=1e13, allow_inf_nan=False)]


@lru_cache(maxsize=65536)
def name_key(name: str) -> str:
    """What names are compared by: "Coca-Cola" and "COCA-COLA " are one advertiser."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Frozen(BaseModel):
    """Base of the model's classes and of plugins' settings: immutable, with no unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return type(self)(**{name: getattr(self, name) for name in type(self).model_fields} | changes)


class Item(Frozen):
    """Anything that airs in a break."""

    id: str = Field(min_length=1)
    length: Ticks = Field(ge=0, le=DAY)
    title: str = ""
    house_number: str = ""
    hard_start: bool = False
    """Airs at a fixed clock time."""
    extra: Mapping[str, str] = {}
    """The site's own columns."""


class Filler(Item):
    """An unpaid item, such as a promo, that may trade places with spots where the site allows it."""


class FixedItem(Item):
    """An item that never moves, such as an ident."""


class Window(Frozen):
    """When a spot may air (or, if `excluded`, may not): its break starts in [start, end) on the clock."""

    start: Ticks = 0
    end: Ticks = DAY
    daily: bool = True
    """The times repeat each day, and may cross midnight. If not, they count from the log's first day."""
    weekdays: frozenset[int] = frozenset(range(7))
    """Of the broadcast day; Monday is 0."""
    first_date: dt.date | None = None
    last_date: dt.date | None = None
    excluded: bool = False

    def covers(self, clock: Ticks, date: dt.date) -> bool:
        if self.daily:
            inside = self.end - self.start >= DAY or (clock - self.start) % DAY < (
                (self.end - self.start) % DAY or DAY
            )
        else:
            inside = self.start <= clock < self.end
        in_flight = (self.first_date or date) <= date <= (self.last_date or date)
        return inside and in_flight and date.weekday() in self.weekdays


class Copy(Frozen):
    """A commercial, as a log names it. Some formats have only the code, and some only the house number."""

    code: str = ""
    """ISCI or Ad-ID."""
    house_number: str = ""
    title: str = ""

    @property
    def mark(self) -> str:
        """Blank if there is no copy."""
        return self.code or self.house_number

    def __str__(self) -> str:
        return self.mark or "no copy"

    def _agreements(self, other: "Copy") -> list[bool]:
        marks = ((self.code, other.code), (self.house_number, other.house_number))
        return [name_key(one) == name_key(two) for one, two in marks if one and two]

    def resembles(self, other: "Copy") -> bool:
        """The same code or, where one has no code, the same house number."""
        return any(self._agreements(other)[:1])

    def is_same(self, other: "Copy") -> bool:
        """They resemble each other, and their house numbers do not differ."""
        return set(self._agreements(other)) == {True}


class AiredCopy(Copy):
    """An airing before the log's day. What its record does not say is blank."""

    date: dt.date
    clock: Ticks
    deal: str = ""
    contract: str = ""
    line: str = ""


class Blackout(Copy):
    """Elapsed times between which this copy may not air, whatever the instructions say."""

    start: Ticks | None = None
    end: Ticks | None = None
    reason: str
    """Follows the copy's name: "expires at ..."."""

    def covers(self, brk: "Break") -> bool:
        return (self.start is None or self.start < brk.end) and (self.end is None or brk.start < self.end)


class CopyInstruction(Frozen):
    """How often, and where, one commercial or one pair of them airs."""

    copies: tuple[Copy, ...] = Field(min_length=1, max_length=2)
    count: int | None = Field(None, ge=0, le=10_000)
    """Airings over the flight. With no count and no percent, it takes an equal share."""
    percent: float | None = Field(None, ge=0, le=100)
    aired: int = Field(0, ge=0, le=10_000)
    """Airings that no as-run record shows."""
    windows: tuple[Window, ...] = Field(default_factory=lambda: (Window(),), min_length=1)
    """It airs in any one of them. All have the same dates, which are its flight."""
    programs: tuple[str, ...] = ()
    barred_programs: tuple[str, ...] = ()
    source: str = ""
    """The file and the row, for messages."""

    @property
    def name(self) -> str:
        return " + ".join(map(str, self.copies))

    @property
    def first_date(self) -> dt.date | None:
        return self.windows[0].first_date

    @property
    def last_date(self) -> dt.date | None:
        return self.windows[0].last_date

    def runs_on(self, date: dt.date) -> bool:
        return any(window.covers(window.start, date) for window in self.windows)

    def is_for(self, copies: Sequence[Copy]) -> bool:
        return len(copies) == len(self.copies) and all(map(Copy.resembles, self.copies, copies))


class CopyOrder(Frozen):
    """The instructions that rotate in one client's spots of one length."""

    name: str
    owner: Mapping[str, str] = {}
    """The fields of `Spot` that choose its spots, with their values."""
    instructions: tuple[CopyInstruction, ...] = Field(min_length=1)
    slots: tuple[tuple[str, ...], ...]
    """The id of each of its spots in the log and the bin, or the two ids of each pair."""
    assigned: Mapping[str, tuple[Copy, ...]] = {}
    """The copy that staff have chosen, by a slot's first id."""


class Spot(Item):
    """A paid commercial."""

    deal: str | None = None
    advertiser: str = ""
    brand: str = ""
    category: str = ""
    contract: str = ""
    line: str = ""
    reference: str = ""
    """The traffic system's own number for the spot, where `id` is an event id."""
    copy_code: str = ""
    """ISCI or Ad-ID."""
    rate: Amount = 0
    """Dollars; what the spot is worth if its deal is not guaranteed."""
    priority: int | None = Field(None, ge=1, le=99)
    """Its class when not all spots fit: 1 airs first, and a spot with none airs last."""
    windows: tuple[Window, ...] = ()
    """It airs in any one of those not excluded (anywhere, if there is none), and in no excluded one."""
    programs: tuple[str, ...] = ()
    """If any, it airs only in these."""
    barred_programs: tuple[str, ...] = ()
    positions: frozenset[int] = frozenset()
    """If any, it takes one of these among its break's spots: 1 is first, -1 is last."""
    no_rival_adjacent: bool = False
    sold_as: LinkKind | None = None
    """The log calls it half of such a pair, without saying which spot is the other half."""
    locked: bool = False

    @property
    def own_copy(self) -> Copy:
        return Copy(code=self.copy_code, house_number=self.house_number, title=self.title)


class Break(Frozen):
    """A run of items between two program segments."""

    id: str = Field(min_length=1)
    start: Ticks
    """Elapsed time; `log.day.clock(start)` is the clock reading."""
    length: Ticks = Field(ge=0, le=DAY)
    program: str = ""
    items: tuple[str, ...] = ()
    audience: Mapping[Demo, Amount] = {}
    """Mean impressions. A demo that is absent is unknown, not zero."""
    audience_sd: Mapping[Demo, Amount] = {}
    """The standard deviation of a forecast audience."""
    audience_by_position: Mapping[Demo, tuple[Amount, ...]] = {}
    """Impressions of the first spot, the second and so on; the last figure holds for the rest."""
    audience_by_minute: Mapping[Demo, tuple[Amount, ...]] = {}
    """Impressions in each clock minute, from the one that the break starts in; the last figure holds on."""
    extra: Mapping[str, str] = {}

    @property
    def end(self) -> Ticks:
        return self.start + self.length

    def audience_factor(self, demo: Demo, position: int, offset: Ticks, length: Ticks) -> float:
        """A spot's audience over the break's mean. `position` counts spots from 1; `offset` is its start."""
        mean = self.audience.get(demo)
        if not mean:
            return 1.0
        if (minutes := self.audience_by_minute.get(demo)) and length:
            begin = self.start % MINUTE + offset
            end = begin + length
            seen = sum(
                minutes[min(minute, len(minutes) - 1)]
                * (min(end, (minute + 1) * MINUTE) - max(begin, minute * MINUTE))
                for minute in range(begin // MINUTE, (end - 1) // MINUTE + 1)
            )
            return seen / length / mean
        if positions := self.audience_by_position.get(demo):
            return positions[min(position, len(positions)) - 1] / mean
        return 1.0


class Deal(Frozen):
    """A contract. A guaranteed one promises impressions in a demo, at a price per thousand."""

    id: str = Field(min_length=1)
    demo: Demo = ""
    cpm: Amount = 0
    cpp: Amount = 0
    """Dollars per rating point for 30 seconds, which price a deal that is not guaranteed."""
    universe: float | None = Field(None, ge=1, le=1e10)
    """People or homes in the demo. A rating point is a hundredth of them."""
    weight: Amount = 1
    guaranteed: bool = True
    guarantee: Impressions | None = None
    """Impressions promised over the flight, counted in 30-second units: a :15 delivers half its audience."""
    first_date: dt.date | None = None
    last_date: dt.date | None = None
    """The flight, in broadcast dates."""
    delivered: Impressions = 0
    """An opening balance: impressions delivered before the first day that was posted."""
    delivered_through: dt.date | None = None
    """The last day that the opening balance counts. Days posted up to it are not counted again."""
    units: Amount | None = None
    """30-second units ordered over the whole flight. If unknown, the deal goes on at its present rate."""
    units_aired: Amount | None = None
    """The units behind the opening balance."""
    weight_by_staff: bool = False
    """Staff set the weight, so none is worked out."""
    weight_reason: str = ""
    extra: Mapping[str, str] = {}

    @model_validator(mode="after")
    def _flight_runs_forwards(self) -> Self:
        if self.first_date and self.last_date and self.last_date < self.first_date:
            raise ValueError(f"deal {self.id!r} ends before it starts")
        return self

    @property
    def per_point(self) -> bool:
        """It pays for the rating points that it gets, and is owed no make-good."""
        return bool(self.cpp) and not self.guaranteed

    @property
    def by_audience(self) -> bool:
        return self.guaranteed or self.per_point

    def value_in(self, brk: Break) -> float | None:
        """Dollars for the audience of 30 seconds in a break; None if that audience is unknown."""
        if not self.by_audience:
            return 0.0
        audience = brk.audience.get(self.demo)
        if self.per_point:
            return (
                None if audience is None or not self.universe else self.cpp * 100 * audience / self.universe
            )
        return None if audience is None else self.weight * self.cpm * audience / 1000


class Link(Frozen):
    """Two spots that air as a pair."""

    kind: LinkKind
    first: str
    second: str


class Separation(Frozen):
    """Time between the breaks of two advertisers, brands or categories; one name twice for its own spots."""

    by: NameField
    between: tuple[str, str]
    minutes: float = Field(ge=0, le=1e6)


class Policy(Frozen):
    """Figures that a log brings with it. Where one is given, it takes the place of the site's."""

    max_moved_share: float | None = Field(None, ge=0, le=1)
    category_limit: int | None = Field(None, ge=1)
    brand_penalty: Amount | None = None
    advertiser_penalty: Amount | None = None
    uniformity_penalty: Amount | None = None
    hourly_tolerance: Amount | None = None


class Finding(Frozen):
    """Something wrong in a log. The items of a fault or a violation are frozen; a warning only informs."""

    kind: Literal["fault", "violation", "warning"] = "fault"
    rule: str
    message: str
    remedy: str = ""
    items: tuple[str, ...] = ()
    break_id: str | None = None


class Log(Frozen):
    """One channel's breaks, in time order, with everything that airs in them or waits in the bin."""

    channel: str
    day: BroadcastDay
    format: str = ""
    """The name under which its reader and its writer know the file's format."""
    timed: bool = False
    """Each event starts where the last one ends, so a break's content must keep its length."""
    breaks: tuple[Break, ...]
    spots: tuple[Spot, ...]
    fillers: tuple[Filler, ...] = ()
    fixed_items: tuple[FixedItem, ...] = ()
    deals: tuple[Deal, ...] = ()
    links: tuple[Link, ...] = ()
    separations: tuple[Separation, ...] = ()
    copy_orders: tuple[CopyOrder, ...] = ()
    aired_copy: tuple[AiredCopy, ...] = ()
    """Earlier airings of the orders' copy on this channel, oldest first."""
    blackouts: tuple[Blackout, ...] = ()
    programs: Mapping[str, Mapping[str, str]] = {}
    """The site's own columns of each program, such as its genre, by name. See `program_columns`."""
    own_columns: Mapping[Literal["spot", "deal", "break", "program"], tuple[str, ...]] = {}
    """Headings that the site's files have. A column that is blank today shows in no `extra`."""
    policy: Policy = Field(default_factory=Policy)
    findings: tuple[Finding, ...] = ()
    """What the readers noticed."""

    @model_validator(mode="after")
    def _holds_each_thing_once(self) -> Self:
        placed = [item for brk in self.breaks for item in brk.items]
        for what, ids in (
            ("break id", [BIN, *(brk.id for brk in self.breaks)]),
            ("item id", [item.id for item in (*self.spots, *self.fillers, *self.fixed_items)]),
            ("deal id", [deal.id for deal in self.deals]),
            ("placed item", placed),
        ):
            if repeated := [name for name, count in Counter(ids).items() if count > 1]:
                raise ValueError(f"{what} {repeated[0]!r} occurs twice")
        if unknown := [item for item in placed if item not in self.item_by_id]:
            raise ValueError(f"a break holds {unknown[0]!r}, which is not an item of the log")
        if any(one.start > two.start for one, two in zip(self.breaks, self.breaks[1:], strict=False)):
            raise ValueError("breaks are not in time order")
        return self

    @cached_property
    def item_by_id(self) -> Mapping[str, Item]:
        return {item.id: item for item in (*self.spots, *self.fillers, *self.fixed_items)}

    @cached_property
    def spot_by_id(self) -> Mapping[str, Spot]:
        return {spot.id: spot for spot in self.spots}

    @cached_property
    def break_by_id(self) -> Mapping[str, Break]:
        return {brk.id: brk for brk in self.breaks}

    @cached_property
    def deal_by_id(self) -> Mapping[str, Deal]:
        return {deal.id: deal for deal in self.deals}

    @cached_property
    def place_of(self) -> Mapping[str, str]:
        """Each item's break id, or `BIN`."""
        placed = {item: brk.id for brk in self.breaks for item in brk.items}
        return {item: placed.get(item, BIN) for item in self.item_by_id}

    @cached_property
    def bin(self) -> tuple[str, ...]:
        """The ids of the items that are in no break."""
        return tuple(item for item, place in self.place_of.items() if place == BIN)

    @cached_property
    def whole_links(self) -> tuple[Link, ...]:
        """The links whose two spots are both in the log."""
        spots = self.spot_by_id
        return tuple(k for k in self.links if k.first != k.second and k.first in spots and k.second in spots)

    @property
    def lineup(self) -> dict[str, tuple[str, ...]]:
        return {brk.id: brk.items for brk in self.breaks} | {BIN: self.bin}

    def with_lineup(self, lineup: Lineup) -> "Log":
        """The same log with its items in other places."""
        return self.replace(
            breaks=[
                brk if brk.items == tuple(lineup[brk.id]) else brk.replace(items=lineup[brk.id])
                for brk in self.breaks
            ]
        )

    def with_copy(self, copies: Mapping[str, Copy]) -> "Log":
        """The same log with other copy in these spots."""
        if not copies:
            return self
        return self.replace(
            spots=[
                spot.replace(copy_code=copy.code, house_number=copy.house_number, title=copy.title)
                if (copy := copies.get(spot.id))
                else spot
                for spot in self.spots
            ]
        )

    def recopied_since(self, original: "Log") -> dict[str, Copy]:
        """The copy of each spot that has other copy in the original."""
        return {
            spot.id: spot.own_copy
            for spot in self.spots
            if (old := original.spot_by_id.get(spot.id, spot)) is not spot
            and (old.copy_code, old.house_number, old.title)
            != (spot.copy_code, spot.house_number, spot.title)
        }

    def spots_by(self, field: NameField) -> dict[str, list[Spot]]:
        """Spots that share an advertiser, a brand or a category, under its `name_key`. Blanks share none."""
        groups: dict[str, list[Spot]] = {}
        for spot in self.spots:
            if key := name_key(getattr(spot, field)):
                groups.setdefault(key, []).append(spot)
        return groups

    def program_columns(self, brk: Break) -> Mapping[str, str]:
        """The site's own columns of a break's program."""
        return self._programs_by_key.get(name_key(brk.program), {})

    @cached_property
    def _programs_by_key(self) -> Mapping[str, Mapping[str, str]]:
        return {name_key(name): columns for name, columns in self.programs.items()}

    def breaks_by_hour(self) -> dict[int, list[Break]]:
        """Breaks by the hour that they start in. An hour that the clocks repeat is two hours."""
        hours: dict[int, list[Break]] = {}
        for brk in self.breaks:
            hours.setdefault(brk.start // (60 * MINUTE), []).append(brk)
        return hours

    def breaks_open_to(self, spot: Spot, *, throughout: bool = False) -> frozenset[str]:
        """The ids of the breaks that the spot's windows and programs allow at their start, or throughout."""
        terms = (spot.windows, spot.programs, spot.barred_programs, throughout)
        if terms not in self._open_breaks:
            wanted = [window for window in spot.windows if not window.excluded]
            excluded = [window for window in spot.windows if window.excluded]
            programs, barred = set(map(name_key, spot.programs)), set(map(name_key, spot.barred_programs))
            open_breaks = frozenset(
                break_id
                for break_id, program, clock, date in (self._break_ends if throughout else self._break_starts)
                if (not wanted or any(window.covers(clock, date) for window in wanted))
                and not any(window.covers(clock, date) for window in excluded)
                and (not programs or program in programs)
                and program not in barred
            )
            self._open_breaks[terms] = open_breaks & self.breaks_open_to(spot) if throughout else open_breaks
        return self._open_breaks[terms]

    @cached_property
    def _open_breaks(self) -> dict[object, frozenset[str]]:
        return {}

    def _moment(self, brk: Break, elapsed: Ticks) -> tuple[str, str, Ticks, dt.date]:
        return brk.id, name_key(brk.program), self.day.clock(elapsed), self.day.date_at(elapsed)

    @cached_property
    def _break_starts(self) -> list[tuple[str, str, Ticks, dt.date]]:
        return [self._moment(brk, brk.start) for brk in self.breaks]

    @cached_property
    def _break_ends(self) -> list[tuple[str, str, Ticks, dt.date]]:
        return [self._moment(brk, max(brk.start, brk.end - 1)) for brk in self.breaks]
