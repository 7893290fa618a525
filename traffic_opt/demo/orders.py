"""What BXF cannot carry of an invented log, as the tables of docs/order-files.md."""

from collections.abc import Iterator, Sequence

from traffic_opt.clock import DAY, SECOND, Ticks, format_clock
from traffic_opt.demo.clients import DEMOS, Line
from traffic_opt.demo.network import QUARTER_HOUR, Network, in_demo
from traffic_opt.model import Log
from traffic_opt.tables import csv_bytes

Row = Sequence[object]


def standing_tables(lines: Sequence[Line]) -> dict[str, bytes]:
    """CSV files by table name, for the tables that are the same on every date."""
    deals = [_deal(line) for line in lines]
    terms = [
        (line.contract, line.number, line.brand.category, line.position, "; ".join(line.barred_programs))
        for line in lines
    ]
    return {
        "deals": csv_bytes(("deal", "contract", "line", "demo", "cpm", "guaranteed"), deals),
        "lines": csv_bytes(("contract", "line", "category", "position", "barred_programs"), terms),
    }


def daily_tables(network: Network, log: Log) -> dict[str, bytes]:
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
        "audiences": csv_bytes(("start", "end", "position", *DEMOS), _audiences(network, log)),
    }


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


def _audiences(network: Network, log: Log) -> Iterator[Row]:
    for clock, viewers in network.expected_audience(log.day.date).items():
        if log.day.clock(log.day.elapsed(clock)) != clock:
            continue  # the hour that the clocks skip
        figures = (int(round(in_demo(viewers, demo), -2)) for demo in DEMOS)
        yield _wall(clock), _wall(clock + QUARTER_HOUR), "", *figures
    for brk in log.breaks:
        if brk.audience_by_position:
            by_position = zip(*(brk.audience_by_position[demo] for demo in DEMOS), strict=True)
            for position, impressions in enumerate(by_position, 1):
                yield _wall(log.day.clock(brk.start)), "", position, *map(int, impressions)
