"""Writes a result as the document that was read, with other `spots` lists in its breaks, and other copy."""

import json
import re
from collections.abc import Mapping

from traffic_opt.api import (
    DAY,
    SECOND,
    Copy,
    Log,
    Site,
    Source,
    Spot,
    decode_text,
    format_clock,
    unicode_encoding,
)
from traffic_opt_adapters.traffic_day.reading import COPY_MARK, parse


def _entry(spot: Spot, log: Log) -> dict[str, object]:
    """For a late order, which the document lacks. The format has one window, on the broadcast day's clock."""
    names = (
        "deal",
        "advertiser",
        "brand",
        "category",
        "copy_code",
        "house_number",
        "title",
        "rate",
        "programs",
    )
    entry = {"id": spot.id, "length": spot.length / SECOND} | {n: v for n in names if (v := getattr(spot, n))}
    for window in [one for one in spot.windows if not one.excluded][:1]:
        start = window.start + DAY * (window.daily and window.end <= log.day.starts_at)
        end = start + ((window.end - window.start) % DAY or DAY) if window.daily else window.end
        entry["window"] = [format_clock(start), format_clock(end)]
    return entry


def write_day(source: Source, result: Log, copies: Mapping[str, Copy], site: Site) -> bytes:
    document = parse(source, site)
    known = {str(entry["id"]) for entry in document["spots"]}
    late = (spot for spot in result.spots if spot.id not in known and COPY_MARK not in spot.id)
    document["spots"] += [_entry(spot, result) for spot in late]
    shelves = (document.get(key, []) for key in ("spots", "fillers", "fixed_items"))
    as_written = {str(entry["id"]): entry["id"] for shelf in shelves for entry in shelf}
    for entry in document["breaks"]:
        items = result.break_by_id[str(entry["id"])].items
        entry["spots"] = [as_written[i if i in as_written else i.rpartition(COPY_MARK)[0]] for i in items]
    for entry in document["spots"]:
        if copy := copies.get(str(entry["id"])):
            fields = {"copy_code": copy.code, "house_number": copy.house_number, "title": copy.title}
            entry.update({key: text for key, text in fields.items() if text or key in entry})
    # The same indent and line ends keep a comparison of the two files short.
    text = decode_text(source.data, source.path, site.encoding)
    layout = re.match(r"\s*\{(\r?\n)([ \t]*)", text)
    written = json.dumps(document, indent=layout[2] if layout else None, ensure_ascii=text.isascii())
    written = written.replace("\n", layout[1] if layout else "\n") + text[len(text.rstrip()) :]
    return written.encode(unicode_encoding(source.data), "backslashreplace")
