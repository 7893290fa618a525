"""A log's spots as a TIP 6.0 SellerLogtimes message."""

import uuid
from typing import Any

from traffic_opt.api import SECOND, Break, Log, Spot, Ticks
from traffic_opt_adapters.tip.settings import Settings
from traffic_opt_adapters.tip.writing import UNKNOWN, as_bytes, header, ids, named, reference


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
    message = {
        "transactionHeader": header(log.channel, uuid.uuid4()),
        "mediaOutlets": [
            named(log.channel, "mediaOutlet", log.channel) | {"mediaOutletType": settings.outlet_type}
        ],
        "units": units,
    }
    return as_bytes(message)


def _unit(log: Log, spot: Spot, brk: Break | None, start: Ticks) -> dict[str, Any]:
    seconds, element = round(spot.length / SECOND), "; ".join(spot.programs) or "Run of schedule"
    unit: dict[str, Any] = {
        "unitId": spot.reference or spot.id,
        "referenceIds": [reference(log.channel, "Order", spot.contract or spot.deal or UNKNOWN)],
        "lineReferences": ids(log.channel, spot.line),
        "advertiser": named(log.channel, "advertiser", spot.advertiser),
        "product": named(log.channel, "product", spot.category),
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
        unit["brand"] = named(log.channel, "brand", spot.brand)
    if copy := ids(log.channel, spot.house_number, spot.copy_code):
        unit["creative"] = {"ids": copy, "name": spot.title, "length": seconds}
    if brk:
        unit["program"] = brk.program
        unit["dateTime"] = {
            "broadcastDate": str(log.day.date_at(start)),
            "calendarDateTime": log.day.instant(start).isoformat(timespec="seconds"),
        }
    return unit
