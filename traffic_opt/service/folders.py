"""Watches folders for files that are new and have stopped growing."""

import datetime as dt
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from traffic_opt.base.errors import InputError
from traffic_opt.base.files import read_file
from traffic_opt.store.base import storable

_UNFINISHED = {".tmp", ".part", ".partial", ".filepart", ".crdownload", ".bak", ".ini", ".db", ".md"}


def stamp_of(path: Path) -> str | None:
    """Changes whenever the file is written. None if it has gone."""
    try:
        found = path.stat()
    except FileNotFoundError:
        return None
    return f"{found.st_mtime_ns:020}:{found.st_size}"


def has_gone(folder: Path, name: str) -> bool:
    """Listed, since a folder that is not mounted must not pass for an empty one."""
    with suppress(OSError):
        return all(storable(path.name) != name for path in folder.iterdir())
    return False


def flush_folder(folder: Path) -> None:
    """Makes a rename in the folder outlast a power cut."""
    with suppress(OSError):  # Windows opens no folder, and journals the change itself
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def key_of(channel: str, name: str) -> str:
    """What a file's mark is kept under."""
    return storable(f"{channel}/{name}")


def unread(folder: Path, channel: str, known: Mapping[str, str]) -> dict[Path, str]:
    """The files that have not been taken in as they now are, oldest first, with their stamps."""
    try:
        stamps = {
            path: stamp
            for path in folder.iterdir()
            if not path.name.lower().startswith((".", "~$", "readme"))
            and path.suffix.lower() not in _UNFINISHED
            and path.is_file()
            and (stamp := stamp_of(path))
            and stamp != known.get(key_of(channel, path.name))
        }
    except OSError as error:
        raise InputError(folder, None, f"it cannot be read: {error.strerror}") from None
    return dict(sorted(stamps.items(), key=lambda pair: (pair[1], pair[0])))


class Watch:
    """Goes by what it has seen itself, since a copy may carry the time of the file that it was made from."""

    def __init__(self, settle_seconds: float) -> None:
        self._settle = dt.timedelta(seconds=settle_seconds)
        self._since: dict[tuple[str, Path], tuple[str, dt.datetime]] = {}

    def settled(self, owner: str, path: Path, stamp: str, now: dt.datetime) -> bool:
        seen = self._since.get((owner, path))
        if seen is None or seen[0] != stamp or now < seen[1]:  # the clock may have been set back
            seen = self._since[owner, path] = stamp, now
        return now - seen[1] >= self._settle

    def next_file(
        self, folder: Path, channel: str, known: Mapping[str, str], now: dt.datetime
    ) -> tuple[Path, str, bytes] | None:
        """The oldest settled file, with its stamp and content. One that cannot be read holds up no other."""
        files, fault = unread(folder, channel, known).items(), None
        for path, stamp in [file for file in files if self.settled(channel, *file, now)]:
            try:
                data = read_file(path)
            except InputError as error:
                fault = error
                continue
            if stamp_of(path) == stamp:
                return path, stamp, data
        if fault:
            raise fault
        return None
