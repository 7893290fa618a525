"""A planning job as it is asked for: its kind, its files and its options, with no folder on any disk."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Any

from traffic_opt.base.errors import InputError
from traffic_opt.base.files import MAX_FILE_BYTES
from traffic_opt.base.text import printable

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xml", ".xmltv")
MOST_FILES = 100
LONGEST_NAME = 200
"""In bytes."""
_NOT_IN_NAMES = re.compile(r'[\\/:*?"<>|]|^[.~ ]')


@dataclass(frozen=True)
class JobOrder:
    kind: str
    files: Mapping[str, bytes] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)
    """JSON values."""
    channel: str | None = None
    revises: int | None = None
    """The result of which this is a new version."""
    note: str = ""

    def with_files(self, files: Mapping[str, bytes]) -> "JobOrder":
        """A file takes the place of any that holds the same table, as `shows.xlsx` does of `Shows.csv`."""
        tables = set(map(table_key, files))
        kept = {name: data for name, data in self.files.items() if table_key(name) not in tables}
        return replace(self, files=kept | dict(files))

    def without(self, *tables: str) -> "JobOrder":
        """`tables` are names with or without a suffix."""
        gone = set(map(table_key, tables))
        return replace(self, files={n: data for n, data in self.files.items() if table_key(n) not in gone})

    def with_options(self, **options: Any) -> "JobOrder":
        """None takes an option away."""
        merged = {**self.options, **options}
        return replace(self, options={name: value for name, value in merged.items() if value is not None})


def table_key(name: str) -> str:
    return re.sub(r"[\W_]+", "", PurePosixPath(name).stem.casefold())


def check_files(files: Mapping[str, bytes]) -> None:
    """They become a folder's files, so each needs a plain name. The readers apply their own limits later."""
    if len(files) > MOST_FILES:
        raise InputError("The upload", None, f"it has more than the limit of {MOST_FILES} files")
    for name, data in files.items():
        shown = printable(name)[:80]
        if printable(name) != name or _NOT_IN_NAMES.search(name) or len(name.encode()) > LONGEST_NAME:
            raise InputError(shown, None, "it cannot be used as a file's name. Give it a short, plain one.")
        if not name.lower().endswith(SUFFIXES):
            raise InputError(
                shown, None, f"it is not a kind of file that is read here: {', '.join(SUFFIXES)}"
            )
        if len(data) > MAX_FILE_BYTES:
            raise InputError(shown, None, f"it is larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
