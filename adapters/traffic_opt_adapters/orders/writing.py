"""Sales orders as the tables deals, lines and bin."""

import re
from collections.abc import Iterator, Sequence

from traffic_opt.api import DAY, SECOND, OrderFiles, SalesOrder, SoldLine, Window, format_clock, name_key
from traffic_opt.tables import csv_bytes

Record = dict[str, object]
_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def _table(records: Sequence[Record], always: Sequence[str]) -> bytes:
    """A column that is blank throughout is left out."""
    names = records[0] if records else always
    header = [name for name in names if name in always or any(one[name] not in (None, "") for one in records)]
    return csv_bytes(header, ([record[name] for name in header] for record in records))


def _figure(number: float | None) -> float | None:
    return int(number) if number is not None and number == int(number) else number


def _deal(order: SalesOrder) -> Record:
    deal = order.deal
    # Another contract may have lines of other deals, which a row for the whole of it would take over.
    is_its_contract = any(name_key(line.spot.contract) == name_key(deal.id) for line in order.lines)
    return {
        "deal": deal.id,
        "contract": deal.id if is_its_contract else "",
        "demo": deal.demo,
        "cpm": _figure(deal.cpm),
        "cpp": deal.cpp or None,
        "universe": _figure(deal.universe),
        "weight": deal.weight if deal.weight_by_staff else None,
        "guaranteed": deal.guaranteed,
        "guarantee": _figure(deal.guarantee),
        "first_date": deal.first_date,
        "last_date": deal.last_date,
        "units": _figure(deal.units),
        "delivered": _figure(deal.delivered or None),
        "delivered_through": deal.delivered_through,
        "units_aired": _figure(deal.units_aired),
    }


def _clock(time: int) -> str:
    return format_clock(time % DAY).removesuffix(":00")


def _when(window: Window) -> Record:
    has_hours = (window.start, window.end) != (0, DAY)
    days = "/".join(_DAYS[day] for day in sorted(window.weekdays))
    return {
        "start": _clock(window.start) if has_hours else "",
        "end": ("24:00" if window.end == DAY else _clock(window.end)) if has_hours else "",
        "days": days if len(window.weekdays) < len(_DAYS) else "",
        "first_date": window.first_date,
        "last_date": window.last_date,
    }


def _position(place: int) -> str:
    return {1: "first", -1: "last"}.get(place) or (str(place) if place > 0 else f"{-place} to last")


def _line(order: SalesOrder, line: SoldLine) -> Iterator[Record]:
    """A row for each window. In such rows a blank would take the others' value, so none is left blank."""
    spot = line.spot
    whens = [_when(window) for window in spot.windows]
    for blank in ({"start": "00:00", "end": "24:00"}, {"days": "Mon-Sun"}):
        column = next(iter(blank))
        if any(when[column] for when in whens):
            whens = [when if when[column] else when | blank for when in whens]
    for when in whens:
        yield {
            "contract": spot.contract,
            "line": spot.line,
            "deal": order.deal.id,
            "advertiser": spot.advertiser,
            "brand": spot.brand,
            "category": spot.category,
            "programs": "; ".join(spot.programs),
            "barred_programs": "; ".join(spot.barred_programs),
            "not_in_or_next_to": "; ".join(spot.not_in_or_next_to),
            **when,
            "position": " or ".join(map(_position, sorted(spot.positions, reverse=True))),
            "no_rival_adjacent": spot.no_rival_adjacent or None,
            "priority": spot.priority,
            "rate": _figure(spot.rate),
        }


def _unplaced(line: SoldLine) -> Iterator[Record]:
    spot = line.spot
    for id, date in line.unplaced.items():
        yield {
            "spot": id,
            "length": _figure(spot.length / SECOND),
            "contract": spot.contract,
            "line": spot.line,
            "date": date,
            "channel": line.channel,
            "house_number": spot.house_number,
            "copy_code": spot.copy_code,
            "title": spot.title,
        }


def _warnings(lines: Sequence[SoldLine]) -> Iterator[str]:
    spots = [line.spot for line in lines]
    names = {name for one in spots for name in (*one.programs, *one.barred_programs, *one.not_in_or_next_to)}
    for name in sorted(name for name in names if re.search(r"[;|\r\n]", name)):
        yield f"The table lines cannot hold the program {name!r}, which it reads as a list of several."
    if paired := [one.line for one in spots if one.sold_as]:
        yield f"These lines are sold in pairs, which the table pairs must name: {', '.join(paired)}."


def order_tables(orders: Sequence[SalesOrder]) -> OrderFiles:
    lines = [line for order in orders for line in order.lines]
    terms = [row for order in orders for line in order.lines for row in _line(order, line)]
    files = {
        "deals.csv": _table([_deal(order) for order in orders], ["deal"]),
        "lines.csv": _table(terms, ["contract", "line"]),
        "bin.csv": _table([row for line in lines for row in _unplaced(line)], ["spot", "length"]),
    }
    return OrderFiles(files, list(_warnings(lines)))
