"""Finding tables by name in a folder, and telling what was read and what was not."""

from collections.abc import Collection, Iterator, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from traffic_opt.base.errors import InputError
from traffic_opt.model import name_key
from traffic_opt.settings.site import Site
from traffic_opt.tables.folder_names import copy_of, misspelling_of, word_key
from traffic_opt.tables.grid import Book, Sheet, Warn, log_warning
from traffic_opt.tables.header import Column
from traffic_opt.tables.reading import find_table, read_book
from traffic_opt.tables.records import Table

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls")
_HIDDEN = ("~$", ".")  # editors' lock files among them


class TableSource(NamedTuple):
    """A file, or one sheet of it."""

    file: Path
    sheet: str | None = None


class UnreadTable(NamedTuple):
    """A file or a sheet that was not read, and the known table that its name suggests, if any."""

    file: Path
    sheet: str | None
    resembles: str | None
    """The table whose name it has, or nearly has."""
    copy_of: str | None
    """Otherwise, the table whose name it has with a mark such as ` (1)`."""


class TableFolder:
    """A folder in which each of the tables in `names` is a file or a sheet of that name.

    A file counts if it has one of the `suffixes`. With `any_workbook`, so does a sheet of any workbook. The
    sheets of the one `workbook` that is named stand in for tables with no file. The files of `subfolder`
    count as the folder's own. With `log`, files named `LOGSTEM.name` come first, and the log is no table.
    A file or a sheet whose name fits a pattern of `ignore` is skipped.
    """

    def __init__(
        self,
        path: Path,
        site: Site,
        names: Collection[str],
        *,
        suffixes: Collection[str] = (".csv", ".xlsx", ".xls"),
        any_workbook: bool = False,
        workbook: str | None = None,
        subfolder: str | None = None,
        log: Path | None = None,
        ignore: Collection[str] = (),
        warn: Warn = log_warning,
    ) -> None:
        self.path, self.site, self.names = path, site, names
        self.read: dict[str, TableSource] = {}
        """Where each table that has been asked for came from."""
        self._taken: set[TableSource] = set()
        self._suffixes, self._any_workbook, self._workbook = suffixes, any_workbook, workbook
        self._warn, self._ignore = warn, ignore
        self._prefixes = (f"{log.stem}.", "") if log else ("",)
        # Beside a log lie files of every kind, and `day-1-11.lines` must not pass for `day-11-1.lines`.
        self._key = name_key if log else word_key
        self._books: dict[Path, Book] = {}
        self._files = self._list(subfolder, log)
        self._by_stem: dict[str, list[Path]] = {}
        for file in self._files:
            self._by_stem.setdefault(self._key(file.stem), []).append(file)

    def has(self, name: str) -> bool:
        """Opens no workbook if a file has the name."""
        return bool(self._files_named(name, self._suffixes)) or self.find(name) is not None

    def find(self, name: str) -> TableSource | None:
        """Where the table is. Two places of the same rank are refused."""
        return next(self._places(name), None)

    def optional(self, name: str, columns: Sequence[Column]) -> Table | None:
        """The table without its footer, or None if the folder does not have it."""
        source = self.find(name)
        return source and self._read(name, source, columns)

    def every(self, name: str, columns: Sequence[Column]) -> list[Table]:
        """With `log`, the table that has no prefix and then the log's own, as far as they are there."""
        return [self._read(name, source, columns) for source in reversed(list(self._places(name)))]

    def table(self, name: str, columns: Sequence[Column]) -> Table:
        """A table that the folder must have."""
        if (table := self.optional(name, columns)) is None:
            sheet = f", and no workbook with a sheet {name!r}" if self._any_workbook else ""
            raise InputError(self.path, None, f"it has no {name}.csv or {name}.xlsx{sheet}")
        return table

    def take_file(self, name: str) -> Path | None:
        """The table's file, for a caller that has a reader of its own. It then counts as read."""
        if (source := self.find(name)) is None:
            return None
        self.read[name] = source
        return source.file

    def workbooks(self) -> list[Path]:
        """The files that have the name given as `workbook`. This opens them."""
        return [book.file for prefix in self._prefixes if (book := self._named_workbook(prefix))]

    def unread(self) -> list[UnreadTable]:
        """What has not been read so far. It opens nothing, so an unopened workbook is one entry."""
        taken = {*self._taken, *self.read.values()}
        return [self._describe(source) for source in self._everything() if source not in taken]

    def ignores(self, name: str) -> bool:
        """Whether the name matches one of the patterns to ignore."""
        return any(fnmatchcase(name_key(name), name_key(pattern)) for pattern in self._ignore)

    def _places(self, name: str) -> Iterator[TableSource]:
        for prefix in self._prefixes:
            if source := self._only(name, self._sources(prefix + name)):
                yield source
            elif book := self._named_workbook(prefix):
                sheets = [sheet for sheet in book.sheets if sheet.rows and self._is_named(sheet, name)]
                yield from (TableSource(book.file, sheet.name) for sheet in sheets[:1])

    def _read(self, name: str, source: TableSource, columns: Sequence[Column]) -> Table:
        book = self._open(source.file)
        sheets = tuple(sheet for sheet in book.sheets if self._is_named(sheet, name))
        if source.sheet is None:
            table = find_table(book, columns, self.site)
        elif self._any_workbook:
            table = find_table(Book(book.file, sheets), columns, self.site)
        else:
            table = Table(next(sheet for sheet in sheets if sheet.rows), columns, self.site)
        table.drop_footer(self._warn)
        self.read[name] = TableSource(source.file, table.sheet.name)
        self._taken.add(self.read[name])
        return table

    def _list(self, subfolder: str | None, log: Path | None) -> list[Path]:
        paths = _listing(self.path)
        for inner in [path for path in paths if path.name.casefold() == subfolder and path.is_dir()]:
            paths += _listing(inner)
        itself = log and log.resolve()  # a spreadsheet log may be called spots.xlsx
        return [
            path
            for path in paths
            if path.suffix.lower() in (*_TABLE_SUFFIXES, *self._suffixes)
            and (not path.name.startswith(_HIDDEN) or (log and path.name.startswith(self._prefixes[0])))
            and not self.ignores(path.name)
            and not path.is_dir()
            and not (itself and (path.name == itself.name or path.is_symlink()) and path.resolve() == itself)
        ]

    def _open(self, file: Path) -> Book:
        if file not in self._books:
            self._books[file] = read_book(file, self.site, warn=self._warn)
        return self._books[file]

    def _is_named(self, sheet: Sheet, name: str) -> bool:
        return self._key(sheet.name or "") == self._key(name)

    def _files_named(self, stem: str, suffixes: Collection[str]) -> list[Path]:
        key = self._key(stem)
        return [file for file in self._by_stem.get(key, ()) if file.suffix.lower() in suffixes]

    def _sources(self, name: str) -> list[TableSource]:
        """One for each file that holds the table. A sheet of the name is preferred to its whole workbook."""
        found = {file: TableSource(file) for file in self._files_named(name, self._suffixes)}
        for file in self._files if self._any_workbook else ():
            if file.suffix.lower() in _WORKBOOK_SUFFIXES and file.is_file():
                for sheet in self._open(file).sheets:
                    if not sheet.hidden and self._is_named(sheet, name):
                        found[file] = TableSource(file, sheet.name)
        return list(found.values())

    def _named_workbook(self, prefix: str) -> Book | None:
        if self._workbook is None:
            return None
        files = self._files_named(prefix + self._workbook, _WORKBOOK_SUFFIXES)
        source = self._only(self._workbook, [TableSource(file) for file in files])
        return self._open(source.file) if source else None

    def _only(self, name: str, sources: Sequence[TableSource]) -> TableSource | None:
        # An old workbook often stays beside the copy that was saved from it, and is then listed as unread.
        sources = [source for source in sources if source.file.suffix.lower() != ".xls"] or sources
        if len(sources) > 1:
            both = " and ".join(str(source.file.relative_to(self.path)) for source in sources[:2])
            raise InputError(self.path, None, f"{both} both hold the table {name!r}. Keep one of them.")
        return sources[0] if sources else None

    def _everything(self) -> Iterator[TableSource]:
        for file in self._files:
            if file in self._books:
                shown = (sheet for sheet in self._books[file].sheets if sheet.rows and not sheet.hidden)
                yield from (TableSource(file, one.name) for one in shown if not self.ignores(one.name or ""))
            else:
                yield TableSource(file)

    def _describe(self, source: TableSource) -> UnreadTable:
        label = name_key(source.sheet or source.file.stem).removeprefix(name_key(self._prefixes[0]))
        names = [*self.names, self._workbook] if self._workbook and not source.sheet else self.names
        resembles = misspelling_of(label, names)
        return UnreadTable(*source, resembles, None if resembles else copy_of(label, names))


def _listing(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError as error:
        raise InputError(folder, None, f"it is not a folder that can be read ({error.strerror})") from None
