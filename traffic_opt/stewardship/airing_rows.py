"""A recorded or an aired spot as a row of the delivery records."""

import datetime as dt
import json
from collections.abc import Mapping
from functools import cached_property

from traffic_opt.base.clock import DAY, HOUR, Ticks
from traffic_opt.model import Deal, Log, Spot, name_key
from traffic_opt.model.as_run import Airing
from traffic_opt.stewardship.as_run import DealFinder
from traffic_opt.stewardship.coverage import Client, Entry
from traffic_opt.stewardship.lift import Placing, placings
from traffic_opt.store.base import storable
from traffic_opt.store.tables.stewardship import AiringRow

_FARTHEST_FROM_ITS_TIME = 3 * HOUR


def entry_of(row: AiringRow) -> Entry:
    copy = row.copy_code or row.house_number or ""
    client = Client(row.contract or "", row.deal or "", row.advertiser or "", copy)
    return Entry(row.date, row.clock, client, row.zone or "")


def _key(text: str) -> str:
    return name_key(text).replace("\0", "")


def _forecast_columns(placing: Placing | None) -> dict[str, float | None]:
    names = ("forecast", "forecast_error", "quarter_hour_forecast")
    return {name: getattr(placing, name, None) for name in names}


def _name_columns(spot: Spot, scheduled: Spot | None = None) -> dict[str, str]:
    """What an as-run record leaves out is taken from the spot as it was scheduled."""
    known = scheduled or spot
    aired = spot if spot.copy_code or spot.house_number else known
    cells = {"copy_code": aired.copy_code, "house_number": aired.house_number}
    cells |= {
        name: getattr(spot, name) or getattr(known, name) for name in ("contract", "line", "advertiser")
    }
    return {name: _key(cell) for name, cell in cells.items()}


def _described(spot: Spot, ordered: Log | None) -> str:
    """A rule over a week may select it by any of its fields."""
    with_orders = ordered.spot_by_id.get(spot.id) if ordered else None
    # An id that repeats in a file is the first spot's.
    is_same = with_orders and spot.advertiser in ("", with_orders.advertiser)
    return json.dumps(
        (with_orders if with_orders and is_same else spot).model_dump(mode="json", exclude_defaults=True)
    )


class RecordedDay:
    """A date, and its approved log if one is on record."""

    def __init__(self, date: dt.date, log: Log | None) -> None:
        self.date, self.log = date, log
        self._finders: dict[int, DealFinder] = {}

    @cached_property
    def _placings(self) -> dict[str, Placing]:
        return {one.spot.id: one for one in placings(self.log)} if self.log else {}

    def _finder(self, ordered: Log | None = None) -> DealFinder:
        if id(ordered) not in self._finders:
            self._finders[id(ordered)] = DealFinder(self.log, ordered)
        return self._finders[id(ordered)]

    def lists(self, spot: Spot, clock: Ticks) -> bool:
        placing = self._placings.get(spot.id)
        near = placing is not None and abs(placing.clock - clock) <= _FARTHEST_FROM_ITS_TIME
        return near and self._finder().scheduled(spot) is not None

    def spans(self, clock: Ticks) -> bool:
        return self.log is not None and 0 <= clock - self.log.day.starts_at < DAY

    def waiting_rows(self) -> list[AiringRow]:
        """A log may open with the evening before, whose spots wait in that day's own log."""
        return [
            AiringRow(
                date=self.date,
                spot=one.spot.id,
                deal=one.spot.deal and name_key(one.spot.deal),
                demo=one.demo,
                clock=one.clock,
                length=one.spot.length,
                aired=True,
                waiting=True,
                **_forecast_columns(one),
                **_name_columns(one.spot),
            )
            for one in self._placings.values()
            if one.clock >= 0
        ]

    def aired_row(
        self, airing: Airing, clock: Ticks, ordered: Log | None, deals: Mapping[str, Deal]
    ) -> AiringRow:
        spot, finder = airing.spot, self._finder(ordered)
        scheduled = finder.scheduled(spot)
        deal = deals.get(name_key(finder.deal_of(spot) or ""))
        ran = spot.length if airing.aired_length is None or not airing.aired else airing.aired_length
        return AiringRow(
            date=self.date,
            spot=spot.id,
            deal=deal and name_key(deal.id),
            demo=deal.demo if deal and deal.guaranteed else "",
            clock=clock,
            length=min(ran, spot.length),
            aired=airing.aired,
            zone=_key(airing.zone),
            status=storable(airing.status),
            described=None if scheduled else _described(spot, ordered),
            **_forecast_columns(self._placings.get(spot.id) if scheduled else None),
            **_name_columns(spot, scheduled),
        )
