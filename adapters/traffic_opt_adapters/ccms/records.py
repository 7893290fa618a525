"""The fixed columns of a CCMS file, and the breaks that its records form."""

import codecs
import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from traffic_opt.api import (
    BIN,
    DAY,
    BroadcastDay,
    InputError,
    Site,
    Source,
    Ticks,
    parse_clock,
    unicode_encoding,
)
from traffic_opt.tables import check_count
from traffic_opt_adapters.ccms.settings import Settings

COLUMNS = {
    "date": (5, 8), "time": (10, 15), "window start": (17, 20), "window length": (22, 25), "break": (27, 29),
    "position": (31, 33), "length": (35, 40), "aired time": (42, 47), "aired length": (49, 56),
    "aired position": (58, 60), "spot id": (62, 72), "status": (74, 77), "advertiser": (79, 110),
    "name": (112, 131), "fill flag": (133, 136),
}  # fmt: skip
"""First and last columns, counted from 1."""
FILE_NAME = re.compile(r"(?P<month>[1-9A-Ca-c])(?P<day>\d\d)(?P<channel>\w\w)(?P<headend>\w{3})", re.ASCII)
STAMP = "REM traffic-opt id "
"""A remark that names the record below it, where identical spots have changed their order."""


@dataclass(eq=False)
class Record:
    file: Path
    line: int
    text: str
    stamp: str = ""
    id: str = ""
    start: Ticks = 0

    def __getitem__(self, name: str) -> str:
        return self.field(name).strip()

    def field(self, name: str) -> str:
        """With the spaces that fill it."""
        first, last = COLUMNS[name]
        return self.text.ljust(last)[first - 1 : last]

    @property
    def name(self) -> str:
        return self.stamp or self["spot id"]

    @property
    def is_fill(self) -> bool:
        return self["fill flag"].casefold() == "fill"

    def error(self, name: str, cause: str) -> InputError:
        place = "line {}, columns {}-{}".format(self.line, *COLUMNS[name])
        return InputError(self.file, place, f"the {name} {self[name]!r} {cause}")

    def time(self, name: str) -> Ticks:
        """Frames after the seconds are dropped, as the file does not give their rate."""
        if not (match := re.fullmatch(r"([01]\d|2[0-3])([0-5]\d)([0-5]\d)(\d\d)?", self[name], re.ASCII)):
            raise self.error(name, "is not HHMMSS")
        return parse_clock(":".join(match.groups()[:3]))

    def date(self, near: dt.date, years: Iterable[int]) -> dt.date:
        dates = []
        for year in years:
            with suppress(ValueError):
                dates.append(dt.date.fromisoformat(f"{year}{self['date']}"))
        if not dates or not self["date"].isdecimal():
            raise self.error("date", "is not a day of the year as MMDD")
        return min(dates, key=lambda date: abs(date - near))


def numbered(names: Iterable[str]) -> list[str]:
    """The names made unique: the second `a` is `a#2`."""
    counts, unique = Counter[str](), {BIN: None}
    for name in names:
        candidate = name
        while candidate in unique:
            counts[name] += 1
            candidate = f"{name}#{counts[name] + 1}"
        unique[candidate] = None
    return list(unique)[1:]


class Schedule:
    def __init__(self, source: Source, site: Site, settings: Settings) -> None:
        self.encoding = unicode_encoding(source.data)
        if self.encoding == "utf-16":  # this codec would write the machine's byte order
            self.encoding += "-le" if source.data.startswith(codecs.BOM_UTF16_LE) else "-be"
        self.guessed = False
        text = self._decode(source, site)
        check_count(source.path, "items", max(text.count("\n"), text.count("\r")))
        self.lines = re.findall(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text)
        self.records = self._records(source.path)
        self.day = self._day(source, site, settings)
        self.breaks = self._breaks()
        check_count(source.path, "breaks", len(self.breaks))
        in_order = [record for run in self.breaks.values() for record in run]
        for record, name in zip(in_order, numbered(record.name for record in in_order), strict=True):
            record.id = name

    def _decode(self, source: Source, site: Site) -> str:
        # Latin-1 keeps every byte, and every column in its place.
        for encoding in (self.encoding, site.encoding or "latin-1"):
            with suppress(UnicodeError, LookupError):
                self.guessed = encoding != self.encoding and not site.encoding
                text, self.encoding = source.data.decode(encoding), encoding
                return text
        raise InputError(source.path, None, f"the text is neither Unicode nor {site.encoding}")

    def _records(self, file: Path) -> list[Record]:
        records, stamp = [], ""
        for number, line in enumerate(self.lines, 1):
            text = line.lstrip("\ufeff").rstrip("\r\n\x1a")
            if text.startswith("LOI"):
                records.append(record := Record(file, number, text, stamp))
                for name, (first, _) in COLUMNS.items():
                    if text[first - 2 : first - 1].strip() and name != "fill flag":
                        raise record.error(name, "has no space before it, so the columns are out of line")
                if not record["spot id"]:
                    raise record.error("spot id", "is blank")
            elif text.strip() and not text.startswith(("REM", "NUL", "END")):
                raise InputError(file, f"line {number}", f"{text[:3]!r} is not LOI, REM, NUL or END")
            stamp = text.removeprefix(STAMP).strip() if text.startswith(STAMP) else ""
        if not records:
            raise InputError(file, None, "it has no LOI record")
        return records

    def _record_of_the_day(self, file: Path) -> Record:
        """A file may open with the last break of the evening before. Its name, or most records, date it."""
        dates = Counter(record["date"] for record in self.records)
        named = FILE_NAME.fullmatch(file.stem)
        date = f"{int(named['month'], 16):02}{named['day']}" if named else ""
        date = date if date in dates else dates.most_common(1)[0][0]
        return next(record for record in self.records if record["date"] == date)

    def _day(self, source: Source, site: Site, settings: Settings) -> BroadcastDay:
        near = dt.date.fromisoformat(source.date) if source.date else dt.date.today()
        year = near.year if source.date else settings.year
        own = self._record_of_the_day(source.path)
        date = own.date(near, [year] if year else range(near.year - 3, near.year + 2))
        if source.date and date != near:
            raise own.error("date", f"is not {near}")
        day = BroadcastDay(date=date, time_zone=site.time_zone, starts_at=0)  # a file is a calendar day
        previous = -DAY
        for record in self.records:
            days = (record.date(date, range(date.year - 1, date.year + 2)) - date).days
            if days not in (-1, 0, 1):
                raise record.error("date", f"is not {date}, the evening before or the morning after")
            clock = days * DAY + record.time("time")
            record.start = previous = day.elapsed(clock, second_pass=day.elapsed(clock) < previous)
        return day

    def _breaks(self) -> dict[str, list[Record]]:
        groups: dict[tuple[str, ...], list[Record]] = {}
        for record in self.records:
            if not re.fullmatch("[0-9]+", record["position"]):
                raise record.error("position", "is not a number")
            key = record["window start"], record["window length"], record["break"]
            groups.setdefault((*key, str(record.start // DAY) if key[0] < "1200" else ""), []).append(record)
        runs = [sorted(run, key=lambda record: int(record["position"])) for run in groups.values()]
        runs.sort(key=lambda run: run[0].start)
        for run in runs:
            if sum(record.time("length") for record in run) > DAY:
                raise run[0].error("length", "makes its break longer than a day")
        return dict(zip(numbered(self.day.label(run[0].start) for run in runs), runs, strict=True))
