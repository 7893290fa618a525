"""Which sheets of a file hold ratings, and which layout reads them."""

from fnmatch import fnmatchcase

from traffic_opt.api import InputError
from traffic_opt.tables import Book, Sheet
from traffic_opt_adapters.ratings_table.header import Header, find_header, find_header_by_times
from traffic_opt_adapters.ratings_table.settings import Layout, Settings
from traffic_opt_adapters.ratings_table.words import key

TIDY = ["station", "market", "stream", "date", "start", "end", "program", "demo"]
MAP_IT = "Map the columns under [[plugins.ratings_table.layouts]] in traffic-opt.toml."


def find_tables(book: Book, settings: Settings) -> list[tuple[Sheet, Header, Layout]]:
    """The sheets that the first layout to fit any of them fits."""
    if not any(sheet.rows for sheet in book.sheets):
        raise InputError(book.file, None, "it is empty")
    # A converted file says everything itself, whatever the site's other files need.
    for sheet in book.sheets[:1]:
        if sheet.rows and sheet.rows[0][: len(TIDY)] == TIDY:
            tidy = Layout.model_validate({"day_start": "00:00", "earliest_time": "01:00"})
            if header := find_header(sheet, tidy):
                return [(sheet, header, tidy)]
    layouts = _layouts_for(book, settings)
    # Beside a sheet with a column of dates, one that only has times is a report's notes.
    for find in (find_header, find_header_by_times):
        for layout in layouts:
            sheets = (sheet for sheet in book.sheets if _is_wanted(sheet, layout))
            if found := [(sheet, header, layout) for sheet in sheets if (header := find(sheet, layout))]:
                return found
    layout = layouts[-1]
    if not layout.files:
        raise InputError(book.file, None, f"no row is a header with a date and a time. {MAP_IT}")
    wanted = {"date": "a date", "start": "a time"} | {
        role: repr(text) for role, text in layout.columns.model_dump(exclude_none=True).items()
    }
    where = f" of sheet {layout.sheet!r}" if layout.sheet else ""
    cause = (
        f"layout {settings.layouts.index(layout) + 1} is for this file, but no row{where} has the headings"
    )
    raise InputError(book.file, None, f"{cause} {', '.join(wanted.values())}")


def _layouts_for(book: Book, settings: Settings) -> list[Layout]:
    """In order, as far as the first that names the file."""
    layouts = []
    for layout in settings.layouts:
        if fnmatchcase(book.file.name.casefold(), (layout.files or "*").casefold()):
            layouts.append(layout)
            if layout.files:
                return layouts
    return [*layouts, Layout()]


def _is_wanted(sheet: Sheet, layout: Layout) -> bool:
    return key(sheet.name or "") == key(layout.sheet) if layout.sheet else not sheet.hidden
