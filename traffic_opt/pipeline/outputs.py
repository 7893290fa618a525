"""The files that a run writes, checked before the search so that no time and no input is lost."""

import os
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from traffic_opt import report
from traffic_opt.base.errors import InputError
from traffic_opt.base.files import read_file
from traffic_opt.base.outputs import guard_output
from traffic_opt.report import Summary
from traffic_opt.settings.site import Site

FORMATS_WITH_A_BIN = {"traffic-day/1"}
TABLE_SUFFIXES = {".csv", ".tsv", ".xlsx", ".xls"}


@dataclass(frozen=True)
class Outputs:
    log: Path
    report: Path | None = None

    @property
    def bin(self) -> Path:
        return self.log.with_name(f"{self.log.name}.bin.csv")

    def check(self, log_file: Path, settings_file: Path, also_read: Iterable[Path] = ()) -> None:
        """Refuse a target that cannot be written, or that is an input or another target."""
        taken = dict.fromkeys(also_read, "a file that is being read")
        taken |= {log_file: "the log that is being read", settings_file: "the site's settings"}
        guard_output(self.log, "--out")  # first, since a folder has no name to give the bin list
        targets = {"--out": self.log, "the bin list of --out": self.bin, "--report": self.report}
        for option, path in targets.items():
            if path:
                replaceable = partial(_is_replaceable, log_file=log_file if option == "--out" else None)
                suffixes = report.SUFFIXES if option == "--report" else ()
                guard_output(path, option, suffixes=suffixes, taken=taken, replaceable=replaceable)
                taken[path] = f"the file for {option}"

    def notes(self, summary: Summary) -> list[str]:
        if not _needs_bin_list(summary) and os.path.lexists(self.bin):
            return [f"{self.bin} is left from an earlier run, and does not belong to this log."]
        return []

    def contents(self, log: bytes, summary: Summary) -> dict[str, tuple[Path, bytes]]:
        """By role, in writing order: a log that lacks spots never exists without the list of them."""
        files = {"bin": (self.bin, report.bin_csv(summary))} if _needs_bin_list(summary) else {}
        files["log"] = (self.log, log)
        if self.report:
            files["report"] = (self.report, report.render(summary, self.report.suffix))
        return files


def _is_replaceable(path: Path, log_file: Path | None) -> bool:
    """Only plugins know which tables they read, so no table is replaced but a report or a log."""
    if path.suffix.lower() not in TABLE_SUFFIXES or not path.is_file():
        return True
    return bool(log_file and _same_layout(path, log_file)) or report.is_report_table(read_file(path))


def _needs_bin_list(summary: Summary) -> bool:
    return bool(summary.binned) and summary.format not in FORMATS_WITH_A_BIN


def _same_layout(path: Path, log_file: Path) -> bool:
    """Whether a table has the header of the log, as an earlier output has."""
    if path.suffix.lower() != log_file.suffix.lower():
        return False
    if (strings := _strings_checksum(path)) and strings == _strings_checksum(log_file):
        return True  # made from this very workbook, which spares reading both
    try:
        theirs, ours = _headers(path), _headers(log_file)
    except InputError:
        return False
    return any(one[: len(other)] == other for one in theirs for other in ours)


def _strings_checksum(path: Path) -> int | None:
    try:
        with zipfile.ZipFile(path) as archive:
            strings = archive.getinfo("xl/sharedStrings.xml")
    except (OSError, KeyError, zipfile.BadZipFile):
        return None
    return strings.CRC if strings.file_size > 1000 else None  # empty lists are all alike


def _headers(path: Path) -> list[list[str]]:
    """Each sheet's first row that is about as wide as any."""
    from traffic_opt.tables import cell_text, read_book

    headers = []
    for sheet in read_book(path, Site(encoding="latin-1")).sheets:
        rows = [[text for cell in row if (text := cell_text(cell))] for row in sheet.rows[:200]]
        widest = max(map(len, rows), default=0)
        headers += [row for row in rows if len(row) >= max(widest - 1, 3)][:1]
    return headers
