"""Which columns hold values, and whose audience each one is."""

import re
from dataclasses import dataclass, field, replace

from traffic_opt.tables import Table, cell_text, is_demo, normal_demo
from traffic_opt_adapters.ratings_table.date_texts import is_date
from traffic_opt_adapters.ratings_table.header import Header
from traffic_opt_adapters.ratings_table.settings import Layout
from traffic_opt_adapters.ratings_table.words import (
    HEADINGS,
    NUMBER,
    SUMMARY,
    THOUSANDS,
    WEEKDAY,
    key,
    metric_in,
    stream_in,
)

_AGES = re.compile(r"\d ?(?:[-–] ?\d\d|\+)")
_NOT_STATIONS = {"id", "no", "#", "row", "week", "weekday", "day", "month", "year", "total", "unnamed0"}
_SAMPLE_ROWS = 2000


@dataclass(frozen=True)
class Measure:
    index: int
    kind: str
    """rating, impressions, universe, program, other; value if the unit is not said, and "" if nothing is."""
    labels: dict[str, str] = field(default_factory=dict)
    thousands: bool = False
    doubtful: bool = False
    """The metric's heading has words that may be a station, or may make it another metric."""
    date: str = ""
    """The date over the column, where dates run across."""

    def serves(self, other: "Measure") -> bool:
        """Whether this column of universes or programs belongs with a column of values."""
        return self.labels.items() <= other.labels.items() and self.date in ("", other.date)


def describe_columns(header: Header, layout: Layout) -> list[Measure]:
    columns = [
        (at, stack) for at, stack in enumerate(header.stacks) if stack and at not in header.labels.values()
    ]
    if not header.dates_across:
        return [_describe(at, stack, header, layout) for at, stack in columns]
    measures = []
    for at, stack in columns:
        date = next(filter(is_date, stack), "")
        rest = [text for text in stack if text != date and not WEEKDAY.fullmatch(text)]
        measure = _describe(at, rest, header, layout)
        if date and not any(map(SUMMARY.fullmatch, rest)):
            measures.append(replace(measure, kind=measure.kind or "value", date=date))
        elif not date and measure.kind == "program":
            measures.append(measure)
    return measures


def _describe(index: int, stack: list[str], header: Header, layout: Layout) -> Measure:
    mapped = {key(text): role for role, text in layout.columns.model_dump(exclude_none=True).items()}
    named = {key(text): ("demo", normal_demo(demo)) for text, demo in layout.demos.items()}
    named |= {key(text): ("station", station) for text, station in layout.stations.items()}
    kind, doubtful, unknown = "", False, []
    labels: dict[str, str] = {}
    for text in stack:
        if key(text) in mapped or key(text) in named:
            kind = mapped.get(key(text), kind)
            labels.update([named[key(text)]] if key(text) in named else [])
            continue
        metric, rest = metric_in(text)
        stream, rest = stream_in(rest)
        kind = metric or kind
        labels.update({"stream": stream} if stream else {})
        if key(rest) in named:
            labels.update([named[key(rest)]])
        elif is_demo(rest) or _AGES.search(rest):
            labels["demo"] = normal_demo(rest)
        elif rest:
            unknown.append(rest)
            doubtful |= bool(metric)
    free = [role for role in ("station", "demo") if role not in labels and role not in header.labels]
    labels.update(zip(free, unknown, strict=False))
    thousands = any(THOUSANDS.search(text) for text in stack)
    return Measure(index, kind, labels, thousands, doubtful or len(unknown) > len(free))


def value_columns(measures: list[Measure], header: Header, table: Table, layout: Layout) -> list[Measure]:
    """The columns of audiences, all of one kind."""
    found = _mapped(measures, header, table, layout) or _recognised(measures, header, table)
    by_kind = {kind: [one for one in found if one.kind == kind] for kind in ("impressions", "rating")}
    if all(by_kind.values()):
        # Impressions need no universes, so they are taken unless the ratings cover more.
        enough = len(by_kind["impressions"]) >= len(by_kind["rating"])
        wanted = layout.unit != "rating" if layout.unit else enough
        found = by_kind["impressions" if wanted else "rating"]
    found = [one for one in found if one.kind] or found
    seen: dict[object, Measure] = {}
    for one in found:
        if (twin := seen.setdefault((one.date, *sorted(one.labels.items())), one)) is not one:
            both = f"{table.header[twin.index]!r} and {table.header[one.index]!r}"
            raise table.error(f"the columns {both} measure the same audience. Name one in a layout.")
    return found


def _mapped(measures: list[Measure], header: Header, table: Table, layout: Layout) -> list[Measure]:
    names = [name for name in (layout.columns.rating, layout.columns.impressions) if name]
    names += [] if "demo" in header.labels else layout.demos
    names += [] if "station" in header.labels else layout.stations
    found: dict[int, Measure] = {}
    for name in names:
        under = [
            one for one in measures if any(key(name) in _keys(text) for text in header.stacks[one.index])
        ]
        if not under:
            raise table.error(f"the header has no column {name!r}, which the layout names")
        found |= {one.index: one for one in under if one.kind in ("rating", "impressions", "value", "")}
    return [found[index] for index in sorted(found)]


def _keys(heading: str) -> set[str]:
    return {key(heading), key(stream_in(metric_in(heading)[1])[1])}


def _recognised(measures: list[Measure], header: Header, table: Table) -> list[Measure]:
    if metrics := [one for one in measures if one.kind in ("rating", "impressions", "value")]:
        return [one for one in metrics if not one.doubtful] or metrics
    bare = [one for one in measures if not one.kind]
    if demos := [one for one in bare if {"demo", "stream"} & set(one.labels)]:
        return demos
    known = _NOT_STATIONS | {key(name) for names in HEADINGS.values() for name in names}
    stations = [
        one
        for one in bare
        if "station" in one.labels and key(one.labels["station"]) not in known
        if not SUMMARY.fullmatch(one.labels["station"])
        if one.index > header.labels["start"] or not one.labels["station"].isdigit()  # numbered rows
        if any(NUMBER.fullmatch(cell_text(row.cell(one.index))) for row in table.rows[:_SAMPLE_ROWS])
    ]
    return stations if "program" not in header.labels else []
