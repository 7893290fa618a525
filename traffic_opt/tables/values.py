"""Cells as text, ids, numbers and answers. A parser raises ValueError with the cause, for users to read."""

import datetime as dt
import math
import re
from contextlib import suppress

from traffic_opt.base.text import fold, visible
from traffic_opt.tables.grid import Cell, Percentage, Serial
from traffic_opt.tables.writing import unguarded

UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula whose result is not in the workbook."""
SPREADSHEET_ERRORS = frozenset(
    {UNCALCULATED, "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#SPILL!", "#CALC!"}
)
EPOCH = dt.datetime(1899, 12, 30)

_CURRENCY = r"(?:us\$|usd|[$€£¥₪₹])"
_MONEY = re.compile(rf"(-?){_CURRENCY} ?(.+)|(.+?) ?{_CURRENCY}")
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?\d)(?:\d*|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+"
        rf"|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}})"  # India groups by twos
        rf"(?:[{mark}]\d*)?(?:e[-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, group in ((".", ","), (",", r"\."))
}
_YES = {"yes", "y", "true", "t", "1", "x", "on", "✓", "✔", "ja", "oui", "si", "sí", "wahr", "vrai"}
_NO = {"no", "n", "false", "f", "0", "off", "nein", "non", "falsch", "faux"}


class AmbiguousError(ValueError):
    """The cell can be read in two ways. Its column or a setting may say which."""


def parse_text(cell: Cell) -> str:
    """A cell as text, without invisible characters or the guards that exports add for Excel."""
    if isinstance(cell, str):
        text = visible(cell)
        if text.startswith('="') and text.endswith('"'):  # how exports keep leading zeros from Excel
            return text[2:-1]
        return unguarded(text)
    if isinstance(cell, Serial):
        with suppress(ValueError, OverflowError):
            seconds = round(cell * 86400)
            if 0 <= cell < 2:
                return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
            return str(EPOCH + dt.timedelta(seconds=seconds)).removesuffix(" 00:00:00")
    return f"{cell * 100:.15g}%" if isinstance(cell, Percentage) else f"{cell:.15g}"


def folded(cell: Cell) -> str:
    return fold(parse_text(cell))


def parse_id(cell: Cell) -> str:
    text = parse_text(cell)
    if isinstance(cell, Serial) or re.fullmatch(r"\d(?:[.,]\d+)?[eE]\+\d+", text):
        raise ValueError("is an id that a spreadsheet turned into a date or rounded. Format it as text.")
    return text


def _readings(cell: str) -> dict[str, float]:
    """The number under each decimal mark that makes sense of it."""
    text = folded(cell)
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()
    dollars = text.lstrip("-").startswith("$")
    if money := _MONEY.fullmatch(text):
        text = money[3] or money[1] + money[2]
    found = {
        mark: float(re.sub(rf"[^-+\de{mark}]", "", text).replace(",", "."))
        for mark, pattern in _NUMBER.items()
        if pattern.fullmatch(text)
    }
    if "e" in text:  # 2.450E+01 has no groups of thousands
        return {mark: value for mark, value in found.items() if mark in text} or found
    if dollars and "," in text and "." in found:  # nobody writes four dollars twenty as $4,200
        return {".": found["."]}
    return found


def decimal_mark_shown(cell: Cell) -> str | None:
    readings = _readings(cell.strip("% ")) if isinstance(cell, str) else {}
    return next(iter(readings)) if len(readings) == 1 else None


def parse_number(cell: Cell, mark: str | None = None) -> float:
    if isinstance(cell, Serial | Percentage):
        raise ValueError("is formatted as a date, a time or a percentage, not as a number")
    if isinstance(cell, str):
        readings = _readings(cell)
        values = {readings[mark]} if mark in readings else set(readings.values())
        if len(values) > 1:
            raise AmbiguousError(
                f"may be {min(values):g} or {max(values):g}. "
                'Set `decimal_mark` to "." or "," in traffic-opt.toml.'
            )
        cell = values.pop() if values else math.nan
    if not math.isfinite(cell):
        raise ValueError("is not a number")
    return float(cell)


def parse_percent(cell: Cell, mark: str | None = None) -> float:
    if isinstance(cell, Percentage):
        return round(parse_number(cell * 100), 12)
    return parse_number(folded(cell).strip("% ") if isinstance(cell, str) else cell, mark)


def parse_yes_no(cell: Cell) -> bool:
    text = folded(cell)
    if text not in _YES and text not in _NO:
        raise ValueError("is not yes or no")
    return text in _YES


def parse_list(cell: Cell) -> tuple[str, ...]:
    """Commas do not divide, since titles have them."""
    return tuple(name for part in re.split(r"[;|\r\n]", parse_text(cell)) if (name := part.strip()))
