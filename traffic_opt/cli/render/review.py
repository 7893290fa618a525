"""The queue, a proposal and the audit trail on the screen."""

import datetime as dt
from collections.abc import Sequence

from traffic_opt.base.text import count, dollars
from traffic_opt.cli.render.summaries import show_assumptions, show_what_comes_first
from traffic_opt.cli.render.terminal import Screen, print_json
from traffic_opt.report.summary import Summary, changes_in_trades
from traffic_opt.report.trades import TradeRow
from traffic_opt.service.review.details import Details
from traffic_opt.service.review.views import Entry, Event
from traffic_opt.service.run_state import Status

CURVE_ROWS = 6


def _time(moment: dt.datetime | None) -> str:
    return f"{moment:%Y-%m-%d %H:%M %Z}" if moment else ""


def _status(entry: Entry) -> str:
    return entry.status.replace("_", " ")


def _size(entry: Entry) -> str:
    if entry.changes is None:
        return "" if entry.moves is None else count(entry.moves, "move")
    return changes_in_trades(entry.changes, entry.trades or 0)


def show_queue(entries: Sequence[Entry], as_json: bool) -> None:
    if as_json:
        print_json([entry.model_dump(mode="json") for entry in entries])
        return
    screen = Screen()
    rows = [
        (
            str(entry.id),
            entry.channel,
            str(entry.date or entry.file_name),
            _status(entry),
            _time(entry.deadline),
            "" if entry.saved is None else dollars(entry.saved),
            _size(entry) if entry.changes is None else str(entry.changes),
            str(entry.warnings),
            str(entry.version or ""),
        )
        for entry in entries
    ]
    header = (
        "Id",
        "Channel",
        "Date",
        "Status",
        "Deadline",
        "Forecast saving",
        "Changes",
        "Warnings",
        "Version",
    )
    screen.table("Queue", header, rows, right=(0, 5, 6, 7, 8))
    for entry in entries:
        if entry.unplaced and entry.status == Status.READY:
            screen.line(f"{entry.id}: {count(entry.unplaced, 'spot')} will not air.", "red")
        if entry.message:
            screen.line(f"{entry.id}: {entry.message}", "yellow")
    if any(entry.invented for entry in entries):
        screen.line("The demo network's figures come from invented data.")
    if not entries:
        screen.line("No log is in the queue. The service takes them from each channel's inbox.")


def show_entry(entry: Entry, as_json: bool, said: str = "") -> None:
    if as_json:
        print_json(entry.model_dump(mode="json"))
        return
    screen = Screen()
    screen.line(f"{entry.id}: {entry.channel}, {entry.date or entry.file_name}: {_status(entry)}.", "bold")
    if said:
        screen.line(said)
    if entry.saved is not None:
        gain = dollars(entry.saved) + (", on invented data" if entry.invented else "")
        screen.line(f"Version {entry.version} has {_size(entry).lower()}. Forecast saving: {gain}.")
    if entry.message:
        screen.line(entry.message, "yellow")
    if entry.remedy:
        screen.line(f"What to do: {entry.remedy}")


def show_details(details: Details, as_json: bool) -> None:
    show_entry(details, as_json)
    if as_json:
        return
    screen = Screen()
    if details.summary:
        _changes(screen, details, details.summary)
    if len(details.versions) > 1:
        versions = [
            (str(one.number), one.who, "" if one.saved is None else dollars(one.saved))
            for one in details.versions
        ]
        screen.table("Versions", ("Version", "By", "Forecast saving"), versions, right=(0, 2))
    files = [
        (str(one.id), one.kind, one.file_name, one.who, _time(one.delivered_at)) for one in details.deliveries
    ]
    screen.table("Deliveries", ("Id", "Kind", "File", "By", "Delivered"), files, right=[0])
    if details.status == Status.READY:
        command = f"traffic-opt review approve {details.id} --version {details.version}"
        screen.heading(f"To approve it, by {_time(details.deadline)}: {command}")
    elif details.status == Status.FAILED and details.date is None:
        screen.heading(f"If it is no export to wait for: traffic-opt review dismiss {details.id}")


def _trade(screen: Screen, trade: TradeRow, label: str) -> None:
    """Not a table, which would fold the ids that the other commands need."""
    screen.heading(f"Trade {trade.number}, {dollars(trade.dollars, signed=True)}{label}")
    needs = [f"It needs trade {', '.join(map(str, trade.needs))}."] if trade.needs else []
    overrides = [f"{one.who} overrode “{one.says}”: {one.reason}" for one in trade.overrides]
    for line in (*trade.clears, trade.reason, *needs, *overrides):
        screen.line(f"  {line}")
    for row in trade.changes if trade.state != "refused" else ():
        way = str(row.origin) if row.origin == row.target else f"{row.origin} to {row.target}"
        terms = filter(None, (row.contract, row.category, row.ordered_for, row.copy))
        screen.line(f"  - {row.name} ({row.seconds:g} s): {way}")
        screen.line(f"    {', '.join([*terms, f'Id: {row.item}'])}", "dim")


def _changes(screen: Screen, details: Details, summary: Summary) -> None:
    """Every one of them, since this is what gets approved."""
    show_what_comes_first(screen, summary)
    for row in summary.bin:
        screen.line(f"  {row.advertiser or row.title}, {dollars(row.dollars)}. {row.reason} Id: {row.item}")
    for line in (*summary.money_lines, summary.activity):
        screen.line(line)
    for trade in summary.trades:
        who = details.accepted.get(trade.number)
        _trade(screen, trade, f", accepted by {who}" if who else ", new" if trade.new else "")
    for trade in details.set_aside:
        if trade.state in ("refused", "offered"):
            _trade(
                screen,
                trade,
                f", refused by {trade.who}" if trade.state == "refused" else ", a repair on offer",
            )
    points = details.curve[:: max(len(details.curve) // CURVE_ROWS, 1)][1:]
    fewer = [(str(point.trades), str(point.changes), dollars(point.dollars)) for point in points]
    screen.table("With fewer changes", ("Trades", "Changes", "Forecast saving"), fewer, right=(0, 1, 2))
    frozen = [(row.place.time, row.advertiser or row.item, row.reason) for row in summary.frozen]
    screen.table("Locked and frozen spots", ("Break", "Advertiser", "Why"), frozen)
    if summary.gap_line:
        screen.heading(summary.gap_line, "")
    show_assumptions(screen, summary)
    screen.table("Notes", ("",), [(note,) for note in (*summary.warnings, *summary.notes)])
    if summary.binned:
        screen.heading(f"WARNING: {summary.bin_alert}", "bold red")


def show_events(events: Sequence[Event], as_json: bool) -> None:
    if as_json:
        print_json([event.model_dump(mode="json") for event in events])
    elif not events:
        Screen().line("The audit trail is empty.")
    else:
        rows = [
            (
                str(one.id),
                _time(one.at),
                one.who,
                one.action,
                f"{one.channel or ''} {one.date or ''}",
                one.detail,
            )
            for one in events
        ]
        Screen().table("Audit trail", ("Id", "When", "Who", "Did", "Log", "Detail"), rows, right=[0])
