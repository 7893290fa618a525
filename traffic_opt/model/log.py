"""A commercial log."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from traffic_opt.base.clock import MINUTE, UNIT, BroadcastDay, Ticks
from traffic_opt.model.basics import BIN, Frozen, Lineup, NameField, name_key
from traffic_opt.model.breaks import Break
from traffic_opt.model.copy import AiredCopy, Blackout, Copy, CopyElsewhere, CopyOrder
from traffic_opt.model.deals import Deal
from traffic_opt.model.items import Filler, FixedItem, Item, Spot
from traffic_opt.model.other_days import ON_RECORD, OtherDays
from traffic_opt.model.terms import Link, Policy, Separation


class Finding(Frozen):
    """Something wrong in a log. The items of a fault or a violation are frozen; a warning only informs.

    An assumption says what was done where the orders are silent. It is shown apart, and counts as no warning.
    """

    kind: Literal["fault", "violation", "warning", "assumption"] = "fault"
    rule: str
    message: str
    remedy: str = ""
    items: tuple[str, ...] = ()
    break_id: str | None = None
    cases: int = 1
    """How many like findings this one stands for."""


class OrderTable(Frozen):
    """Where one of a log's order tables was read from."""

    table: str
    """Such as `lines`."""
    file: str
    """Counted from the folder of the order files."""
    sheet: str | None = None
    folder: str = ""
    """The whole path of that folder. Only the bin has it, for the record of where its spots were placed."""

    def __str__(self) -> str:
        return self.file if self.sheet is None else f"{self.file} (sheet {self.sheet})"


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
    booked_shows: Mapping[str, tuple[str, ...]] = {}
    """By the id of a booked plan's deal, the shows that were sold for the log's week."""
    links: tuple[Link, ...] = ()
    separations: tuple[Separation, ...] = ()
    copy_orders: tuple[CopyOrder, ...] = ()
    aired_copy: tuple[AiredCopy, ...] = ()
    """Earlier airings of the orders' copy on this channel, oldest first."""
    copy_elsewhere: CopyElsewhere | None = None
    """With None, `aired_copy` is taken for the whole flight so far."""
    other_days: OtherDays | None = None
    """For rules over a week or a flight. None if the site has none, or no database."""
    blackouts: tuple[Blackout, ...] = ()
    programs: Mapping[str, Mapping[str, str]] = {}
    """The site's own columns of each program, such as its genre, by name. See `program_columns`."""
    own_columns: Mapping[Literal["spot", "deal", "break", "program"], tuple[str, ...]] = {}
    """Headings that the site's files have. A column that is blank today shows in no `extra`."""
    order_tables: tuple[OrderTable, ...] = ()
    """The order tables that were read for this log."""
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

    @staticmethod
    def by_kind(items: Collection[Item]) -> dict[str, Any]:
        """Mixed items as the fields `spots`, `fillers` and `fixed_items`, each in the order given."""
        kinds = {"spots": Spot, "fillers": Filler, "fixed_items": FixedItem}
        return {
            field: tuple(item for item in items if isinstance(item, kind)) for field, kind in kinds.items()
        }

    @cached_property
    def item_by_id(self) -> Mapping[str, Item]:
        """Every spot, filler and fixed item, by its id."""
        return {item.id: item for item in (*self.spots, *self.fillers, *self.fixed_items)}

    @cached_property
    def spot_by_id(self) -> Mapping[str, Spot]:
        """The paid spots by id, including those in the bin."""
        return {spot.id: spot for spot in self.spots}

    @cached_property
    def break_by_id(self) -> Mapping[str, Break]:
        """The breaks by id."""
        return {brk.id: brk for brk in self.breaks}

    @cached_property
    def deal_by_id(self) -> Mapping[str, Deal]:
        """The deals by id."""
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
    def states_all_terms(self) -> bool:
        """What its orders leave unsaid is allowed, so the defaults for silent orders do not apply."""
        return self.format == "traffic-day/1"

    @property
    def is_from_records(self) -> bool:
        """It is another day's, for a rule over a week or a flight, and may lack columns and programs."""
        return self.format == ON_RECORD

    @property
    def lineup(self) -> dict[str, tuple[str, ...]]:
        """The ids of each break's items in order, by break id, with the bin under `BIN`."""
        return {brk.id: brk.items for brk in self.breaks} | {BIN: self.bin}

    def impressions(self, spot: str, demo: str) -> float | None:
        """A spot's, in 30-second units, at its place in its break: 0 in the bin, and None if unknown."""
        if spot not in self._standing:
            return 0.0
        brk, position, offset = self._standing[spot]
        if demo not in brk.audience:
            return None
        length = self.spot_by_id[spot].length
        return brk.audience[demo] * brk.audience_factor(demo, position, offset, length) * length / UNIT

    @cached_property
    def _standing(self) -> Mapping[str, tuple[Break, int, Ticks]]:
        """Each placed spot's break, its position among the paid spots, and the time before it."""
        standing = {}
        for brk in self.breaks:
            position = offset = 0
            for item in brk.items:
                if item in self.spot_by_id:
                    position += 1
                    standing[item] = brk, position, offset
                offset += self.item_by_id[item].length
        return standing

    def rated_span(self, clock: Ticks, length: Ticks) -> tuple[Ticks, Ticks]:
        """The clock times between which a spot's audience is measured."""
        if self.breaks and self.breaks[0].by_starting_minute:
            return clock - clock % MINUTE, clock - clock % MINUTE + MINUTE
        return clock, clock + length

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

    def describe(self, item: str) -> str:
        """An item as staff know it, since its id may be a UUID."""
        found, brk = self.item_by_id[item], self.break_by_id.get(self.place_of[item])
        name = getattr(found, "advertiser", "") or found.title or item
        return f"{name} at {self.day.label(brk.start)}" if brk else f"{name} in the bin"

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

    def with_neighbors(self, breaks: Collection[str]) -> frozenset[str]:
        """These break ids, and those of the breaks just before and just after them."""
        ids = list(self.break_by_id)
        return frozenset(
            near for at, one in enumerate(ids) if one in breaks for near in ids[max(at - 1, 0) : at + 2]
        )

    def breaks_open_to(self, spot: Spot, *, throughout: bool = False) -> frozenset[str]:
        """The ids of the breaks that the spot's windows and programs allow at their start, or throughout."""
        terms = (spot.windows, spot.programs, spot.barred_programs, spot.not_in_or_next_to, throughout)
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
            if avoided := set(map(name_key, spot.not_in_or_next_to)):
                inside = {brk.id for brk in self.breaks if name_key(brk.program) in avoided}
                open_breaks -= self.with_neighbors(inside)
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
