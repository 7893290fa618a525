"""What a table file holds, told from its first bytes. A folder may have hundreds of logs."""

import html
import io
import re
import zipfile
import zlib
from pathlib import Path

from traffic_opt.api import unicode_encoding
from traffic_opt.tables import word_key

_OPENING_BYTES = 16_384
_UNREADABLE = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error)
_TELLTALE_HEADINGS = (
    {"forecastdollars"},  # our report
    {"forecastvalueindollars"},
    {"wherethesavingcomesfrom"},
    {"originaltime", "originalprogram"},  # our list of binned spots
    {"mean", "sd", "low", "high"},  # our forecast
    {"airtime", "airdate", "length"},  # a post log
)


def _workbook_parts(file: Path | bytes, *parts: str) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(file) if isinstance(file, bytes) else file) as archive:
            present = (part for part in parts if part in archive.namelist())
            return "".join(
                archive.open(part).read(_OPENING_BYTES).decode(errors="ignore") for part in present
            )
    except _UNREADABLE:
        return ""


def sheet_names(file: Path | bytes) -> list[str]:
    """Those that are not hidden. A file that is no xlsx workbook has none."""
    tags = re.findall(r"<(?:\w+:)?sheet\s[^>]*", _workbook_parts(file, "xl/workbook.xml"))
    shown = (tag for tag in tags if not re.search(r'state="(hidden|veryHidden)"', tag))
    return [html.unescape(name) for tag in shown for name in re.findall(r'\sname="([^"]*)"', tag)]


def _opening(file: Path | bytes) -> bytes:
    if isinstance(file, bytes):
        return file[:_OPENING_BYTES]
    try:
        with file.open("rb") as opened:
            return opened.read(_OPENING_BYTES)
    except OSError:
        return b""


def first_headings(file: Path | bytes) -> list[str]:
    """As `word_key`s: the widest of a text's first lines, or a workbook's first texts."""
    data = _opening(file)
    if data.startswith(b"PK"):
        xml = _workbook_parts(file, "xl/sharedStrings.xml", "xl/worksheets/sheet1.xml")
        cells = map(html.unescape, re.findall(r"<(?:\w+:)?t(?: [^>]*)?>([^<]*)", xml)[:60])
        return [word_key(cell) for cell in cells]
    lines = data.decode(unicode_encoding(data), "replace").splitlines()[:20]
    rows = [[cell for cell in re.split(r'[,;\t|"]+', line) if cell.strip()] for line in lines]
    worded = (row for row in rows if not any(cell.strip()[0].isdigit() for cell in row))
    return [word_key(cell) for cell in max(worded, key=len, default=[])]


def is_log_or_output(file: Path, log_headings: list[str]) -> bool:
    """Another log with the headings of this one, or a file that traffic-opt wrote."""
    headings = set(first_headings(file))
    of_the_log = {heading for heading in log_headings[:12] if not re.search(r"\d", heading)}
    return (len(of_the_log) > 2 and of_the_log <= headings) or any(
        one <= headings for one in _TELLTALE_HEADINGS
    )
