"""Writes a result as the document that was read, with other `spots` lists in its breaks, and other copy."""

import json
import re
from collections.abc import Mapping

from traffic_opt.api import Copy, Log, Site, Source, decode_text, unicode_encoding
from traffic_opt_adapters.traffic_day.reading import COPY_MARK, parse


def write_day(source: Source, result: Log, copies: Mapping[str, Copy], site: Site) -> bytes:
    document = parse(source, site)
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
