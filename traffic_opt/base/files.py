"""Reading and writing whole files safely."""

import codecs
import os
import secrets
from contextlib import suppress
from pathlib import Path

from traffic_opt.base.errors import InputError

MAX_FILE_BYTES = 256 * 2**20

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_file(path: Path) -> bytes:
    """A file's bytes. Raises `InputError` if it cannot be read or is too large."""
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            data = b"" if too_large else file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(path, None, f"it cannot be read: {error.strerror}") from None
    if too_large or len(data) > MAX_FILE_BYTES:
        raise InputError(path, None, f"it is larger than the limit of {MAX_FILE_BYTES // 2**20} MB")
    return data


def unicode_encoding(data: bytes) -> str:
    """The Unicode encoding that a file's first bytes show; UTF-8 if they show none."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:200]
    if head.count(0) > len(head) // 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8"


def decode_text(data: bytes, path: Path, fallback: str | None = None) -> str:
    """Unicode text, with or without a byte-order mark; anything else needs the `fallback` code page."""
    try:
        return data.decode(unicode_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    if fallback is None:
        setting = "" if path.suffix.lower() == ".toml" else ", or set `encoding` in traffic-opt.toml"
        raise InputError(path, f"line {line}", f"the text is not Unicode. Save the file as UTF-8{setting}.")
    try:
        return data.decode(fallback)
    except (UnicodeError, LookupError):
        raise InputError(path, f"line {line}", f"the text is neither Unicode nor {fallback}") from None


def write_atomically(path: Path, data: bytes) -> None:
    """After any failure, `path` is as it was."""
    draft = path.with_name(f".{path.name[:100]}.{secrets.token_hex(4)}.tmp")
    try:
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(path, None, f"it cannot be written: {error.strerror}") from None


def give_to_owner_of(folder: Path, path: Path) -> None:
    """What root makes in a site must stay usable by the service's account."""
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        with suppress(OSError):
            owner = folder.stat()
            os.chown(path, owner.st_uid, owner.st_gid, follow_symlinks=False)
