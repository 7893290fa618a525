"""What BXF cannot carry of an invented log, as the tables of docs/formats/order-files.md."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from traffic_opt.base.clock import DAY, SECOND, Ticks, format_clock
from traffic_opt.demo.clients import Line
from traffic_opt.model import Log
from traffic_opt.tables import csv_bytes

Row = Sequence[object]
GUARANTEE = ("guarantee", "first_date", "last_date")


def standing_tables(lines: Sequence[Line], guarantees: Mapping[str, Row]) -> dict[str, bytes]:
    """CSV files by table name, for the tables that are the same on every date."""
    deals = [(*_deal(line), *guarantees.get(line.deal.id, ("", "", ""))) for line in lines]
    terms = [
        (line.contract, line.number, line.brand.category, line.position, "; ".join(line.barred_programs))
        for line in lines
    ]
    return {
        "deals": csv_bytes(("deal", "contract", "line", "demo", "cpm", "guaranteed", *GUARANTEE), deals),
        "lines": csv_bytes(("contract", "line", "category", "position", "barred_programs"), terms),
    }


def daily_tables(log: Log) -> dict[str, bytes]:
    """CSV files by table name, for the tables that belong to one log."""
    number = {spot.id: spot.reference for spot in log.spots}
    pairs = [(link.kind, number[link.first], number[link.second]) for link in log.links]
    separations = [
        (rule.by, name, "" if rival == name else rival, round(rule.minutes))
        for rule in log.separations
        for name, rival in [rule.between]
    ]
    bin_header = (
        "spot",
        "length",
        "contract",
        "line",
        "house_number",
        "title",
        "advertiser",
        "brand",
        "rate",
    )
    return {
        "spots": csv_bytes(("spot", "locked"), [(spot.reference, True) for spot in log.spots if spot.locked]),
        "pairs": csv_bytes(("kind", "first", "second"), pairs),
        "separations": csv_bytes(("by", "name", "rival", "minutes"), separations),
        "bin": csv_bytes((*bin_header, "start", "end"), _bin(log)),
    }


def copy_table(log: Log) -> bytes:
    """For the three contracts with the most :30s: percentages, a late-night version, and counts."""
    spots = [spot for spot in log.spots if spot.length == 30 * SECOND and spot.deal]
    busiest = Counter(spot.contract for spot in spots).most_common(3)
    first, last = log.day.date - dt.timedelta(days=7), log.day.date + dt.timedelta(days=6)
    rows: list[Row] = []
    for number, (contract, daily) in enumerate(busiest):
        spot = next(spot for spot in spots if spot.contract == contract)
        versions = (
            (("", "", "50%", ""), ("Autumn", "", "30%", ""), ("Offer", "", "20%", "")),
            (("", "", "", ""), ("Stories", "", "", ""), ("After dark", "", "", "21:00-05:00")),
            (("", 5 * daily, "", ""), ("Sale", 2 * daily, "", "")),
        )[number]
        for letter, (name, count, percent, window) in zip(("", "B", "C"), versions, strict=False):
            code = spot.copy_code[:-2] + letter + "H" if letter else spot.copy_code
            copy = code, spot.house_number + letter, f"{spot.title} {name}".strip()
            rows.append((spot.advertiser, contract, 30, *copy, count, percent, window, first, last))
    header = ("advertiser", "contract", "length", "code", "house_number", "title", "count", "percent")
    return csv_bytes((*header, "window", "first_date", "last_date"), rows)


def _deal(line: Line) -> Row:
    deal = line.deal
    cpm = f"${deal.cpm:.2f}" if deal.guaranteed else ""
    return deal.id, line.contract, line.number, deal.demo, cpm, deal.guaranteed


def _wall(clock: Ticks) -> str:
    return format_clock(clock % DAY)[:5]


def _bin(log: Log) -> Iterator[Row]:
    for spot in map(log.spot_by_id.__getitem__, log.bin):
        names = (spot.house_number, spot.title, spot.advertiser, spot.brand)
        window = (_wall(spot.windows[0].start), _wall(spot.windows[0].end))
        yield spot.id, spot.length // SECOND, spot.contract, spot.line, *names, round(spot.rate), *window
