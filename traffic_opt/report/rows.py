"""A move, a finding and a spot in the words of staff: names, clock times and programs instead of ids."""

from dataclasses import dataclass
from statistics import median

from traffic_opt.base.clock import SECOND, UNIT
from traffic_opt.model import BIN, Finding, Log, Spot
from traffic_opt.model.money import price_of_an_impression
from traffic_opt.model.proposal import CopyChange, Move

NAMES_SHOWN = 4
_UNPAID = Spot(id="unpaid", length=0)


@dataclass(frozen=True)
class Place:
    """A break, by its start on the clock, or the bin."""

    break_id: str | None
    time: str
    program: str
    position: int | None
    """Among the break's paid spots, from 1."""

    def __str__(self) -> str:
        position = f"#{self.position}" if self.position else ""
        return " ".join(filter(None, (self.time, self.program, position)))


@dataclass(frozen=True)
class ItemRow:
    item: str
    advertiser: str
    brand: str
    title: str
    contract: str
    line: str
    house_number: str
    seconds: float
    category: str
    ordered_for: str
    """Its windows and programs; blank if its order gives none."""


@dataclass(frozen=True)
class MoveRow(ItemRow):
    kind: str
    origin: Place
    target: Place
    dollars: float
    """The change in its score, with its penalties and any weight."""
    reason: str
    saved: float = 0.0
    """Its part of the forecast saving."""


@dataclass(frozen=True)
class SpotRow(ItemRow):
    """A spot that is frozen or in the bin."""

    place: Place
    """Where the original log has it."""
    reason: str
    dollars: float = 0.0
    """Its rate or, with none, the price of the audience of a middling break that it may air in."""


@dataclass(frozen=True)
class Commercial:
    code: str
    house_number: str
    title: str

    def __str__(self) -> str:
        both = self.code and self.house_number
        return f"{self.code} ({self.house_number})" if both else self.code or self.house_number or "no copy"


@dataclass(frozen=True)
class CopyRow(ItemRow):
    """A spot that gets other copy. Its own title and house number are the new ones."""

    place: Place
    """Where the result has it."""
    before: Commercial
    after: Commercial
    reason: str

    @property
    def words(self) -> str:
        return f"{self.after} replaces {self.before}."


@dataclass(frozen=True)
class FindingRow:
    kind: str
    rule: str
    time: str
    program: str
    advertiser: str
    message: str
    remedy: str
    items: tuple[str, ...]
    break_id: str | None
    cases: int = 1


def place(log: Log, break_id: str, position: int | None = None) -> Place:
    if break_id == BIN:
        return Place(None, "bin", "", None)
    brk = log.break_by_id[break_id]
    return Place(brk.id, log.day.label(brk.start), brk.program, position)


def describe(log: Log, item_id: str) -> tuple[str, str, str, str, str, str, str, float, str, str]:
    """The fields of `ItemRow`."""
    item = log.item_by_id[item_id]
    spot = item if isinstance(item, Spot) else _UNPAID
    names = item.id, spot.advertiser, spot.brand, item.title, spot.contract or spot.deal or "", spot.line
    return *names, item.house_number, round(item.length / SECOND, 2), spot.category, spot.ordered_for


def move_row(log: Log, move: Move, saved: float) -> MoveRow:
    origin = place(log, move.from_break, move.from_position)
    target = place(log, move.to_break, move.to_position)
    return MoveRow(
        *describe(log, move.item),
        move.kind,
        origin,
        target,
        round(move.dollars, 2),
        move.reason,
        round(saved, 2) + 0.0,
    )


def copy_row(result: Log, change: CopyChange) -> CopyRow:
    brk = result.break_by_id[result.place_of[change.item]]
    position = [item for item in brk.items if item in result.spot_by_id].index(change.item) + 1
    before, after = (
        Commercial(one.code, one.house_number, one.title) for one in (change.before, change.after)
    )
    where = place(result, brk.id, position)
    return CopyRow(*describe(result, change.item), where, before, after, change.reason)


def _sold_for(log: Log, item: str) -> float:
    spot = log.spot_by_id.get(item, _UNPAID)
    deal = log.deal_by_id.get(spot.deal or "")
    if spot.rate or not deal:
        return spot.rate
    audiences = [log.break_by_id[name].audience.get(deal.demo, 0.0) for name in log.breaks_open_to(spot)]
    return round(median(audiences or [0]) * price_of_an_impression(deal) * spot.length / UNIT, 2)


def spot_row(log: Log, item: str, reason: str) -> SpotRow:
    return SpotRow(*describe(log, item), place(log, log.place_of[item]), reason, _sold_for(log, item))


def finding_row(log: Log, finding: Finding) -> FindingRow:
    """A finding that names no break is shown at the first break that holds one of its items."""
    places = [finding.break_id, *(log.place_of.get(item) for item in finding.items)]
    break_id = next((one for one in places if one and one in log.break_by_id), None)
    where = place(log, break_id) if break_id else Place(None, "", "", None)
    spots = [log.spot_by_id[item] for item in finding.items if item in log.spot_by_id]
    names = list(dict.fromkeys(spot.advertiser for spot in spots if spot.advertiser))
    others = f" and {len(names) - NAMES_SHOWN} more" if len(names) > NAMES_SHOWN else ""
    return FindingRow(
        kind=finding.kind,
        rule=finding.rule,
        time=where.time,
        program=where.program,
        advertiser=", ".join(names[:NAMES_SHOWN]) + others,
        message=finding.message,
        remedy=finding.remedy,
        items=finding.items,
        break_id=break_id,
        cases=finding.cases,
    )
