"""What the name of a file or a sheet says about the order table that it may be."""

import calendar
import datetime as dt
import re
from collections.abc import Collection
from difflib import SequenceMatcher

from traffic_opt.api import name_key
from traffic_opt.tables import misspelling_of, word_key

_VERSION_WORDS = {"copy", "of", "new", "old", "final", "latest", "updated", "revised", "rev", "v", "export"}
_OTHER_WORDS = {"order", "orders", "contract", "deal", "spot", "table", "list", "csv", "txt", "xls", "xlsx"}
_GLUED = re.compile(r"^(?:order|contract)(?=[a-z]{4})|(?:csv|xlsx)$")
_WEEKDAYS = {name.lower() for name in (*calendar.day_name, *calendar.day_abbr)}


def _likeness(one: str, other: str) -> float:
    return SequenceMatcher(None, one, other).ratio()


def _misspelled(word: str, names: Collection[str]) -> str | None:
    """One wrong letter in a short name is too much for `misspelling_of`."""
    slips = (
        name
        for name in names
        if abs(len(name) - len(word)) <= 1 and (sorted(name) == sorted(word) or _likeness(name, word) >= 0.75)
    )
    return misspelling_of(word, names) or next(slips, None)


def table_meant(name: str, tables: Collection[str]) -> str | None:
    """`line`, `Lines (1)`, `Copy of lines`, `lines.csv` and `Order Lines v2` all mean `lines`."""
    words = re.findall(r"[^\W\d_]+", _GLUED.sub(r" \g<0> ", name_key(name)))
    plain = [word for word in words if word not in _VERSION_WORDS]
    if words[:1] == ["copy"] and words[1:2] != ["of"]:  # the table, not the mark of a duplicate
        plain.insert(0, "copy")
    for kept in (plain, [word for word in plain if word not in _OTHER_WORDS], plain[:1]):
        if kept and set(plain) - set(kept) <= _OTHER_WORDS and (table := _misspelled("".join(kept), tables)):
            return table
    return None


def without_prefix(name: str, log_stem: str) -> str:
    """`tuesday_lines` and `lines tuesday` are `lines`, for the log `tuesday`."""
    return re.sub(rf"(?<![^\W_]){re.escape(name_key(log_stem))}(?![^\W_])", " ", name_key(name))


def _numbers(name: str) -> list[str]:
    return re.findall(r"\d+", name)


def _letters(name: str) -> str:
    return re.sub(r"\d", "", word_key(name))


def is_another_days(prefix: str, log_stem: str) -> bool:
    """Whether a prefix names another log, even one that has not been exported yet."""
    theirs, ours = _numbers(prefix), _numbers(log_stem)
    if not theirs:
        return name_key(prefix) in _WEEKDAYS and name_key(prefix)[:3] not in name_key(log_stem)
    same_date = "".join(theirs) == "".join(ours) or {n.lstrip("0") for n in theirs} <= {
        n.lstrip("0") for n in ours
    }
    if same_date and (len(theirs) == len(ours) or "".join(theirs) in "".join(ours)):
        # With the same date, only other letters make it another channel's.
        letters, own = _letters(prefix), _letters(log_stem)
        return letters not in own and sorted(letters) != sorted(own) and _likeness(letters, own) < 0.8
    return True


def is_the_date(prefix: str, date: dt.date) -> bool:
    """Whether a prefix is just this day's date or weekday, whatever the log's file is called."""
    orders = ("%Y%m%d", "%y%m%d", "%m%d%Y", "%m%d%y", "%d%m%Y", "%d%m%y", "%m%d", "%A", "%a")
    padded = re.sub(r"(?<!\d)\d(?!\d)", r"0\g<0>", prefix)
    return word_key(padded) in {date.strftime(order).lower() for order in orders}


def is_respelled(prefix: str, log_stem: str) -> bool:
    """The log's name with other punctuation, or its date alone."""
    return (
        bool(prefix)
        and word_key(prefix) in word_key(log_stem)
        and _numbers(prefix)[-1:] == _numbers(log_stem)[-1:] != []
    )


def is_same_series(name: str, log_name: str) -> bool:
    """`kaaa-1221.csv` and `kaaa-1222.csv`."""
    return bool(_numbers(log_name)) and re.sub(r"\d+", "0", name) == re.sub(r"\d+", "0", log_name)
