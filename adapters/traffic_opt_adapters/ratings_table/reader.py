"""Every ratings table of a file, as one tidy table."""

import re
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from traffic_opt.api import InputError, Ratings, Site, Source
from traffic_opt.tables import Row, Sheet, Table, cell_text, is_demo, normal_demo, read_book
from traffic_opt_adapters.ratings_table.averages import dates_of
from traffic_opt_adapters.ratings_table.body import body_table
from traffic_opt_adapters.ratings_table.cells import numbers, parsed
from traffic_opt_adapters.ratings_table.dating import UNDATED, column_dates, row_dates
from traffic_opt_adapters.ratings_table.half_days import BLANK
from traffic_opt_adapters.ratings_table.header import Header
from traffic_opt_adapters.ratings_table.measures import Measure, describe_columns, value_columns
from traffic_opt_adapters.ratings_table.periods import read_periods
from traffic_opt_adapters.ratings_table.row_times import read_times
from traffic_opt_adapters.ratings_table.settings import Layout, Settings, Unit
from traffic_opt_adapters.ratings_table.sheets import MAP_IT, TIDY, find_tables
from traffic_opt_adapters.ratings_table.skipped_rows import Warnings, skip_rows, warn_of_undated_columns
from traffic_opt_adapters.ratings_table.words import HEADINGS, THOUSANDS, key, metric_in, stream_in

_SERIES = ("station", "market", "stream", "demo")


def read(source: Source, site: Site, settings: Settings) -> Ratings:
    warnings: Warnings = []
    book = read_book(source.path, site, source.data, warn=lambda *words: warnings.append(words))
    parts = [_read_sheet(*found, site, warnings) for found in find_tables(book, settings)]
    if len({part.unit for part in parts}) > 1:
        raise InputError(
            book.file, None, "it has sheets in percent and in impressions. Set `sheet` in a layout."
        )
    table = pd.concat([part.table for part in parts], ignore_index=True)
    return Ratings(table, parts[0].unit, tuple(warnings))


def _read_sheet(sheet: Sheet, header: Header, layout: Layout, site: Site, warnings: Warnings) -> Ratings:
    table = body_table(sheet, header, site, layout)
    if not table.rows:
        raise table.error("there are no ratings under this header")
    start, end = read_times(table, header.labels, layout)
    kept = skip_rows(table, start == BLANK, header.labels, layout, warnings)
    measures = describe_columns(header, layout)
    columns = value_columns(measures, header, table, layout)
    if not columns:
        raise table.error(f"no column holds ratings or impressions. {MAP_IT}")
    unit = _unit(columns, header, table, layout)
    rows = pd.DataFrame(_labels(table, header, layout), index=pd.RangeIndex(len(table.rows)))
    if header.dates_across:
        warn_of_undated_columns(table, header, warnings)
        spans = column_dates(sheet, header, table, [column.index for column in columns])
    else:
        spans = [row_dates(sheet, header, table)] * len(columns)
    varying = [role for role in _SERIES if role in header.labels]
    series = rows.groupby(varying).ngroup() if varying else 0
    written = pd.DataFrame({"series": series, "day": spans[0][:, 0], "start": start[kept], "end": end[kept]})
    shift, rows["start"], rows["end"] = read_periods(table, header, written, layout)
    parts, dated = [], None
    for column, span in zip(columns, spans, strict=True):
        known = span[:, 0] != UNDATED
        if dated is None or header.dates_across:
            dated = rows.join(dates_of(table, header, np.where(known[:, None], span, spans[0]), shift))
            dated = dated[list(dict.fromkeys([*TIDY, *dated.columns]))]
        part = dated.assign(**_observations(column, measures, table, unit))
        if (lost := ~known & part["value"].notna().to_numpy()).any():
            raise table.rows[int(lost.argmax())].error(column.index, "has no date above it")
        parts.append(part if known.all() else part[known])
    kind: Literal["rating", "impressions"] = "rating" if unit == "rating" else "impressions"
    return Ratings(pd.concat(parts, ignore_index=True), kind)


def _observations(column: Measure, measures: list[Measure], table: Table, unit: Unit) -> dict[str, Any]:
    values = numbers(table, column.index, percent=unit == "rating")
    in_thousands = unit == "thousands" or (unit == "impressions" and column.thousands)
    found: dict[str, Any] = {**column.labels, "value": (values * 1000).round(6) if in_thousands else values}
    for other in measures:
        if other.kind == "program" and other.serves(column):
            found["program"] = parsed(table, other.index, partial(Row.text, column=other.index))
        elif other.kind == "universe" and other.serves(column):
            sizes = numbers(table, other.index, percent=False) * (1000 if other.thousands else 1)
            found["universe"] = np.where(sizes > 0, sizes, np.nan)
    return found


def _unit(columns: list[Measure], header: Header, table: Table, layout: Layout) -> Unit:
    if layout.unit:
        return layout.unit
    kinds = {column.kind for column in columns}
    titles = [*header.titles, table.sheet.name or ""]
    if "rating" in kinds:
        return "rating"
    said = {metric_in(title)[0] for title in titles}
    if any(THOUSANDS.search(title) for title in titles if metric_in(title)[0] != "universe"):
        return "thousands"
    if "impressions" in kinds or any(column.thousands for column in columns):
        return "impressions"
    if any("%" in cell_text(row.cell(column.index)) for row in table.rows[:100] for column in columns):
        return "rating"
    if any(re.search(r"\bimpressions\b", title, re.IGNORECASE) for title in titles) and "rating" not in said:
        return "impressions"
    values = np.concatenate([numbers(table, column.index, percent=False) for column in columns])
    values = values[~np.isnan(values)]
    if (values <= 100).all() and (values % 1).any():
        return "rating"
    units = '"rating", "impressions" or "thousands"'
    raise table.error(f"nothing says what the values count. Set `unit` to {units} in a layout.")


def _labels(table: Table, header: Header, layout: Layout) -> dict[str, str | NDArray[Any]]:
    """Each label from its column, or else from the layout, a title or the sheet's name."""
    sheet_name = table.sheet.name or ""
    shown = {"stream": stream_in(sheet_name)[0], "demo": sheet_name if is_demo(sheet_name) else ""}
    for title in header.titles:
        caption, _, text = title.partition(":")
        shown |= {role: text.strip() for role in _SERIES if text and key(caption) in map(key, HEADINGS[role])}
    labels: dict[str, str | NDArray[Any]] = {}
    for role in (*_SERIES, "program"):
        default = getattr(layout, role, "") or shown.get(role, "")
        if role not in header.labels:
            labels[role] = _spelt(role, default, layout)
            continue
        index = header.labels[role]

        def label(row: Row, role: str = role, index: int = index, default: str = default) -> str:
            return _spelt(role, row.text(index) or default, layout)

        repeats = role != "program" and table.header[: len(TIDY)] != TIDY
        labels[role] = parsed(table, index, label, fill_down=repeats)
    return labels


def _spelt(role: str, text: str, layout: Layout) -> str:
    renamed = {"demo": layout.demos, "station": layout.stations}.get(role, {})
    text = next((new for old, new in renamed.items() if key(old) == key(text)), text)
    if role == "stream":
        stream, rest = stream_in(text)
        return text if rest else stream
    return normal_demo(text) if role == "demo" else text
