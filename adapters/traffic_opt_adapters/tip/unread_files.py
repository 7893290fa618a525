"""Files that look like TIP messages, but cannot be read as such."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from traffic_opt.api import Finding, unicode_encoding
from traffic_opt_adapters.tip.settings import RULE

_XML_ORDER = re.compile(r"<(\w+:)?(Buyer|Seller)Orders\b")


def unread(files: Iterable[Path]) -> Iterator[Finding]:
    """Warnings for files that are, or may have been meant as, order messages."""
    for file in files:
        try:
            with file.open("rb") as opened:
                data = opened.read(2048)
        except OSError:  # most are logs, which come and go
            continue
        text = data.decode(unicode_encoding(data), "replace")
        if _XML_ORDER.search(text):
            message = f"{file.name} is a TIP order message in XML, and was not read."
            yield Finding(kind="warning", rule=RULE, message=message, remedy="Have it sent as JSON.")
        elif file.suffix.lower() == ".json" and not text.strip():
            message = f"{file.name} is empty. If it was a TIP message, its terms are missing."
            yield Finding(
                kind="warning", rule=RULE, message=message, remedy="Have it sent again, or remove it."
            )
