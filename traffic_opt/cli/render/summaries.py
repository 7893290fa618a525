"""A check and a result as the terminal shows them."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from traffic_opt.base.text import count, dollars
from traffic_opt.cli.render.terminal import Screen
from traffic_opt.model.notes import Note
from traffic_opt.report import CheckSummary, CopyRow, FindingRow, SpotRow, Summary
from traffic_opt.report.summary import NO_DEALS

LARGEST_TRADES = 5
HEAVIEST_DEALS = 5
LONGEST_LIST = 30
_STYLES = {"fault": "bold red", "violation": "bold yellow", "warning": "bold"}
_FILE_LABELS = {"log": "Log written to", "report": "Report written to", "bin": "Binned spots listed in"}


def show_check(summary: CheckSummary) -> None:
    screen = Screen()
    screen.line(summary.title, "bold")
    screen.line(summary.orders_line)
    show_assumptions(screen, summary)
    show_findings(screen, summary.findings)
    screen.heading(summary.verdict, "bold green" if summary.clean else "bold")
    if not summary.clean:
        screen.line(
            "optimize leaves the spots concerned in place; with --repair it tries to clear violations."
        )


def show_result(summary: Summary, written: Mapping[str, Path], *, proved: bool = False) -> None:
    screen = Screen()
    screen.heading(summary.title)
    show_what_comes_first(screen, summary)
    screen.line(summary.headline, "bold green" if summary.money.saved > 0 else "bold")
    for line in summary.money_lines:
        screen.line(line)
    if summary.gap_line:
        hint = " --prove SECONDS tightens this figure." if summary.gap_percent and not proved else ""
        screen.line(summary.gap_line + hint)
    screen.line(summary.activity)
    screen.line(summary.orders_line)
    parts = [(name, dollars(amount)) for name, amount in summary.money_rows]
    screen.table("Where the saving comes from", ("", "Dollars"), parts if len(parts) > 1 else [], right=[1])
    screen.table(
        "Soft rules, in points and not in money", ("", "Before", "After"), summary.penalty_rows, right=(1, 2)
    )
    steps = [
        (f"{step.percent}% of spots ({step.max_moves:,})", f"{step.moves:,}", dollars(step.saved))
        for step in summary.tradeoff
    ]
    screen.table("With fewer moves", ("Limit", "Spots moved", "Forecast saving"), steps, right=(1, 2))
    _weights(screen, summary)
    _trades(screen, summary)
    show_copy(screen, summary.copy_changes)
    _spots(screen, "Frozen spots", summary.frozen)
    _spots(screen, "In the bin", summary.bin)
    if summary.repair:
        screen.heading(summary.repair_verdict)
        show_findings(screen, summary.remaining)
    show_assumptions(screen, summary)
    if notes := (*map(Note, summary.warnings), *summary.notes):
        screen.heading("Notes")
        for note in notes:
            screen.line(f"  {note}", "bold yellow" if note.is_warning else "")
    if summary.binned:
        screen.heading(f"WARNING: {summary.bin_alert}", "bold red")
        for row in summary.binned:
            screen.line(f"  {row.item}  {row.advertiser}  {row.reason}", "red")
    screen.line()
    for role, path in written.items():
        screen.line(f"{_FILE_LABELS[role]} {path}")


def show_briefly(summary: Summary) -> None:
    screen = Screen()
    screen.heading(summary.headline, "bold green" if summary.money.saved > 0 else "bold")
    for line in (*summary.money_lines, summary.activity):
        screen.line(line)
    for trade in summary.trades[:1]:
        screen.heading(f"The best trade saves {dollars(trade.dollars)}. {trade.reason}", "")


def show_assumptions(screen: Screen, summary: CheckSummary) -> None:
    if summary.assumptions:
        screen.heading("What was assumed")
    for line in summary.assumptions:
        screen.line(f"  {line}")


def show_copy(screen: Screen, changes: Sequence[CopyRow]) -> None:
    rows = [
        (row.place.time, row.advertiser or row.item, str(row.before), str(row.after), row.reason)
        for row in changes
    ]
    screen.table("Copy changes", ("Break", "Advertiser", "Old copy", "New copy", "Why"), rows)


def show_what_comes_first(screen: Screen, summary: Summary) -> None:
    if summary.bin:
        screen.line(f"{summary.unplaced_line}.", "bold red")
    if not summary.has_deals:
        screen.line(NO_DEALS, "bold yellow")


def show_findings(screen: Screen, findings: Sequence[FindingRow]) -> None:
    for row in findings:
        about = "  ".join(filter(None, (row.kind.capitalize(), row.time, row.advertiser, f"({row.rule})")))
        screen.heading(about, _STYLES[row.kind])
        screen.line(f"  {row.message}")
        if row.remedy:
            screen.line(f"  Remedy: {row.remedy}")


def _weights(screen: Screen, summary: Summary) -> None:
    rows = [(row.deal, f"{row.weight:.2f}", row.reason) for row in summary.weights[:HEAVIEST_DEALS]]
    title = "Deal weights"
    if len(rows) < len(summary.weights):
        title = f"Deals most in need (an HTML or xlsx report has all {len(summary.weights)})"
    screen.table(title, ("Deal", "Weight", "Why"), rows, right=(1,))


def _trades(screen: Screen, summary: Summary) -> None:
    rows = [
        (str(trade.number), dollars(trade.dollars, signed=True), str(len(trade.items)), trade.reason)
        for trade in summary.trades[:LARGEST_TRADES]
    ]
    title = "Trades"
    if len(rows) < len(summary.trades):
        title = f"The most valuable trades (a report has all {len(summary.trades)}, with their changes)"
    screen.table(title, ("Trade", "Saves", "Changes", "Why"), rows, right=(0, 1, 2))


def _spots(screen: Screen, title: str, spots: Sequence[SpotRow]) -> None:
    rows = [
        (row.place.time if row.place.break_id else row.item, row.advertiser or row.item, row.reason)
        for row in spots[:LONGEST_LIST]
    ]
    screen.table(f"{title} ({len(spots)})", ("Spot", "Advertiser", "Why"), rows)
    if len(spots) > LONGEST_LIST:
        screen.line(f"and {count(len(spots) - LONGEST_LIST, 'other')}; --report and --json list them all.")
