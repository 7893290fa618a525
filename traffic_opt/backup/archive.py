"""A backup's file: a zip archive, with a manifest that gives the SHA-256 of every member."""

import datetime as dt
import hashlib
import os
import zipfile
import zlib
from functools import partial
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import IO

from pydantic import ValidationError, field_validator

from traffic_opt.base.errors import InputError
from traffic_opt.model import Frozen

FORMAT = 1
COMMENT = b"traffic-opt backup"
MANIFEST, DATABASE, SITE, ELSEWHERE = "manifest.json", "traffic-opt.db", "site", "elsewhere"
CHUNK = 2**20
CHUNKS_TO_A_FLUSH = 32


class Member(Frozen):
    name: str
    sha256: str
    modified_ns: int
    mode: int
    origin: str = ""
    """Its path, if it was not one of the site's own files."""

    @field_validator("name")
    @classmethod
    def _stays_inside(cls, name: str) -> str:
        for path in (PurePosixPath(name), PureWindowsPath(name)):
            if path.anchor or ".." in path.parts or not path.parts:
                raise ValueError("it leads out of the site")
        return name


class Manifest(Frozen):
    format: int = FORMAT
    made_at: dt.datetime
    release: str
    revision: str | None
    """Of the database. None if the site had none."""
    journal_mark: str
    members: tuple[Member, ...]


def _copy(source: IO[bytes], target: IO[bytes], on_disk: IO[bytes] | None = None) -> str:
    """`on_disk` is flushed as it grows, since gigabytes at once would hold up the database's commits."""
    digest = hashlib.sha256()
    for number, chunk in enumerate(iter(partial(source.read, CHUNK), b""), 1):
        digest.update(chunk)
        target.write(chunk)
        if on_disk and number % CHUNKS_TO_A_FLUSH == 0:
            os.fsync(on_disk.fileno())
    return digest.hexdigest()


def new_archive(file: IO[bytes]) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    archive.comment = COMMENT
    return archive


def add(archive: zipfile.ZipFile, name: str, path: Path, origin: str = "") -> Member:
    with path.open("rb") as source, archive.open(name, "w", force_zip64=True) as target:
        found, digest = os.fstat(source.fileno()), _copy(source, target, archive.fp)
    return Member(
        name=name, sha256=digest, modified_ns=found.st_mtime_ns, mode=found.st_mode & 0o777, origin=origin
    )


def _manifest(archive: zipfile.ZipFile, file: Path) -> Manifest:
    if MANIFEST not in archive.namelist():
        raise InputError(file, None, "this is not a backup that `traffic-opt backup` made")
    try:
        manifest = Manifest.model_validate_json(archive.read(MANIFEST))
    except ValidationError as error:
        fault = InputError.from_validation(file, error)
        raise InputError(file, ", ".join(filter(None, (MANIFEST, fault.place))), fault.cause) from None
    if manifest.format > FORMAT:
        raise InputError(file, None, f"it was made by traffic-opt {manifest.release}, which is newer")
    return manifest


def unpack(file: Path, folder: Path) -> Manifest:
    """Raises unless every member is as the manifest says."""
    place = None
    try:
        with zipfile.ZipFile(file) as archive:
            manifest = _manifest(archive, file)
            for member in manifest.members:
                place, path = member.name, folder / member.name
                path.parent.mkdir(parents=True, exist_ok=True)
                with archive.open(member.name) as source, path.open("xb") as target:
                    if _copy(source, target) != member.sha256:
                        raise zipfile.BadZipFile("its checksum is wrong")
                    target.flush()
                    os.fsync(target.fileno())
                path.chmod(member.mode & 0o777 | 0o600)
                os.utime(path, ns=(member.modified_ns, member.modified_ns))
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError, ValueError) as error:
        raise InputError(file, place, f"this is no backup, or it is damaged: {error}") from None
    except OSError as error:
        raise InputError(file, place, f"it cannot be unpacked: {error.strerror}") from None
    return manifest
