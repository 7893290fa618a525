"""A file as a reader or a writer is given it."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Source:
    """A log file as it was when read. Readers and writers use `data`, and never open `path`."""

    path: Path
    data: bytes
    channel: str | None = None
    """Which channel to take from a file that holds several."""
    date: str | None = None
    """Which broadcast date (YYYY-MM-DD) to take from a file that holds several."""
