"""Today's grid and the proposed one as an SVG. It has no style sheet, so a strict page shows it unchanged."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape

from traffic_opt.api import name_key
from traffic_opt_plugins.program_grid.model import DAYS, Case, Grid, Placement, clock
from traffic_opt_plugins.program_grid.xmltv import GENERATOR, xml_text

INK, MUTED, PAPER, EMPTY = "#14283c", "#566575", "#ffffff", "#f3f5f7"
# For each show type, a colour that carries white text and its tint.
COLOURS = (
    ("#1f66ad", "#dfecf9"), ("#b4500f", "#fce9da"), ("#1d7a55", "#dcf2e7"), ("#7a47ad", "#ede3f8"),
    ("#b02f5c", "#fbe1ea"), ("#0f7482", "#d9f1f4"), ("#82690a", "#f7f0cf"), ("#4d5b6b", "#e4e8ed"),
)  # fmt: skip
MARGIN, GUTTER, HEADING = 28, 50, 62
MOST_STACKED_ROWS = 12
LETTER = 0.57
"""The width of an average letter, in font sizes."""


@dataclass(frozen=True)
class Layout:
    case: Case
    days: Sequence[int]
    minutes: Sequence[int]
    column: int
    row: int
    font: int
    colours: Mapping[str, tuple[str, str]]

    @property
    def width(self) -> int:
        return GUTTER + max(len(self.days), 4) * self.column

    @property
    def height(self) -> int:
        return HEADING + len(self.minutes) * self.row

    def corner(self, day: int, minute: int) -> tuple[int, int]:
        return GUTTER + self.days.index(day) * self.column, HEADING + self.minutes.index(minute) * self.row


def _text(x: float, y: float, text: str, size: int, fill: str = INK, more: str = "") -> str:
    return (
        f'<text x="{x:g}" y="{y:g}" font-size="{size}" fill="{fill}" {more}>{escape(xml_text(text))}</text>'
    )


def _box(x: int, y: int, width: int, height: int, fill: str) -> str:
    return f'<rect x="{x + 2}" y="{y + 2}" width="{width - 4}" height="{height - 4}" rx="5" fill="{fill}"/>'


def _tile(layout: Layout, placement: Placement, change: str | None) -> Iterator[str]:
    show, font = layout.case.show[placement.show], layout.font
    x, y = layout.corner(*placement.start)
    height = show.minutes // layout.case.week.slot_minutes * layout.row
    strong, tint = layout.colours[name_key(show.kind)]
    leading, letters = font + 3, int((layout.column - 18) / (font * LETTER))
    room = max((height - 8) // leading, 1)
    noted = bool(change) and room > 1
    lines = textwrap.wrap(show.name, letters, max_lines=room - noted, placeholder="…")
    if lines == ["…"]:
        lines = [show.name[: letters - 1] + "…"]
    top = y + min((height - (len(lines) + noted) * leading) / 2, 9) + font
    whole = ", ".join(filter(None, [show.name, str(placement.start), f"{show.minutes} min", change]))
    yield f"<g><title>{escape(xml_text(whole))}</title>"
    yield _box(x, y, layout.column, height, strong if change else tint)
    for number, line in enumerate(lines):
        yield _text(x + 10, top + number * leading, line, font, PAPER if change else INK, 'font-weight="600"')
    if change and noted:
        yield _text(x + 10, top + len(lines) * leading, change, font - 2, tint)
    yield "</g>"


def _changes(grid: Grid, other: Grid, verb: str, otherwise: str) -> dict[Placement, str]:
    """For each airing that the other grid lacks: where the show is there, if that is anywhere new."""
    spare = sorted(set(other) - set(grid))
    changes = {}
    for placement in sorted(set(grid) - set(other)):
        match = next((one for one in spare if one.show == placement.show), None)
        changes[placement] = f"{verb} {match.start}" if match else otherwise
        if match:
            spare.remove(match)
    return changes


def _panel(layout: Layout, title: str, grid: Grid, changes: Mapping[Placement, str]) -> Iterator[str]:
    yield _text(0, 20, title, 19, more='font-weight="700"')
    for day in layout.days:
        middle = layout.corner(day, layout.minutes[0])[0] + layout.column / 2
        yield _text(middle, HEADING - 9, DAYS[day], 13, MUTED, 'text-anchor="middle" font-weight="600"')
    for minute in layout.minutes:
        top = layout.corner(layout.days[0], minute)[1]
        yield _text(GUTTER - 8, top + 16, clock(minute), 12, MUTED, 'text-anchor="end"')
    for slot in layout.case.week.slots:
        yield _box(*layout.corner(*slot), layout.column, layout.row, EMPTY)
    for placement in grid:
        yield from _tile(layout, placement, changes.get(placement))


def _legend(layout: Layout, top: int, width: int) -> tuple[list[str], int]:
    """The show types, and where the picture ends."""
    kinds = {name_key(show.kind): show.kind[:30] for show in layout.case.shows if show.kind}
    parts, x = [], MARGIN + GUTTER
    for key, kind in sorted(kinds.items()):
        needed = 58 + round(len(kind) * 12 * LETTER)
        if x + needed > width:
            x, top = MARGIN + GUTTER, top + 24
        strong, tint = layout.colours[key]
        parts += [
            _box(x, top, 20, 20, tint),
            _box(x + 18, top, 20, 20, strong),
            _text(x + 42, top + 14, kind, 12),
        ]
        x += needed
    return parts, top + 20 + MARGIN


def before_and_after(case: Case, before: Grid, after: Grid) -> bytes:
    """One above the other for an evening, and side by side for a long day. What changes is in full colour."""
    days, minutes = (sorted(set(part)) for part in zip(*case.week.slots, strict=True))
    kinds = sorted({name_key(show.kind) for show in case.shows})
    colours = {kind: COLOURS[number % len(COLOURS)] for number, kind in enumerate(kinds)}
    stacked = len(minutes) <= MOST_STACKED_ROWS
    column, row, font = (146, 44, 13) if stacked else (100, 26, 11)
    layout = Layout(case, days, minutes, column, row, font, colours)
    arrivals = _changes(after, before, "from", "new")
    panels = [("Proposed", after, {})] if not before else [
        ("Today", before, _changes(before, after, "to", "dropped")),
        (f"Proposed: {len(arrivals)} of {len(after)} airings change (in full colour)", after, arrivals),
    ]  # fmt: skip
    parts, x, y = [], MARGIN, MARGIN
    for number, panel in enumerate(panels):
        x = MARGIN + (0 if stacked else number * (layout.width + MARGIN))
        y = MARGIN + (number * (layout.height + MARGIN) if stacked else 0)
        parts += [f'<g transform="translate({x} {y})">', *_panel(layout, *panel), "</g>"]
    width = x + layout.width + MARGIN
    legend, height = _legend(layout, y + layout.height + 16, width)
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" role="img" '
        f'viewBox="0 0 {width} {height}" font-family="Segoe UI, Helvetica Neue, Arial, sans-serif">'
        f"<title>The program grid, today and as proposed</title><metadata>{GENERATOR}</metadata>"
        f'<rect width="{width}" height="{height}" fill="{PAPER}"/>'
    )
    return "\n".join([opening, *parts, *legend, "</svg>\n"]).encode()
