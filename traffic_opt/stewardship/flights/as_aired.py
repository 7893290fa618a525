"""A posted day as a log, so that a rule can be asked of what really aired."""

import json
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from typing import Any

from traffic_opt.base.clock import MINUTE, BroadcastDay, Ticks
from traffic_opt.model import Break, Deal, Log, Spot, name_key
from traffic_opt.model.other_days import ON_RECORD
from traffic_opt.store.tables.stewardship import AiringRow, DayRow

DRIFT = 2 * MINUTE
"""A spot that airs this close to a logged break is in that break."""


class _Spots:
    """Finds what is known of an airing's spot."""

    def __init__(self, logged: Log | None, deals: Mapping[str, Deal]) -> None:
        self._by_id, self._deals = logged.spot_by_id if logged else {}, deals
        self._by_line = {
            self._line(spot): spot for spot in self._by_id.values() if spot.deal or spot.contract
        }

    @staticmethod
    def _line(spot: Spot | AiringRow) -> tuple[str, ...]:
        return tuple(name_key(name or "") for name in (spot.deal, spot.contract, spot.line))

    def _known(self, row: AiringRow) -> Spot:
        same = self._by_id.get(row.spot)
        if same and name_key(same.deal or "") == (row.deal or "") and row.described is None:
            return same
        if like := self._by_line.get(self._line(row)):
            return like.model_copy(update={"length": row.length})
        if row.described:
            return Spot.model_validate(json.loads(row.described))
        names = {name: getattr(row, name) or "" for name in ("advertiser", "contract", "line")}
        return Spot(id="-", length=row.length, **names)

    def of(self, row: AiringRow, id: str) -> Spot:
        spot, deal = self._known(row), self._deals.get(row.deal or "")
        changes: dict[str, Any] = {"id": id, "deal": deal.id if deal else row.deal}
        for name in ("copy_code", "house_number"):
            if (aired := getattr(row, name)) and aired != name_key(getattr(spot, name)):
                changes[name] = aired.upper()
        return spot.model_copy(update=changes)


class _Breaks:
    """Finds an airing's break. Its start is a clock reading."""

    def __init__(self, logged: Log | None) -> None:
        starts = [(logged.day.clock(brk.start), brk) for brk in logged.breaks] if logged else []
        self._logged = sorted(starts, key=lambda one: one[0])
        self._starts = [start for start, _ in self._logged]

    def at(self, clock: Ticks) -> tuple[Ticks, Break | None]:
        """Away from its break, a spot keeps its own time, and is taken to be in the nearest one's program."""
        after = bisect_left(self._starts, clock)
        distances = [
            (max(start - clock, clock - start - brk.length + 1, 0), start, brk)
            for start, brk in self._logged[max(after - 1, 0) : after + 1]
        ]
        if not distances:
            return clock, None
        distance, start, brk = min(distances, key=lambda one: one[0])
        return start if distance <= DRIFT else clock, brk


def as_aired(
    day: DayRow, rows: Iterable[AiringRow], logged: Log | None, deals: Mapping[str, Deal], starts_at: Ticks
) -> Log:
    """`deals` are under their `name_key`. Its time zone is UTC, in which clock readings are elapsed times."""
    deals = {**deals, **{name_key(deal.id): deal for deal in (logged.deals if logged else ())}}
    known, finder = _Spots(logged, deals), _Breaks(logged)
    spots: dict[str, Spot] = {}
    held: dict[Ticks, tuple[Break | None, list[str]]] = {}
    for number, row in enumerate(sorted(rows, key=lambda row: row.clock)):
        id = row.spot if row.spot not in spots else f"{row.spot} ({number})"
        spots[id] = known.of(row, id)
        start, brk = finder.at(row.clock)
        held.setdefault(start, (brk, []))[1].append(id)
    breaks = [
        (brk or Break(id="-", start=0, length=0)).model_copy(
            update={"id": str(start), "start": start, "items": tuple(items)}
        )
        for start, (brk, items) in sorted(held.items())
    ]
    return Log(
        channel=day.channel_name,
        day=BroadcastDay(date=day.date, starts_at=logged.day.starts_at if logged else starts_at),
        format=ON_RECORD,
        breaks=breaks,
        spots=list(spots.values()),
        deals=[
            deals[key]
            for key in sorted({name_key(spot.deal or "") for spot in spots.values()} & deals.keys())
        ],
        programs=logged.programs if logged else {},
    )
