"""The one guard against writing over a user's file. Call it before the work, so that no time is lost."""

import os
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from traffic_opt.base.errors import InputError

NOT_OURS = "this is not an earlier output, and may be an order file or other input. Choose another name."


def guard_output(
    path: Path,
    option: str | None,
    *,
    suffixes: Sequence[str] = (),
    taken: Mapping[Path, str] | None = None,
    replaceable: Callable[[Path], bool] = lambda path: True,
    refusal: str = NOT_OURS,
) -> None:
    """Raise unless `path`, which the user gave for `option`, may be written.

    `taken` says what each other file of the command is. If there is a file at `path` already, `replaceable`
    decides whether it may go, and `refusal` says why not.
    """
    _require_writable(path, option)
    if suffixes and path.suffix.lower() not in suffixes:
        choices = " or ".join(filter(None, (", ".join(suffixes[:-1]), suffixes[-1])))
        raise InputError(path, option, f"the name must end in {choices}")
    for other, role in (taken or {}).items():
        if _same_file(path, other):
            raise InputError(path, option, f"this is also {role}. Choose another name.")
    if os.path.lexists(path) and not replaceable(path):
        raise InputError(path, option, refusal)


def _same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        # Not there yet. Case is ignored, as the disks of Windows and macOS ignore it.
        return os.path.realpath(one).casefold() == os.path.realpath(other).casefold()


def _require_writable(path: Path, option: str | None) -> None:
    try:
        if path.exists() and not path.is_file():
            raise InputError(path, option, "this is a folder or a device. Name a file.")
        if not path.parent.is_dir():
            raise InputError(path, option, f"there is no folder {path.parent}")
        if path.exists():
            path.open("r+b").close()  # fails if it is read-only, or open in Excel
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise InputError(path, option, f"it cannot be written: {error.strerror}") from None
