"""Which files a backup holds, besides the database."""

import os
import zipfile
from collections.abc import Collection, Iterator
from pathlib import Path

from traffic_opt.backup.archive import COMMENT
from traffic_opt.base.errors import InputError
from traffic_opt.service import journal
from traffic_opt.settings.folder import RULES_FOLDER
from traffic_opt.settings.site import Site
from traffic_opt.store import database

REPLACED = "before-restore-"
SET_ASIDE = "not-restored-"
"""How the names start of the folders that a restore leaves."""
_DATABASE_ENDINGS = (".db", "-journal", ".db-wal", ".db-shm", ".dump")


def _is_a_backup(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == COMMENT
    except zipfile.BadZipFile:
        return False


def _refuse(error: OSError) -> None:
    raise InputError(error.filename, None, f"it cannot be read: {error.strerror}")


def _files_under(root: Path, left_out: Collection[Path]) -> Iterator[Path]:
    if root.is_file():
        yield root
        return
    seen = set()
    for place, folders, names in os.walk(root, onerror=_refuse, followlinks=True):
        here = Path(place)
        seen.add(here.resolve())
        folders[:] = sorted(
            name
            for name in folders
            if not name.startswith((".", "__pycache__", "lost+found", REPLACED, SET_ASIDE))
            or name == ".bin-placed"
            if (real := (here / name).resolve()) not in left_out and real not in seen
            if not (here / name / "pyvenv.cfg").exists()
        )
        for path in (here / name for name in sorted(names)):
            is_own = not path.name.startswith(".") and not path.name.endswith(_DATABASE_ENDINGS)
            if is_own and path.is_file() and path.resolve() not in left_out and not _is_a_backup(path):
                yield path


def _named_in_settings(site: Site) -> Iterator[Path]:
    """With the inbox of a channel that has no folder of orders, since its order files are there."""
    yield from map(Path, site.ratings.files or ())
    yield from (Path(table["folder"]) for table in site.plugins.values() if table.get("folder"))
    for name, channel in site.channels.items():
        yield Path(site.for_channel(name).plugins.get("orders", {}).get("folder") or channel.inbox)


def site_files(site: Site) -> tuple[list[Path], list[Path]]:
    """The site's own files, and those that its settings name in a folder that is not its to restore."""
    folder = site.folder.resolve()
    traffic = (
        one for channel in site.channels.values() for one in (channel.inbox, channel.outbox, channel.as_run)
    )
    places = (
        *filter(None, traffic),
        journal.folder_of(site).absolute(),
        database.sqlite_file(database.url_of(site)),
    )
    left_out = {(folder / place).resolve() for place in places if place}
    if (folder / RULES_FOLDER).is_symlink() and not (folder / RULES_FOLDER).exists():
        raise InputError(folder / RULES_FOLDER, None, "this link leads to no folder")
    found = {path.resolve(): path for path in _files_under(folder, left_out)}
    own = [path for real, path in found.items() if real.is_relative_to(folder)]
    others = {real for real in found if not real.is_relative_to(folder)}
    for root in dict.fromkeys((folder / name).resolve() for name in _named_in_settings(site)):
        if root.exists() or not root.is_relative_to(folder):
            others |= {path for path in _files_under(root, left_out) if path.resolve() not in found}
    return own, sorted(others)
