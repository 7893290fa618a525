"""A log's spots as a TIP 6.0 SellerLogtimes message."""

import datetime as dt
import json
import uuid
from typing import Any

from traffic_opt.api import SECOND, Break, Log, Spot, Ticks
from traffic_opt_adapters.tip.settings import Settings

UNKNOWN = "Unknown"
"""Stands for a value that TIP requires and the log lacks."""


def log_times(log: Log, settings: Settings) -> bytes:
    log = log.replace(channel=settings.outlet_of(log.channel))
    units = []
    for brk in log.breaks:
        time = brk.start
        for item in map(log.item_by_id.__getitem__, brk.items):
            if isinstance(item, Spot):
                units.append(_unit(log, item, brk, time))
            time += item.length
    units += [_unit(log, log.spot_by_id[item], None, 0) for item in log.bin if item in log.spot_by_id]
    transaction = {"transactionId": str(uuid.uuid4()), "transactionType": "New"}
    message = {
        "transactionHeader": {
            "tipVersion": "6.0.0",
            "transactionId": transaction | {"sourceId": log.channel, "sourceName": log.channel},
            "timeStamp": f"{dt.datetime.now(dt.UTC):%Y-%m-%dT%H:%M:%SZ}",
        },
        "mediaOutlets": [_named(log, "mediaOutlet", log.channel) | {"mediaOutletType": settings.outlet_type}],
        "units": units,
    }
    return (json.dumps(message, indent=2, ensure_ascii=False) + "\n").encode()


def _ids(log: Log, *names: str) -> list[dict[str, str]]:
    return [{"id": name, "srcName": log.channel} for name in names if name]


def _named(log: Log, kind: str, name: str) -> dict[str, Any]:
    return {f"{kind}Ids": _ids(log, name or UNKNOWN), f"{kind}Name": name or UNKNOWN}


def _unit(log: Log, spot: Spot, brk: Break | None, start: Ticks) -> dict[str, Any]:
    seconds, element = round(spot.length / SECOND), "; ".join(spot.programs) or "Run of schedule"
    order = {"referenceType": "Order", "referenceId": spot.contract or spot.deal or UNKNOWN}
    unit: dict[str, Any] = {
        "unitId": spot.reference or spot.id,
        "referenceIds": [{"referenceSourceName": log.channel, "referenceSourceId": log.channel, **order}],
        "lineReferences": _ids(log, spot.line),
        "advertiser": _named(log, "advertiser", spot.advertiser),
        "product": _named(log, "product", spot.category),
        "salesElementHeader": {
            "mediaOutletId": log.channel,
            "salesElementName": element,
            "salesElementId": element,
            "salesElementType": "Program" if spot.programs else "Time-specific",
        },
        "inventoryType": "Commercial",
        "airedLength": seconds,
        "bookedLength": seconds,
        "rate": spot.rate,
        "status": "Scheduled" if brk else "Not Scheduled",
    }
    if spot.brand:
        unit["brand"] = _named(log, "brand", spot.brand)
    if copy := _ids(log, spot.house_number, spot.copy_code):
        unit["creative"] = {"ids": copy, "name": spot.title, "length": seconds}
    if brk:
        unit["program"] = brk.program
        unit["dateTime"] = {
            "broadcastDate": str(log.day.date_at(start)),
            "calendarDateTime": log.day.instant(start).isoformat(timespec="seconds"),
        }
    return unit
