"""Finding the spot table in a file, and the column of each field."""

import re
from functools import lru_cache
from pathlib import Path

from traffic_opt.api import InputError, Site, Source, name_key
from traffic_opt.tables import Book, Column, Table, find_table, read_book
from traffic_opt_adapters.spot_table.settings import HEADINGS, LOOSE_HEADINGS, STAMP, Settings

_OF_A_SPOT = {"id", "kind", "house_number", "copy_code", "advertiser", "contract"}


def heading_key(heading: str) -> str:
    return re.sub(r"[ _.:*?-]+", "", name_key(heading))


@lru_cache(maxsize=1)
def _book(path: Path, data: bytes, encoding: str | None) -> tuple[Book, list[tuple[str, str]]]:
    """A run reads, posts and writes the same bytes, and a month's workbook takes seconds to parse."""
    said: list[tuple[str, str]] = []
    return read_book(path, Site(encoding=encoding), data, warn=lambda *words: said.append(words)), said


def file_warnings(source: Source, site: Site) -> list[tuple[str, str]]:
    """What the table reader had to assume, as messages and remedies."""
    return _book(source.path, source.data, site.encoding)[1]


def open_table(source: Source, site: Site, settings: Settings) -> tuple[Book, Table] | None:
    """None if the file is not a spot table. A file that nearly fits the site's own map is refused."""
    try:
        book, _ = _book(source.path, source.data, site.encoding)
    except InputError:
        if source.path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls"):
            raise
        return None
    mapped = {name: heading for name, heading in settings.columns.items() if isinstance(heading, str)}
    usual = {name: HEADINGS[name] for name in HEADINGS if name not in settings.columns}
    taken = set(map(heading_key, mapped.values()))
    wanted = ({*taken, STAMP} - {""}) | {heading_key(one) for headings in usual.values() for one in headings}
    loose = [
        Column(f"({name})", loose=LOOSE_HEADINGS[name], by_name=False)
        for name in usual
        if name in LOOSE_HEADINGS
    ]
    try:
        table = find_table(book, [*(Column(key) for key in sorted(wanted)), *loose], site)
    except InputError as error:
        if error.cause.startswith(("no row is a header", "is empty")):
            return None
        raise
    found = table.columns
    table.columns = {
        name: found[heading_key(one)] for name, one in mapped.items() if heading_key(one) in found
    }
    table.columns |= {name: one - 1 for name, one in settings.columns.items() if isinstance(one, int)}
    claimed = set(table.columns.values())
    for name, headings in usual.items():
        indexes = [found[key] for key in map(heading_key, headings) if key in found]
        if free := [index for index in indexes if index not in claimed]:
            table.columns[name] = free[0]
    if STAMP in found:
        table.columns[STAMP] = found[STAMP]
    known = set(table.columns.values())
    table.others = {index: text for index, text in enumerate(table.header) if text and index not in known}
    table.columns = {name: found[f"({name})"] for name in usual if f"({name})" in found} | table.columns
    return (book, table) if _fits(table, mapped) else None


def _fits(table: Table, mapped: dict[str, str]) -> bool:
    fields = table.columns.keys()
    named = {name for name, heading in mapped.items() if heading}
    if not (fields & {"start", "length"} and fields & (_OF_A_SPOT | named)):
        return False
    if missing := sorted(named - fields):
        cause = f"the header has no column {mapped[missing[0]]!r}"
        raise table.error(f"{cause}, which [plugins.spot_table.columns] gives for {missing[0]}")
    if missing := sorted({"start", "length"} - fields):
        if len(fields & _OF_A_SPOT) < 2 and not named:
            return False
        raise table.error(f"no column gives the {missing[0]}. Name it under [plugins.spot_table.columns].")
    return True


def slot_columns(table: Table, settings: Settings) -> set[int]:
    """The columns that describe a time, whatever airs in it."""
    staying = set(map(heading_key, settings.slot_columns))
    fields = ("channel", "date", "start", "end", "break", "program")
    return {table.columns[name] for name in fields if name in table.columns} | {
        index for index, heading in table.others.items() if heading_key(heading) in staying
    }


def spot_headings(table: Table, settings: Settings) -> tuple[str, ...]:
    """The headings that give no field and do not describe the time. The order reader uses or names them."""
    used = {*table.columns.values(), *slot_columns(table, settings)}
    return tuple(heading for index, heading in table.others.items() if index not in used)
