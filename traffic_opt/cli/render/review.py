"""The queue, a proposal and the audit trail on the screen."""

import datetime as dt
from collections.abc import Sequence

from traffic_opt.base.text import count, dollars
from traffic_opt.cli.render.summaries import show_assumptions
from traffic_opt.cli.render.terminal import Screen, print_json
from traffic_opt.report.summary import Summary
from traffic_opt.service.review.details import Details
from traffic_opt.service.review.views import Entry, Event
from traffic_opt.service.run_state import Status


def _time(moment: dt.datetime | None) -> str:
    return f"{moment:%Y-%m-%d %H:%M %Z}" if moment else ""


def _status(entry: Entry) -> str:
    return entry.status.replace("_", " ")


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
            *("" if number is None else str(number) for number in (entry.moves, entry.warnings)),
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
        "Moves",
        "Warnings",
        "Version",
    )
    screen.table("Queue", header, rows, right=(0, 5, 6, 7, 8))
    for entry in entries:
        if entry.copy_changes:
            screen.line(f"{entry.id}: {count(entry.copy_changes, 'copy change')}.")
        if entry.message:
            screen.line(f"{entry.id}: {entry.message}", "yellow")
    if any(entry.invented for entry in entries):
        screen.line("The demo network's figures come from invented data.")
    if not entries:
        screen.line("No log is in the queue. The service takes them from each channel's inbox.")


def show_entry(entry: Entry, as_json: bool) -> None:
    if as_json:
        print_json(entry.model_dump(mode="json"))
        return
    screen = Screen()
    screen.line(f"{entry.id}: {entry.channel}, {entry.date or entry.file_name}: {_status(entry)}.", "bold")
    if entry.saved is not None:
        gain = dollars(entry.saved) + (", on invented data" if entry.invented else "")
        changes = count(entry.moves or 0, "move")
        changes += f" and {count(entry.copy_changes, 'copy change')}" if entry.copy_changes else ""
        screen.line(f"Version {entry.version} has {changes}. Forecast saving: {gain}.")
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
        _changes(screen, details.summary)
    if len(details.versions) > 1:
        versions = [
            (str(one.number), one.who, str(one.moves), "" if one.saved is None else dollars(one.saved))
            for one in details.versions
        ]
        screen.table("Versions", ("Version", "By", "Moves", "Forecast saving"), versions, right=(0, 2, 3))
    files = [
        (str(one.id), one.kind, one.file_name, one.who, _time(one.delivered_at)) for one in details.deliveries
    ]
    screen.table("Deliveries", ("Id", "Kind", "File", "By", "Delivered"), files, right=[0])
    if details.status == Status.READY:
        command = f"traffic-opt review approve {details.id} --version {details.version}"
        screen.heading(f"To approve it, by {_time(details.deadline)}: {command}")
    elif details.status == Status.FAILED and details.date is None:
        screen.heading(f"If it is no export to wait for: traffic-opt review dismiss {details.id}")


def _changes(screen: Screen, summary: Summary) -> None:
    """Every one of them, since this is what gets approved."""
    for line in (*summary.money_lines, summary.activity):
        screen.line(line)
    if summary.gap_line:
        screen.line(summary.gap_line)
    for row in summary.moves:  # not a table, which would fold the ids that `refuse` needs
        gain = dollars(row.saved, signed=True)
        screen.heading(f"{row.advertiser or row.title}: {row.origin} to {row.target}, {gain}")
        screen.line(f"  {row.reason}")
        screen.line(f"  Id: {row.item}", "dim")
    for change in summary.copy_changes:
        screen.heading(f"{change.advertiser or change.title} at {change.place}: {change.words}")
        screen.line(f"  {change.reason}")
        screen.line(f"  Id: {change.item}", "dim")
    for title, spots in (("Frozen spots", summary.frozen), ("In the bin", summary.bin)):
        rows = [(row.place.time, row.advertiser or row.item, row.reason) for row in spots]
        screen.table(title, ("Break", "Advertiser", "Why"), rows)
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
