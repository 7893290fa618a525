"""What each column of a spot table was taken for, and a map that says the same."""

import json
import re
from collections.abc import Callable
from itertools import groupby

from traffic_opt.api import InputError, Site, Source, TableReading
from traffic_opt.tables import Sheet, Table, cell_text
from traffic_opt_adapters.spot_table.aired import keep_media_events
from traffic_opt_adapters.spot_table.cells import has_its_date, looks_like_a_time, starts_with_a_figure
from traffic_opt_adapters.spot_table.columns import AS_RUN_MAP, MAP
from traffic_opt_adapters.spot_table.fixed_width.layouts import FixedText, cut
from traffic_opt_adapters.spot_table.header_row import with_header
from traffic_opt_adapters.spot_table.headings import DATE_PARTS, FIELDS, heading_key
from traffic_opt_adapters.spot_table.opening import OF_A_SPOT, TABLE_SUFFIXES, book_of, find_columns
from traffic_opt_adapters.spot_table.settings import Settings

_SAMPLE_ROWS = 50
_OFFSETS = "[plugins.spot_table.offsets]"
_FOR_EVERY_TABLE = f"# This holds for logs too. For post logs alone, head it {AS_RUN_MAP}."
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}")
_RANGE = re.compile(r"\d:\d\d ?(?:[ap]m?)? ?-", re.IGNORECASE)
_LENGTH = re.compile(r"(?:0?0:)?0?[0-3]?:[0-6]\d(?:[:;]\d\d)?|5|[1-9][05]|120")


def describe(source: Source, site: Site, settings: Settings, *, as_run: bool) -> TableReading | None:
    reading = _describe(source, site, settings, as_run=as_run)
    if reading is None or not reading.settings.startswith(MAP):
        return reading
    if as_run and settings.as_run_columns is not None:
        return reading.replace(settings=reading.settings.replace(MAP, AS_RUN_MAP, 1))
    return reading.replace(settings=f"{reading.settings}\n{_FOR_EVERY_TABLE}") if as_run else reading


def _describe(source: Source, site: Site, settings: Settings, *, as_run: bool) -> TableReading | None:
    try:
        found = find_columns(source, site, settings, as_run=as_run)
    except InputError:
        found = None
    if found and found.fixed and found.fixed.fields:
        return _by_offsets(found.table, found.fixed)
    if found and len(found.table.columns) > 1:
        if as_run:
            keep_media_events(found.table, settings, found.warn)
        return _by_columns(found.table, found.has_header)
    return _unknown(source, site)


def _sample(table: Table, index: int) -> list[str]:
    return [text for row in table.rows[:_SAMPLE_ROWS] if (text := cell_text(row.cell(index)))]


def _missing(table: Table) -> list[str]:
    fields = table.columns.keys()
    missing = [name for name in ("start", "length") if name not in fields]
    stamped = "start" in fields and any(map(has_its_date, _sample(table, table.columns["start"])))
    if not (stamped or "date" in fields or fields >= DATE_PARTS.keys()):
        missing.append("date")
    return missing if fields & OF_A_SPOT else [*missing, "advertiser"]


def _guess(table: Table, name: str, taken: set[int]) -> int | None:
    """A free column whose cells look like the field's."""
    tests: dict[str, Callable[[str], object]] = {
        "date": _DATE.match,
        "start": lambda text: (
            looks_like_a_time(text) and not (_LENGTH.fullmatch(text) or _RANGE.search(text))
        ),
        "length": _LENGTH.fullmatch,
        "advertiser": lambda text: len(text) > 5 and not starts_with_a_figure(text) and not text.isupper(),
    }
    width = max((len(row.cells) for row in table.rows[:_SAMPLE_ROWS]), default=0)
    samples = {index: _sample(table, index) for index in range(width) if index not in taken}
    likely = [at for at, texts in samples.items() if 2 * sum(map(bool, map(tests[name], texts))) > len(texts)]
    # An order's first date repeats down its column, and the dates that spots aired on do not.
    return max(likely, key=lambda at: len(set(samples[at])) if name == "date" else 0, default=None)


def _settings(table: Table, title: str, values: list[str], blank: str) -> str:
    lines = [title, *(f"{name} = {values[at]}" for name, at in table.columns.items() if name in FIELDS)]
    taken = set(table.columns.values())
    for name in _missing(table):
        if (index := _guess(table, name, taken)) is None:
            lines.append(f"# {name} = {blank}")
        else:
            lines.append(f"{name} = {values[index]}  # a guess from its cells")
            taken.add(index)
    return "\n".join(lines)


def _reading(table: Table, place: str, headings: list[str], settings: str) -> TableReading:
    columns = [
        (index + 1, heading, next(iter(_sample(table, index)), ""), fields)
        for index, heading in enumerate(headings)
        for fields in [", ".join(name for name, at in table.columns.items() if at == index)]
    ]
    shown = tuple(one for one in columns if any(one[1:]))
    return TableReading(place=place, columns=shown, missing=tuple(_missing(table)), settings=settings)


def _by_columns(table: Table, has_header: bool) -> TableReading:
    widths = (len(row.cells) for row in table.rows[:_SAMPLE_ROWS])
    width = max(len(table.header), *widths, *(at + 1 for at in table.columns.values()))
    headings = [*(table.header if has_header else ()), *[""] * width][:width]
    keys = list(map(heading_key, headings))
    values = [
        json.dumps(heading, ensure_ascii=False) if key and keys.count(key) == 1 else str(index + 1)
        for index, (heading, key) in enumerate(zip(headings, keys, strict=True))
    ]
    place = table.sheet.place(table.sheet.lines[table.header_at]) if has_header else ""
    return _reading(table, place, headings, _settings(table, MAP, values, "HEADING OR NUMBER"))


def _by_offsets(table: Table, text: FixedText) -> TableReading:
    table.columns = {name: index for name, index in table.columns.items() if index < len(text.spans)}
    settings = _settings(
        table, _OFFSETS, [f"[{offset}, {width}]" for offset, width in text.spans], "[OFFSET, WIDTH]"
    )
    if text.packed_lengths:
        settings = f'[plugins.spot_table]\nlength_digits = "MMSS"\n\n{settings}'
    return _reading(table, "", [f"offset {offset}" for offset, _ in text.spans], settings)


def _unknown(source: Source, site: Site) -> TableReading | None:
    """A file with no heading that is known. Its first full row is a header if it has no figures."""
    try:
        book = book_of(source, site)
    except InputError:
        return None
    sheet = max(book.sheets, key=lambda one: 0 if one.hidden else len(one.rows), default=None)
    if sheet is None or not sheet.rows:
        return None
    widths = sorted(map(len, sheet.rows[:_SAMPLE_ROWS]))
    usual = widths[len(widths) // 2]
    if usual < 3 and book.text_format and source.path.suffix.lower() not in TABLE_SUFFIXES:
        return _unknown_offsets(source.data.decode(book.text_format.encoding), source, site)
    first = next(at for at, row in enumerate(sheet.rows) if len(row) >= usual)
    has_header = not any(map(starts_with_a_figure, sheet.rows[first])) and first + 1 < len(sheet.rows)
    body = slice(first + has_header, first + _SAMPLE_ROWS)
    table = with_header(Sheet(sheet.file, sheet.name, sheet.rows[body], sheet.lines[body]), site)
    table.columns = {}
    if has_header:
        table.header, table.sheet.lines[0] = list(map(cell_text, sheet.rows[first])), sheet.lines[first]
    return _by_columns(table, has_header)


def _unknown_offsets(text: str, source: Source, site: Site) -> TableReading | None:
    """Columns are the stretches between the offsets that are blank in every line."""
    lines = [line for line in text.lstrip("\ufeff").splitlines() if looks_like_a_time(line)][:200]
    filled = {at for line in lines for at, letter in enumerate(line) if letter != " "}
    runs = [
        list(run) for used, run in groupby(range(max(filled, default=0) + 1), filled.__contains__) if used
    ]
    if len(runs) < 2:
        return None
    layout = FixedText(lines, b"", "", [(run[0], len(run)) for run in runs])
    sheet = Sheet(
        source.path, None, [[cut(line, span) for span in layout.spans] for line in lines], [1] * len(lines)
    )
    table = with_header(sheet, site)
    table.columns = {}
    return _by_offsets(table, layout)
