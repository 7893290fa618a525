"""The report as tables. `traffic_opt.tables` keeps text from becoming a formula."""

import codecs
import io
import zipfile
from collections.abc import Iterable

from traffic_opt.report.rows import CopyRow, FindingRow, ItemRow, MoveRow, Place, SpotRow
from traffic_opt.report.summary import Summary
from traffic_opt.report.trades import TradeRow

Row = tuple[object, ...]

_ITEM = ("spot", "advertiser", "brand", "title", "contract", "line", "house_number", "length")
_FROM = ("from_time", "from_program", "from_position")
_TO = ("to_time", "to_program", "to_position")
MOVE_HEADER = (*_ITEM, "kind", *_FROM, *_TO, "forecast_dollars", "reason")
SPOT_HEADER = (*_ITEM, "original_time", "original_program", "reason")
_COPY = ("old_code", "old_house_number", "old_title", "new_code")
COPY_HEADER = (*_ITEM, "time", "program", "position", *_COPY, "reason")
FINDING_HEADER = ("kind", "rule", "time", "program", "advertiser", "message", "remedy")
TRADE_HEADER = (
    "trade",
    "forecast_dollars",
    "reason",
    *_ITEM,
    "category",
    "ordered_for",
    *_FROM,
    *_TO,
    "copy",
)
_FROZEN_SHEET = "Frozen spots"


def report_csv(summary: Summary) -> bytes:
    """One row a change, so that the file can be sorted and summed."""
    from traffic_opt.tables import csv_bytes

    channel = f"{summary.channel} (invented)" if summary.invented else summary.channel
    changes = [*map(_move, summary.moves), *map(_copy_as_move, summary.copy_changes)]
    trade_of = {item: trade.number for trade in summary.trades for item in trade.items}
    rows = [(*one, channel, summary.date, summary.gap_percent, trade_of.get(str(one[0]))) for one in changes]
    return csv_bytes((*MOVE_HEADER, "channel", "date", "within_percent_of_best", "trade"), rows)


def report_xlsx(summary: Summary) -> bytes:
    from traffic_opt.tables import xlsx_bytes

    account: list[Row] = list(summary.money_rows)
    alerts = [summary.bin_alert] if summary.binned else []
    remarks = ["", summary.title, summary.headline, *summary.money_lines, summary.activity]
    remarks += [*filter(None, [summary.gap_line]), *alerts, *summary.notes]
    remarks += [f"Assumed: {line}" for line in summary.assumptions]
    account += [(remark,) for remark in remarks]
    sheets = {
        "Summary": (("Where the saving comes from", "dollars"), account),
        "Trades": (TRADE_HEADER, [row for trade in summary.trades for row in _trade(trade)]),
        "Changes": (MOVE_HEADER, [_move(row) for row in summary.moves]),
        _FROZEN_SHEET: (SPOT_HEADER, _spots(summary.frozen)),
        "In the bin": (SPOT_HEADER, _spots(summary.bin)),
        "Pre-check": (FINDING_HEADER, _findings(summary.findings)),
    }
    if penalties := summary.before.penalties.keys() | summary.after.penalties.keys():
        points: list[Row] = [
            (rule, summary.before.penalties.get(rule, 0), summary.after.penalties.get(rule, 0))
            for rule in sorted(penalties)
        ]
        sheets["Soft rules"] = (("rule", "points_before", "points_after"), points)
    if summary.copy_changes:
        sheets["Copy changes"] = (COPY_HEADER, [_copy(row) for row in summary.copy_changes])
    if summary.weights:
        weights: list[Row] = [(row.deal, row.demo, row.weight, row.reason) for row in summary.weights]
        sheets["Deal weights"] = (("deal", "demo", "weight", "reason"), weights)
    if summary.tradeoff:
        steps: list[Row] = [
            (one.percent, one.max_moves, one.moves, one.gain, one.saved) for one in summary.tradeoff
        ]
        sheets["Fewer moves"] = (
            ("percent_of_spots", "max_moves", "moves", "forecast_gain", "forecast_saving"),
            steps,
        )
    if summary.repair:
        sheets["Remaining"] = (FINDING_HEADER, _findings(summary.remaining))
    return xlsx_bytes(sheets)


def bin_csv(summary: Summary) -> bytes:
    """The spots that the run took out of the log, under the column names of the order files' bin table."""
    from traffic_opt.tables import csv_bytes

    return csv_bytes(SPOT_HEADER, _spots(summary.binned))


def is_report_table(data: bytes) -> bool:
    """Whether a CSV or xlsx file is empty or was written here, and so may be replaced."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as book, book.open("xl/workbook.xml") as index:
            return f'name="{_FROZEN_SHEET}"'.encode() in index.read(2**16)
    except (zipfile.BadZipFile, KeyError):
        headers = tuple(",".join(header).encode() for header in (MOVE_HEADER, SPOT_HEADER))
        return not data or data.removeprefix(codecs.BOM_UTF8).startswith(headers)


def _item(row: ItemRow) -> Row:
    seconds = int(row.seconds) if row.seconds.is_integer() else row.seconds
    return row.item, row.advertiser, row.brand, row.title, row.contract, row.line, row.house_number, seconds


def _place(place: Place) -> Row:
    return place.time, place.program, place.position


def _move(row: MoveRow) -> Row:
    return (*_item(row), row.kind, *_place(row.origin), *_place(row.target), row.saved, row.reason)


def _trade(trade: TradeRow) -> Iterable[Row]:
    """Its dollars are on its first row alone, so that the column adds up."""
    for index, row in enumerate(trade.changes):
        opening = (None, None) if index else (trade.dollars, trade.reason)
        terms = row.category, row.ordered_for, *_place(row.origin), *_place(row.target), row.copy
        yield trade.number, *opening, *_item(row), *terms


def _copy(row: CopyRow) -> Row:
    old = row.before
    return (
        *_item(row),
        *_place(row.place),
        old.code,
        old.house_number,
        old.title,
        row.after.code,
        row.reason,
    )


def _copy_as_move(row: CopyRow) -> Row:
    return (*_item(row), "copy", *_place(row.place), *_place(row.place), 0, f"{row.words} {row.reason}")


def _spots(rows: Iterable[SpotRow]) -> list[Row]:
    return [(*_item(row), row.place.time, row.place.program, row.reason) for row in rows]


def _findings(rows: Iterable[FindingRow]) -> list[Row]:
    return [tuple(getattr(row, column) for column in FINDING_HEADER) for row in rows]
