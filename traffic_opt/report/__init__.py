"""What staff are told about a run: one summary, laid out as HTML, CSV, xlsx or JSON."""

import json

from traffic_opt.report.rows import CopyRow, FindingRow, MoveRow, Place, SpotRow
from traffic_opt.report.sheets import bin_csv, is_report_table, report_csv, report_xlsx
from traffic_opt.report.summary import CheckSummary, Summary, summarize, summarize_check

__all__ = [
    "SUFFIXES",
    "CheckSummary",
    "CopyRow",
    "FindingRow",
    "MoveRow",
    "Place",
    "SpotRow",
    "Summary",
    "bin_csv",
    "expected_seconds",
    "is_report_table",
    "render",
    "summarize",
    "summarize_check",
]

# Seconds to import the writer's library, and to write a thousand moves; generous, since a limit is a promise.
_COSTS = {".html": (0.08, 0.08), ".csv": (0.0, 0.05), ".xlsx": (0.4, 0.6), ".json": (0.0, 0.15)}
SUFFIXES = tuple(_COSTS)


def render(summary: Summary, suffix: str) -> bytes:
    """The report for a file whose name ends in one of `SUFFIXES`."""
    match suffix.lower():
        case ".html":
            from traffic_opt.report.page import html_bytes

            return html_bytes(summary)
        case ".csv":
            return report_csv(summary)
        case ".xlsx":
            return report_xlsx(summary)
        case ".json":
            return f"{json.dumps(summary.as_dict(), indent=2)}\n".encode()
    raise ValueError(f"there is no report of the kind {suffix!r}")


def expected_seconds(suffix: str, spots: int) -> float:
    """The time to keep back for a report, in case every spot changes."""
    fixed, per_thousand = _COSTS[suffix.lower()]
    return fixed + per_thousand * spots / 1000
