"""Where a day's as-run files differ from its log on record."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, get_args

from traffic_opt.base.clock import MINUTE, SECOND, UNIT, Ticks, format_clock, format_length
from traffic_opt.model import Deal, Frozen, Log, Spot, name_key
from traffic_opt.stewardship.absences import Absences, covers_of
from traffic_opt.stewardship.airing_rows import RecordedDay, entry_of
from traffic_opt.stewardship.delivery import may_air
from traffic_opt.stewardship.make_good_units import MakeGoodUnits
from traffic_opt.stewardship.pairing import pair_up
from traffic_opt.store.tables.stewardship import AiringRow, DayRow

Kind = Literal["missed", "clipped", "wrong_copy", "outside_window", "outside_flight", "unscheduled", "moved"]
"""The most serious first. A spot is listed once, under the first that applies."""
LABELS: Mapping[Kind, str] = {
    "missed": "Did not air",
    "clipped": "Clipped",
    "wrong_copy": "Wrong copy",
    "outside_window": "Outside its window",
    "outside_flight": "Outside its flight",
    "unscheduled": "Not in the log",
    "moved": "Aired at another time",
}
DRIFT = 15 * MINUTE
"""Breaks float by some minutes, above all in live programs."""
CLIPPED = SECOND
"""A file's lengths may be off by some frames."""


class Discrepancy(Frozen):
    """A spot that did not air as it was logged. Times are clock readings, with hours past 24."""

    kind: Kind
    detail: str
    spot: str
    advertiser: str
    deal: str | None
    contract: str
    copy_code: str
    seconds: float
    program: str
    logged: str | None
    aired: str | None
    zone: str = ""
    dollars: float | None = None
    """What is at stake: the rate or, for a guaranteed spot, its forecast audience at its deal's CPM."""
    in_file: bool = True
    """If not, the as-run file covers the spot's time and does not list it."""


class PostedDay(Frozen):
    """One channel's day, against its as-run files."""

    channel: str
    date: dt.date
    logged: int | None
    """Spots in the log. None if no log is on record, and then only what the files report is listed."""
    aired: int
    waiting: int
    """Spots of the log that no file has covered yet."""
    discrepancies: tuple[Discrepancy, ...]


def _outside_window(spot: Spot, log: Log, clock: Ticks) -> bool:
    date = log.day.date_at(log.day.elapsed(clock))
    wanted = [window.covers(clock, date) for window in spot.windows if not window.excluded]
    barred = any(window.covers(clock, date) for window in spot.windows if window.excluded)
    return barred or not any(wanted or [True])


def _other_copy(planned: AiringRow, aired: AiringRow) -> str:
    """What aired instead. A file may give a house number in the place of a copy code."""
    logged = {planned.copy_code, planned.house_number}
    for name in ("copy_code", "house_number"):
        if getattr(planned, name) and (code := getattr(aired, name)):
            return "" if code in logged else str(code).upper()
    return ""


class _Comparison:
    def __init__(
        self, log: Log | None, deals: Mapping[str, Deal], make_goods: Mapping[str, MakeGoodUnits]
    ) -> None:
        self.log, self.deals, self.make_goods = log, deals, make_goods
        self._names = {name_key(spot.advertiser): spot.advertiser for spot in (log.spots if log else ())}

    def _logged(self, row: AiringRow) -> Spot | None:
        """The log's spot of an airing's id, unless it is another advertiser's."""
        spot = self.log.spot_by_id.get(row.spot.partition("#")[0]) if self.log else None
        return spot if spot and name_key(spot.advertiser) == row.advertiser else None

    def _faults(self, planned: AiringRow | None, row: AiringRow) -> Iterator[tuple[Kind, str]]:
        spot = self.log.spot_by_id[planned.spot] if self.log and planned else None
        if not row.aired:
            yield (
                "missed",
                f"The as-run file says “{row.status}”." if row.status else "The as-run file says so.",
            )
            return
        if planned and spot and self.log:
            if row.length < planned.length - CLIPPED:
                yield "clipped", f"It ran {format_length(row.length)} of {format_length(planned.length)}."
            if code := _other_copy(planned, row):
                yield "wrong_copy", f"{code} aired in place of {spot.copy_code or spot.house_number}."
            moved = abs(row.clock - planned.clock) >= DRIFT
            if _outside_window(spot, self.log, row.clock) and (
                moved or not _outside_window(spot, self.log, planned.clock)
            ):
                yield "outside_window", "It aired outside the hours that were ordered."
        deal = self.deals.get(row.deal or "")
        if deal and deal.guaranteed and not may_air(deal, row.date, self.make_goods.get(row.deal or "")):
            yield "outside_flight", "It aired outside its deal's flight, and delivers nothing."
        if self.log and not planned:
            counts = "It counts for its deal." if deal else "It counts for no deal."
            what = "It aired twice." if self._logged(row) else "The log has no spot for this airing."
            yield "unscheduled", f"{what} {counts}"
        if planned and abs(late := row.clock - planned.clock) >= DRIFT:
            yield "moved", f"It was {round(abs(late) / MINUTE)} minutes {'late' if late > 0 else 'early'}."

    def _about(self, planned: AiringRow | None, row: AiringRow) -> dict[str, Any]:
        deal = self.deals.get((planned or row).deal or "")
        if not (planned and self.log):
            return {
                "spot": (twin.reference if (twin := self._logged(row)) else "") or row.spot,
                "advertiser": self._names.get(row.advertiser or "") or (row.advertiser or "").title(),
                "deal": deal and deal.id,
                "contract": (row.contract or "").upper(),
                "copy_code": (row.copy_code or row.house_number or "").upper(),
                "seconds": row.length / SECOND,
                "program": "",
                "logged": None if row.aired else format_clock(row.clock),
            }
        spot = self.log.spot_by_id[planned.spot]
        return {
            "spot": spot.reference or spot.id,
            "advertiser": spot.advertiser or spot.title,
            "deal": deal and deal.id,
            "contract": spot.contract,
            "copy_code": spot.copy_code or spot.house_number,
            "seconds": spot.length / SECOND,
            "program": self.log.break_by_id[self.log.place_of[spot.id]].program,
            "logged": format_clock(planned.clock),
        }

    def _worth(self, planned: AiringRow | None) -> float | None:
        if not (planned and self.log):
            return None
        deal = self.deals.get(planned.deal or "")
        if deal and deal.guaranteed and deal.cpm and planned.forecast is not None:
            return round(deal.cpm / 1000 * planned.forecast * planned.length / UNIT, 2)
        return self.log.spot_by_id[planned.spot].rate or None

    def of_airing(self, planned: AiringRow | None, row: AiringRow) -> Discrepancy | None:
        if not (faults := list(self._faults(planned, row))):
            return None
        kind = faults[0][0]
        return Discrepancy(
            kind=kind,
            detail=" ".join(words for _, words in faults),
            aired=format_clock(row.clock) if row.aired else None,
            zone=(row.zone or "").upper(),
            dollars=None if kind == "moved" else self._worth(planned),
            **self._about(planned, row),
        )

    def of_absence(self, planned: AiringRow, *, sure: bool) -> Discrepancy:
        doubt = "" if sure else " The file may stop short of it, so it is not offered again."
        return Discrepancy(
            kind="missed",
            detail=f"It is not in the as-run file.{doubt}",
            aired=None,
            dollars=self._worth(planned),
            in_file=False,
            **self._about(planned, planned),
        )


def compare(
    day: DayRow,
    log: Log | None,
    rows: Sequence[AiringRow],
    deals: Mapping[str, Deal],
    make_goods: Mapping[str, MakeGoodUnits] | None = None,
) -> PostedDay:
    """`log` is the approved one, `rows` are all of the day's, and the rest are by the deals' `name_key`."""
    planned, comparison = RecordedDay(day.date, log).waiting_rows(), _Comparison(log, deals, make_goods or {})
    zones: dict[str, list[AiringRow]] = defaultdict(list)
    for row in rows:
        if not row.waiting:
            zones[row.zone or ""].append(row)
    found, seen = [], set[int]()
    for airings in zones.values():  # each zone airs the same spot once
        paired = pair_up(planned, airings)
        seen.update(paired.values())
        for at, row in enumerate(airings):
            if one := comparison.of_airing(planned[paired[at]] if at in paired else None, row):
                found.append(one)
    absences, listed = Absences(covers_of(day), planned), [entry_of(planned[at]).time for at in seen]
    unseen = [row for at, row in enumerate(planned) if at not in seen]
    absent = [row for row in unseen if absences.is_missed(entry_of(row))]
    found += (
        comparison.of_absence(row, sure=absences.is_surely_missed(entry_of(row), listed)) for row in absent
    )
    return PostedDay(
        channel=day.channel_name,
        date=day.date,
        logged=len(planned) if log else None,
        aired=sum(row.aired for airings in zones.values() for row in airings),
        waiting=len(unseen) - len(absent),
        discrepancies=sorted(
            found, key=lambda one: (get_args(Kind).index(one.kind), one.logged or one.aired)
        ),
    )
