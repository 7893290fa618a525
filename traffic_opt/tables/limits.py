"""How much one log, or one JSON or XML file, may hold."""

from pathlib import Path
from typing import Literal

from traffic_opt.tables.grid import too_many

Counted = Literal["breaks", "items", "demos", "entries in a list", "JSON values", "XML tags and attributes"]
LIMITS: dict[Counted, int] = {
    "breaks": 10_000,
    "items": 100_000,
    "demos": 1_000,
    "entries in a list": 100_000,
    "JSON values": 5_000_000,
    "XML tags and attributes": 5_000_000,
}


def check_count(file: Path, what: Counted, count: int) -> None:
    """Raises `InputError` if a file has more of something than a reader accepts."""
    if count > LIMITS[what]:
        raise too_many(file, what, LIMITS[what])
