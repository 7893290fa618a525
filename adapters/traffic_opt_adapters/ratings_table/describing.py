"""What each column of a ratings file was taken for, and a layout that says the same."""

import json
from contextlib import suppress
from functools import partial

from traffic_opt.api import InputError, Site, Source, TableReading
from traffic_opt.tables import Sheet, cell_text, read_book
from traffic_opt_adapters.ratings_table.body import body_table
from traffic_opt_adapters.ratings_table.header import Header
from traffic_opt_adapters.ratings_table.measures import Measure, describe_columns, value_columns
from traffic_opt_adapters.ratings_table.settings import Layout, Settings
from traffic_opt_adapters.ratings_table.sheets import find_tables
from traffic_opt_adapters.ratings_table.words import NUMBER

_SAMPLE_ROWS = 50
_quoted = partial(json.dumps, ensure_ascii=False)


def describe(source: Source, site: Site, settings: Settings) -> TableReading | None:
    try:
        book = read_book(source.path, site, source.data, warn=lambda *_: None)
    except InputError:
        return None
    try:
        sheet, header, layout = find_tables(book, settings)[0]
    except InputError:
        largest = max(book.sheets, key=lambda one: 0 if one.hidden else len(one.rows), default=None)
        if largest is None or not largest.rows:
            return None
        return _reading(largest, _fullest_row(largest), [])
    return _reading(sheet, header, _measures(sheet, header, site, layout))


def _fullest_row(sheet: Sheet) -> Header:
    texts = [list(map(cell_text, row)) for row in sheet.rows[:_SAMPLE_ROWS]]
    at = max(range(len(texts)), key=lambda at: sum(any(map(str.isalpha, text)) for text in texts[at]))
    return Header(at, at, {}, [[text] if text else [] for text in texts[at]], [])


def _measures(sheet: Sheet, header: Header, site: Site, layout: Layout) -> list[Measure]:
    """The columns of audiences that are read, and the universes and programs beside them."""
    with suppress(InputError):
        found = describe_columns(header, layout)
        values = value_columns(found, header, body_table(sheet, header, site, layout), layout)
        return values and [*values, *(one for one in found if one.kind in ("universe", "program"))]
    return []


def _reading(sheet: Sheet, header: Header, measures: list[Measure]) -> TableReading:
    taken = {index: role for role, index in header.labels.items()}
    for one in measures:
        whose = filter(None, (*one.labels.values(), one.date))
        taken[one.index] = ", ".join([one.kind if one.kind not in ("", "value") else "audience", *whose])
    rows = sheet.rows[header.last + 1 : header.last + _SAMPLE_ROWS]
    columns = []
    for index, heading in enumerate(header.headings):
        sample = next((text for row in rows if index < len(row) and (text := cell_text(row[index]))), "")
        if heading or sample:
            columns.append((index + 1, heading, sample, taken.get(index, "")))
    found = {
        "date": "date" in header.labels or header.dates_across,
        "start": header.labels,
        "rating": measures,
    }
    missing = [role for role, is_there in found.items() if not is_there]
    lines = ["[[plugins.ratings_table.layouts]]", f"files = {_quoted(_as_a_pattern(sheet.file.name))}"]
    if "rating" in missing or any(one.kind in ("", "value") for one in measures):
        lines.append('# unit = "rating"  # or "impressions", or "thousands"')
    if "demo" not in header.labels and not any("demo" in one.labels for one in measures):
        lines.append('# demo = "HH"')
    lines.append("[plugins.ratings_table.layouts.columns]")
    named = {role: header.stacks[index] for role, index in header.labels.items()}
    lines += (f"{role} = {_quoted(stack[-1])}" for role, stack in named.items() if stack and stack[-1])
    figures = [heading for _, heading, sample, role in columns if NUMBER.fullmatch(sample) and not role]
    lines += (
        f"# {role} = {_quoted(figures[-1] if role == 'rating' and figures else '')}" for role in missing
    )
    place = sheet.place(sheet.lines[header.last])
    return TableReading(place=place, columns=columns, missing=missing, settings="\n".join(lines))


def _as_a_pattern(name: str) -> str:
    return name.replace("[", "[[]")
