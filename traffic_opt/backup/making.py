"""Makes a backup, whether or not the service is running."""

import datetime as dt
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import IO
from zipfile import ZipFile

from traffic_opt import store
from traffic_opt.backup import archive
from traffic_opt.backup.archive import Manifest
from traffic_opt.backup.site_files import site_files
from traffic_opt.base.errors import InputError
from traffic_opt.service import journal, lost_records
from traffic_opt.service.folders import flush_folder
from traffic_opt.settings.site import Site
from traffic_opt.store import copying
from traffic_opt.store.base import storable
from traffic_opt.store.database import StoreError

TAKEN = "this exists, and a backup overwrites nothing. Name a new file, or a folder."


@contextmanager
def scratch_in(folder: Path) -> Iterator[Path]:
    """A folder that only this user can enter."""
    try:
        scratch = tempfile.TemporaryDirectory(prefix=".traffic-opt-", dir=folder)
    except OSError as error:
        raise InputError(folder, None, f"it cannot be written: {error.strerror}") from None
    with scratch as name:
        yield Path(name)


def file_for(target: str, now: dt.datetime) -> Path:
    if (path := Path(target)).is_dir():
        return path / f"traffic-opt-{now.astimezone(dt.UTC):%Y%m%d-%H%M%S}Z.zip"
    if target.endswith(("/", os.sep)):
        raise InputError(path, None, "there is no such folder")
    return path


@contextmanager
def _private_new_file(path: Path) -> Iterator[IO[bytes]]:
    """It gets its name only once it is whole."""
    handle, draft = tempfile.mkstemp(prefix=".traffic-opt-", suffix=".tmp", dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        try:
            os.link(draft, path)  # which, unlike a rename, never replaces a file
        except OSError:
            if os.path.lexists(path):
                raise InputError(path, None, TAKEN) from None
            Path(draft).rename(path)  # some shares have no links
        flush_folder(path.parent)
    finally:
        Path(draft).unlink(missing_ok=True)


def _add_files(site: Site, packed: ZipFile) -> Iterator[archive.Member]:
    (own, others), folder = site_files(site), site.folder.resolve()
    named = [(f"{archive.SITE}/{path.relative_to(folder).as_posix()}", path, "") for path in own]
    named += [
        (
            "/".join([archive.ELSEWHERE, *filter(None, [path.drive.strip(":\\")]), *path.parts[1:]]),
            path,
            str(path),
        )
        for path in others
    ]
    for name, path, origin in named:
        if storable(name) != name:
            raise InputError(path, None, "its name is not Unicode, so it cannot be backed up. Rename it.")
        with suppress(FileNotFoundError):  # the traffic system may take a file away meanwhile
            yield archive.add(packed, name, path, origin)


def _require_records(site: Site) -> None:
    """Or a nightly job would go on saving a database that is not the site's, and nobody would know."""
    if tokens := journal.tokens(site):
        with suppress(StoreError), store.reading(site) as session:  # an older revision is saved as it is
            if session is None:
                raise lost_records.RecordsLost(len(tokens))
            lost_records.require_all(session, tokens)


def back_up(site: Site, path: Path, now: dt.datetime) -> Manifest:
    if os.path.lexists(path):
        raise InputError(path, None, TAKEN)
    _require_records(site)
    try:
        # The site's own disk takes the copy, so that a slow share does not keep the writers waiting.
        with (
            _private_new_file(path) as file,
            scratch_in(site.folder) as scratch,
            archive.new_archive(file) as packed,
        ):
            mark, copy = journal.mark_backup(site), scratch / archive.DATABASE
            if (revision := copying.copy_to_file(site, copy)) and (fault := copying.check_file(copy)):
                raise StoreError(f"the database is damaged, so no backup was made: {fault}")
            members = [archive.add(packed, archive.DATABASE, copy)] if revision else []
            members += _add_files(site, packed)
            manifest = Manifest(
                made_at=now,
                release=version("traffic-opt"),
                revision=revision,
                journal_mark=mark,
                members=members,
            )
            packed.writestr(archive.MANIFEST, manifest.model_dump_json(indent=1))
    except OSError as error:
        place = error.filename if error.filename and ".traffic-opt-" not in str(error.filename) else path
        raise InputError(place, None, f"{error.strerror}. No backup was made.") from None
    return manifest
