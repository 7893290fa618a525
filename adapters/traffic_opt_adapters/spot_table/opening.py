"""A file as a spot table: its rows, and the column of each field."""

from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from traffic_opt.api import InputError, Site, Source
from traffic_opt.tables import Book, Table, read_book
from traffic_opt_adapters.spot_table.columns import AS_RUN_MAP, MAP, ColumnChooser
from traffic_opt_adapters.spot_table.fixed_width.layouts import FixedText, find_layout
from traffic_opt_adapters.spot_table.fixed_width.reading import by_offsets, ruled_book
from traffic_opt_adapters.spot_table.header_row import by_headings, by_numbers
from traffic_opt_adapters.spot_table.settings import Settings

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls")
OF_A_SPOT = {"id", "kind", "house_number", "copy_code", "advertiser", "contract"}


@dataclass
class Notes:
    """What the reader left out or had to assume, as messages and their remedies."""

    file: Path
    said: list[tuple[str, str]] = field(default_factory=list)

    def __call__(self, message: str, remedy: str) -> None:
        self.said.append((f"{self.file.name}: {message}", remedy))


@dataclass
class SpotTable:
    book: Book
    table: Table
    warn: Notes
    encoding_warnings: list[tuple[str, str]]
    has_header: bool = True
    fixed: FixedText | None = None

    def unread_sheets(self) -> str:
        """A sentence that names any other sheet with a table."""
        read = self.table.sheet.name
        others = (sheet for sheet in self.book.sheets if sheet.name != read and not sheet.hidden)
        names = [repr(sheet.name) for sheet in others if sum(len(row) > 1 for row in sheet.rows[:200]) > 1]
        return f"only sheet {read!r} was read, not {', '.join(names)}" if names else ""


@lru_cache(maxsize=1)
def _book(path: Path, data: bytes, encoding: str | None) -> tuple[Book, list[tuple[str, str]]]:
    """A run reads, posts and writes the same bytes, and a month's workbook takes seconds to parse."""
    said: list[tuple[str, str]] = []
    return read_book(path, Site(encoding=encoding), data, warn=lambda *words: said.append(words)), said


def book_of(source: Source, site: Site) -> Book:
    return _book(source.path, source.data, site.encoding)[0]


def open_table(source: Source, site: Site, settings: Settings, *, as_run: bool = False) -> SpotTable | None:
    """None if the file is not a spot table. A file that nearly fits the site's own map is refused."""
    found = find_columns(source, site, settings, as_run=as_run)
    if found is None:
        return None
    title = AS_RUN_MAP if as_run and settings.as_run_columns is not None else MAP
    by_layout = found.fixed is not None and not found.has_header
    return found if _fits(found.table, {} if by_layout else dict(settings.columns), title) else None


def find_columns(source: Source, site: Site, settings: Settings, *, as_run: bool) -> SpotTable | None:
    """The likeliest table, whether or not it has all that is needed."""
    warn = Notes(source.path)
    named_so = source.path.suffix.lower() in TABLE_SUFFIXES
    fixed = None if named_so else find_layout(source, site, settings, warn, as_run=as_run)
    said: list[tuple[str, str]] = []
    if fixed and fixed.fields:
        laid_out = by_offsets(fixed, source.path, site, settings, warn)
        return SpotTable(Book(source.path, (laid_out.sheet,)), laid_out, warn, said, False, fixed)
    if fixed:
        book = ruled_book(fixed, source.path)
    else:
        try:
            book, said = _book(source.path, source.data, site.encoding)
        except InputError:
            if named_so:
                raise
            return None
    numbered = by_numbers(book, site, settings) if isinstance(settings.columns.get("start"), int) else None
    table, has_header = numbered or (by_headings(book, site, settings, warn), True)
    if table is None:
        return None
    ColumnChooser(table, settings, warn, as_run=as_run).choose()
    return SpotTable(book, table, warn, said, has_header, fixed)


def _fits(table: Table, mapped: dict[str, int | str], title: str) -> bool:
    fields = table.columns.keys()
    named = {name for name, heading in mapped.items() if isinstance(heading, str) and heading}
    timed = fields >= {"start", "length"}
    # A post log of one advertiser may name nothing but the times, and what each spot cost.
    of_a_spot = fields & (OF_A_SPOT | named | ({"rate", "title"} & mapped.keys()))
    if not (fields & {"start", "length"} and (of_a_spot or (timed and _is_priced(table)))):
        return False
    if missing := sorted(named - fields):
        cause = f"the header has no column {mapped[missing[0]]!r}"
        hint = f". Post logs of another layout take their map from {AS_RUN_MAP}." if title == MAP else ""
        raise table.error(f"{cause}, which {title} gives for {missing[0]}{hint}")
    if missing := sorted({"start", "length"} - fields):
        if len(fields & OF_A_SPOT) < 2 and not named and not {"start", "copy_code"} <= fields:
            return False
        raise table.error(f"no column gives the {missing[0]}. Name it under {title}.")
    return True


def _is_priced(table: Table) -> bool:
    return "rate" in table.columns and "date" in table.columns
