"""Sales orders as TIP 6.0 BuyerOrders messages."""

import json
import uuid
from collections.abc import Iterator, Sequence
from typing import Any

from traffic_opt.api import OrderFiles, SalesOrder
from traffic_opt_adapters.tip.new_elements import date_window, sales_elements, terms_in_words
from traffic_opt_adapters.tip.settings import Settings
from traffic_opt_adapters.tip.writing import UNKNOWN, as_bytes, header, ids, named, reference

_REMEDIES = {
    "buyer": "Name the buyer, or set buyer under [plugins.tip].",
    "seller": "Name the seller, or set seller under [plugins.tip].",
    "outlet": "Name the outlet, or make the plan for a channel.",
}


class _Parties:
    """Blank where they are not known."""

    def __init__(self, order: SalesOrder, settings: Settings) -> None:
        self.buyer = order.parties.get("buyer") or settings.buyer
        self.seller = order.parties.get("seller") or settings.seller
        channels = dict.fromkeys(line.channel for line in order.lines)
        # One name cannot stand for several channels.
        given = order.parties.get("outlet", "")
        self.outlets = {
            channel: settings.outlet_of(given if given and (len(channels) == 1 or not channel) else channel)
            for channel in channels
        }

    @property
    def lacking(self) -> list[str]:
        known = {"buyer": self.buyer, "seller": self.seller, "outlet": all(self.outlets.values())}
        return [party for party, name in known.items() if not name]


def _flight(order: SalesOrder) -> dict[str, str]:
    paid = [line for line in order.lines if not line.is_make_good]
    first = min(line.first_date for line in paid or order.lines)
    last = max(line.last_date for line in paid or order.lines)
    deal = order.deal
    return date_window(deal.first_date or first, deal.last_date or last) if paid else date_window(first, last)


def _message(order: SalesOrder, settings: Settings) -> dict[str, Any]:
    parties, deal, spot = _Parties(order, settings), order.deal, order.lines[0].spot
    source = parties.seller or UNKNOWN
    outlets = {channel: name or UNKNOWN for channel, name in parties.outlets.items()}
    names = {"advertiser": spot.advertiser, "brand": spot.brand, "product": spot.category}
    message = {
        "referenceIds": [reference(source, "Order", order.number), reference(source, "Deal", deal.id)],
        "orderBookedDate": str(order.booked_on),
        "buyer": named(source, "buyer", parties.buyer),
        "commission": settings.commission or 0,
        **{kind: named(source, kind, name) for kind, name in names.items() if name},
        "contacts": [],
        "revenueType": "Cash",
        "businessType": settings.business_type,
        "isEquivalized": True,
        "dateWindows": [_flight(order)],
        "currency": "USD",
        "mediaOutlets": [
            named(source, "mediaOutlet", name)
            | {"mediaOutletType": settings.outlet_type, "mediaOutletChannel": channel or name}
            for name, channel in {name: channel for channel, name in outlets.items()}.items()
        ],
        "salesElements": list(sales_elements(order, outlets, source)),
    }
    if deal.demo:
        segment = named(source, "audienceSegment", deal.demo) | {
            "isPrimary": True,
            "isGuarantee": deal.guaranteed,
        }
        everywhere = ids(source, *dict.fromkeys(outlets.values()))
        message["audienceSegments"] = [{"mediaOutletIds": everywhere, "audienceSegment": segment}]
    # The same order written twice has the same id, so that a traffic system can tell that it has had it.
    kind = "Change" if order.is_change else "New"
    id = uuid.uuid5(uuid.NAMESPACE_OID, json.dumps([kind, message]))
    return {"transactionHeader": header(source, id, kind), **message}


def _warnings(orders: Sequence[SalesOrder], settings: Settings) -> Iterator[str]:
    lacking = {party for order in orders for party in _Parties(order, settings).lacking}
    for party, remedy in _REMEDIES.items():
        if party in lacking:
            yield f"TIP needs the {party}, which is written as {UNKNOWN}. {remedy}"
    if settings.commission is None:
        yield "TIP needs the agency's commission, which is written as 0. Set commission under [plugins.tip]."
    for order in orders:
        for line in order.lines:
            if words := terms_in_words(line):
                yield f"Line {line.spot.line} airs {'; '.join(words)}, which TIP holds only as a comment."
    if len(orders) > 1:
        yield f"The TIP file is a list of {len(orders)} orders, one for each deal. Name a deal for its own."


def order_file(orders: Sequence[SalesOrder], settings: Settings) -> OrderFiles:
    messages = [_message(order, settings) for order in orders]
    document = messages if len(messages) > 1 else messages[0]
    return OrderFiles({"order.json": as_bytes(document)}, list(_warnings(orders, settings)))
