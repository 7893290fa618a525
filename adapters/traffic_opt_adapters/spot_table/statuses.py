"""What a row's status says: that its spot did not air, or that it must not move."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from traffic_opt.api import Finding, name_key
from traffic_opt.tables import Row, Table, cell_text
from traffic_opt_adapters.spot_table.events import Event, is_locked, matches
from traffic_opt_adapters.spot_table.headings import HEADINGS, LOOSE_HEADINGS, heading_key
from traffic_opt_adapters.spot_table.settings import Settings

_NOT_PREEMPTED = re.compile(r"\b(?:not?|non|un)[ -]?pre.?empt|pre.?empt[ia]ble", re.IGNORECASE)
_PREEMPTED = re.compile(r"(?<!not )(?<!non)\bpre.?empted", re.IGNORECASE)
_STATUS_KEYS = frozenset(map(heading_key, (*HEADINGS["status"], *LOOSE_HEADINGS["status"])))
_FLAG_KEYS = frozenset(
    map(heading_key, ("preempted", "missed", "canceled", "cancelled", "bumped", "not aired", "did not air"))
)
_YES = ("y", "yes", "true", "1", "x")
_ORDINARY = (
    "scheduled", "placed", "booked", "confirmed", "approved", "active", "open", "ready", "firm", "normal",
    "unlocked", "not locked",
)  # fmt: skip


def says_missed(status: str, settings: Settings) -> bool:
    """`Preemptible` and `Not preempted` fit a default pattern, and do not say so."""
    by_default = "not_aired" not in settings.model_fields_set
    if by_default and _NOT_PREEMPTED.search(status) and not _PREEMPTED.search(status):
        return False
    return matches(status, settings.not_aired)


def rows_flagged_as_missed(table: Table, settings: Settings) -> set[int]:
    """The lines on which a column beside `status`, such as `Preempted` or `Aired`, says so."""
    lines: set[int] = set()
    for index, heading in table.others.items():
        key = heading_key(heading)
        is_status = key in _STATUS_KEYS and settings.columns.get("status") != ""
        if index in table.columns.values() or not (is_status or key in _FLAG_KEYS):
            continue
        for row in table:
            text = cell_text(row.cell(index))
            if says_missed(text, settings) if is_status else matches(text, (*_YES, heading)):
                lines.add(row.line)
    return lines


def listed_counts(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{status!r:.40} ({count})" for status, count in list(counts.items())[:10])


def _is_unused(row: Row, settings: Settings) -> bool:
    status = row.text("status")
    return bool(name_key(status)) and not (is_locked(row) or matches(status, (*_ORDINARY, *settings.aired)))


def unused_statuses(events: Sequence[Event], settings: Settings) -> Iterator[Finding]:
    """In a log, a status such as `Hold` or `Canceled` may mean that its spot should be left alone."""
    rows = (event.row for event in events if event.kind == "commercial")
    if counts := Counter(row.text("status") for row in rows if _is_unused(row, settings)):
        yield Finding(
            kind="warning",
            rule="unread input",
            message=f"Spots with these statuses are treated like any other: {listed_counts(counts)}.",
            remedy="Write Locked for a spot that must stay. "
            "List a status that needs nothing under `aired` in [plugins.spot_table].",
        )
