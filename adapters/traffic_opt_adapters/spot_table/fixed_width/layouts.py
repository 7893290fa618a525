"""Where a fixed-width file's columns are: from the settings, a preset, or a row of dashes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from traffic_opt.api import InputError, Site, Source, decode_text, unicode_encoding
from traffic_opt_adapters.spot_table.columns import Warn
from traffic_opt_adapters.spot_table.settings import Preset, Settings, Span

Offsets = Mapping[str, Span]

_PLAIN = {"start": (0, 8), "house_number": (10, 6), "title": (25, 34), "length": (60, 8)}
_TWO_IDS = _PLAIN | {"copy_code": (69, 32), "id": (102, 32)}
# Known at second hand, from the import templates of the Rivendell playout system.
PRESETS: dict[Preset, Offsets] = {
    "wideorbit": _TWO_IDS,
    "counterpoint": _TWO_IDS,
    "radiotraffic": _PLAIN | {"id": (69, 32)},
    "natural-log": {"start": (0, 8), "house_number": (9, 6), "title": (19, 40), "length": (61, 8)},
    "visual-traffic": {"start": (5, 8), "house_number": (14, 6), "title": (25, 39), "length": (97, 4)},
}
RULE = re.compile(r"\s*[-=]+(?: +[-=]+){2,}\s*")
TO_THE_END = 1_000_000

_TITLE_LINES = 100
_CLOCK = re.compile(r"[0-4]\d:[0-5]\d:[0-5]\d")
_TIME = re.compile(r"\d[\d:;./ -]*\d(?: ?[apx]m?)?", re.IGNORECASE)
_LENGTH = re.compile(r"[\d:;.]*\d")


@dataclass
class FixedText:
    lines: list[str]
    """With their line ends."""
    mark: bytes
    encoding: str
    spans: list[Span] = field(default_factory=list)
    """Of the table's columns."""
    fields: Offsets = field(default_factory=dict)
    """Empty if the file has a header."""
    preset: Preset | None = None
    packed_lengths: bool = False
    """0130 is a minute and a half."""
    steps: dict[int, tuple[int, int]] = field(default_factory=dict)
    """Where starts only give a break's order: by line, the break's first line and the seconds in a step."""


def cut(line: str, span: Span) -> str:
    return line[span[0] : span[0] + span[1]].strip(" \t\r\n\x1a")


def find_layout(
    source: Source, site: Site, settings: Settings, warn: Warn, *, as_run: bool
) -> FixedText | None:
    if (text := _decoded(source, site)) is None:
        return None
    lines = [line for line in text.lines[: 2 * _TITLE_LINES] if line.strip(" \t\r\n\x1a")]
    own = {**(PRESETS[settings.fixed_width] if settings.fixed_width else {}), **settings.offsets}
    given = [offsets for offsets in (settings.as_run_offsets if as_run else {}, own) if offsets]
    if offsets := next((one for one in given if _fits(lines, one, source, exactly=False)), None):
        text.fields, text.preset = offsets, settings.fixed_width if offsets is own else None
    elif rule := next((line for line in lines[1:_TITLE_LINES] if RULE.fullmatch(line)), None):
        starts = [0, *[run.start() for run in re.finditer(r"\S+", rule)][1:], TO_THE_END]
        text.spans = [(left, right - left) for left, right in pairwise(starts)]
    elif given:
        if not any(mark in line for line in lines[:1] for mark in ",;\t|"):
            (start, _), (length, _) = given[0]["start"], given[0]["length"]
            cause = f"its lines do not have a time at offset {start} and a length at offset {length}"
            raise InputError(source.path, None, f"{cause}, as the layout under [plugins.spot_table] says")
        return None
    elif preset := _likeliest_preset(lines, source):
        text.fields, text.preset = PRESETS[preset], preset
        message = f"was read in the fixed-width layout {preset!r}, which is known only at second hand"
        warn(message, f'If that is right, set fixed_width = "{preset}" under [plugins.spot_table].')
    else:
        return None
    if text.encoding == "cp1252" and site.encoding is None:
        warn("is not Unicode, and was read as cp1252", "Set `encoding` in traffic-opt.toml.")
    digits = settings.length_digits or ("MMSS" if text.preset == "visual-traffic" else None)
    text.packed_lengths = digits == "MMSS"
    return text


def _decoded(source: Source, site: Site) -> FixedText | None:
    data = source.data
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return None
    code_page = site.encoding or "cp1252"
    try:
        text = decode_text(data, source.path, code_page)
    except InputError:
        return None
    # The file is written back as it came, so the mark and the byte order have to be known.
    for encoding in (unicode_encoding(data).removesuffix("-sig"), "utf-16-le", "utf-16-be", code_page):
        body = text.encode(encoding, "replace")
        if data.endswith(body) and len(data) - len(body) <= 4:
            lines = re.findall(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text)
            return FixedText(lines, data[: len(data) - len(body)], encoding)
    return None


def _fits(lines: list[str], offsets: Offsets, source: Source, *, exactly: bool) -> bool:
    """Whether most lines have a time and a length where they should."""
    if missing := sorted({"start", "length"} - offsets.keys()):
        raise InputError(source.path, None, f"the offsets under [plugins.spot_table] give no {missing[0]}")
    start, length = offsets["start"], offsets["length"]
    timed = [line for line in lines if (_CLOCK if exactly else _TIME).fullmatch(cut(line, start))]
    if exactly:
        shape = _CLOCK if length[1] == 8 else re.compile(r"\d{4}")
        cart = offsets["house_number"][0]
        timed = [line for line in timed if line[cart - 1 : cart] == " " and "\t" not in line]
        return 2 * sum(bool(shape.fullmatch(cut(line, length))) for line in timed) > len(lines)
    whole = [line for line in timed if _LENGTH.fullmatch(cut(line, length))]
    return 2 * len(whole) > len(timed) or (bool(whole) and 4 * len(whole) > len(lines))


def _likeliest_preset(lines: list[str], source: Source) -> Preset | None:
    second_id = any(len(cut(line, _TWO_IDS["id"])) > 0 and line[101] == " " for line in lines)
    fitting = [name for name, offsets in PRESETS.items() if _fits(lines, offsets, source, exactly=True)]
    if "radiotraffic" in fitting and not second_id:
        return "radiotraffic"
    return next(iter(fitting), None)
