"""An order's lines as TIP sales elements."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any

from traffic_opt.api import DAY, SECOND, SalesOrder, SoldLine, Window, format_clock
from traffic_opt_adapters.tip.lines import DAYS, POSITIONS
from traffic_opt_adapters.tip.writing import ids


def date_window(first: object, last: object) -> dict[str, str]:
    return {"startDate": str(first), "endDate": str(last)}


def _position(line: SoldLine) -> str | None:
    return next((word.title() for word, places in POSITIONS.items() if places == line.spot.positions), None)


def terms_in_words(line: SoldLine) -> list[str]:
    """Those for which TIP has no field."""
    spot, words = line.spot, []
    if spot.barred_programs:
        words.append(f"not in {' or '.join(spot.barred_programs)}")
    if spot.not_in_or_next_to:
        words.append(f"not in or next to {' or '.join(spot.not_in_or_next_to)}")
    if spot.positions and not _position(line):
        places = (str(place) if place > 0 else f"{-place} from the end" for place in sorted(spot.positions))
        words.append(f"in position {' or '.join(places)}")
    if spot.no_rival_adjacent:
        words.append("next to no competitor")
    if spot.sold_as == "consecutive":
        words.append("in pairs, in consecutive breaks")
    return words


def _impressions(order: SalesOrder) -> dict[str, int]:
    """By line. A deal is guaranteed as a whole, so each paid line has its cost's share of the guarantee."""
    paid = [line for line in order.lines if not line.is_make_good]
    if not (paid and order.deal.guarantee):
        return {}
    weights = [line.units * line.spot.rate for line in paid]
    weights = weights if any(weights) else [line.units * line.spot.length for line in paid]
    reached = [round(order.deal.guarantee * part / sum(weights)) for part in accumulate(weights, initial=0.0)]
    return {line.spot.line: end - start for line, (start, end) in zip(paid, pairwise(reached), strict=True)}


def _booking(order: SalesOrder, line: SoldLine, impressions: int | None, source: str) -> dict[str, Any]:
    booking: dict[str, Any] = {
        "calendarType": "Broadcast",
        "dateWindow": date_window(line.first_date, line.last_date),
        "unitCount": line.units,
        "pricingMetric": {"PricingMetricOption": "SPOT", "grossValue": line.spot.rate},
        "grossCost": round(line.units * line.spot.rate, 2),
    }
    if (line.last_date - line.first_date).days < len(DAYS):
        booking["dateType"] = "Week"
    if order.deal.demo and order.deal.cpm and not line.is_make_good:
        price = {
            "audienceSegmentIds": ids(source, order.deal.demo),
            "type": "Selling",
            "pricingMetric": {"PricingMetricOption": "CPM", "grossValue": order.deal.cpm},
        }
        counted = {"audienceMetric": {"audienceMetric": "Impressions", "audienceMetricValue": impressions}}
        booking["audiencesPricingMetrics"] = [price if impressions is None else price | counted]
    return booking


def _inventory(line: SoldLine, booking: dict[str, Any]) -> dict[str, Any]:
    inventory: dict[str, Any] = {
        "lineNum": line.spot.line,
        "inventoryType": "Commercial",
        "inventoryLength": round(line.spot.length / SECOND),
        "isAdu": line.is_make_good,
        "salesElementTransactionDates": [booking],
    }
    if position := _position(line):
        inventory["inventoryPosition"] = position
    if line.spot.sold_as and line.spot.sold_as != "consecutive":
        inventory["linkType"] = {"linkType": line.spot.sold_as.title()}
    if words := terms_in_words(line):
        inventory["externalComment"] = f"Airs {'; '.join(words)}."
    return inventory


def _period(window: Window) -> dict[str, Any]:
    period: dict[str, Any] = {
        "dateWindow": date_window(window.first_date, window.last_date),
        "DOW": {f"is{name.title()}": day in window.weekdays for day, name in enumerate(DAYS)},
    }
    if (window.start, window.end) != (0, DAY):  # TIP's clock stops at 23:59:59
        times = window.start % DAY, window.end % DAY or DAY - SECOND
        period["timeWindow"] = dict(zip(("startTime", "endTime"), map(format_clock, times), strict=True))
    return period


def _periods(lines: Sequence[SoldLine]) -> list[dict[str, Any]]:
    """Each line has dates of its own, so where all their windows have just those, one period spans them."""
    windows = list(dict.fromkeys(window for line in lines for window in line.spot.windows))
    if len(lines) > 1:
        first, last = min(line.first_date for line in lines), max(line.last_date for line in lines)
        windows = list(dict.fromkeys(one.replace(first_date=first, last_date=last) for one in windows))
    return list(map(_period, windows))


def _times(line: SoldLine) -> tuple[object, ...]:
    """Lines share an element if this is the same."""
    if any((one.first_date, one.last_date) != (line.first_date, line.last_date) for one in line.spot.windows):
        return (line.spot.line,)
    return tuple((one.start, one.end, one.weekdays) for one in line.spot.windows)


def sales_elements(order: SalesOrder, outlets: Mapping[str, str], source: str) -> Iterator[dict[str, Any]]:
    """One for each outlet, show and times. `outlets` are by the lines' channels."""
    impressions, alike = _impressions(order), dict[object, list[SoldLine]]()
    for line in order.lines:
        alike.setdefault((line.channel, line.name, line.spot.programs, _times(line)), []).append(line)
    for lines in alike.values():
        first = lines[0]
        element = {
            "salesElementHeader": {
                "mediaOutletId": outlets[first.channel],
                "salesElementName": first.name,
                "salesElementId": first.spot.line,
                "salesElementType": "Program" if first.spot.programs else "Time-specific",
            },
            "timePeriods": _periods(lines),
            "salesElementTransactionInventorys": [
                _inventory(line, _booking(order, line, impressions.get(line.spot.line), source))
                for line in lines
            ],
        }
        yield element | ({"programs": list(first.spot.programs)} if first.spot.programs else {})
