"""Restores a backup. It is unpacked, checked and caught up in a private folder before the site changes."""

import datetime as dt
import filecmp
import os
import shutil
import tempfile
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from traffic_opt import store
from traffic_opt.backup import archive
from traffic_opt.backup.archive import Manifest, Member
from traffic_opt.backup.catching_up import CatchingUp, CaughtUp
from traffic_opt.backup.making import scratch_in
from traffic_opt.backup.site_files import REPLACED, SET_ASIDE
from traffic_opt.base.errors import InputError
from traffic_opt.base.files import give_to_owner_of
from traffic_opt.service import journal
from traffic_opt.service.folders import flush_folder
from traffic_opt.service.lock import LOCK_FILE, site_lock
from traffic_opt.settings.folder import SETTINGS_FILE
from traffic_opt.settings.site import Site, load_site
from traffic_opt.store import audit, copying, database

RUNNING = "the service is running this site. Stop it, and then restore."
RUNNING_AT_CATCH_UP = "the service is running this site. Stop it, and then catch up."


@dataclass(frozen=True)
class Options:
    replace: bool = False
    database_only: bool = False
    nothing_delivered: bool = False
    """Staff's word for it, in place of the journal's."""


@dataclass
class Restored:
    manifest: Manifest
    caught_up: CaughtUp = field(default_factory=CaughtUp)
    has_journal: bool = True
    files: int = 0
    replaced: Path | None = None
    set_aside: Path | None = None
    """Both are folders, if anything went into them."""


def _checked(file: Path, scratch: Path) -> tuple[Manifest, Site]:
    manifest, copy = archive.unpack(file, scratch), scratch / archive.DATABASE
    if manifest.revision and (fault := copying.check_file(copy)):
        raise InputError(file, archive.DATABASE, f"the database is damaged: {fault}")
    if manifest.revision and not database.is_known(manifest.revision):
        raise InputError(file, None, f"its database is from traffic-opt {manifest.release}, which is newer")
    try:
        return manifest, load_site(scratch / archive.SITE)
    except InputError as error:
        raise InputError(file, SETTINGS_FILE, error.cause) from None


def check(file: Path) -> Manifest:
    """All that a restore checks of the backup itself."""
    with scratch_in(Path(tempfile.gettempdir())) as scratch:
        return _checked(file, scratch)[0]


class _Restore:
    def __init__(self, file: Path, folder: Path, scratch: Path, options: Options, now: dt.datetime) -> None:
        self.file, self.folder, self.scratch, self.options, self.now = file, folder, scratch, options, now
        manifest, saved = _checked(file, scratch)
        self.done, self.copy = Restored(manifest), scratch / archive.DATABASE
        self.present: Site | None = None
        with suppress(*([] if options.database_only else [InputError])):
            self.present = load_site(folder)
        own = self.present if options.database_only else None
        self.site = own or saved.model_copy(update={"folder": folder})
        self.url = database.url_of(self.site)
        self.database_file = database.sqlite_file(self.url)

    def _new_folder(self, prefix: str) -> Path:
        name = f"{prefix}{self.now.astimezone(dt.UTC):%Y%m%d-%H%M%S}Z"
        paths = (self.folder / (name if n == 1 else f"{name}-{n}") for n in count(1))
        folder = next(path for path in paths if not path.exists())
        folder.mkdir(mode=0o700)
        give_to_owner_of(self.folder, folder)
        return folder

    def _kept_as(self, name: str | Path) -> Path:
        self.done.replaced = self.done.replaced or self._new_folder(REPLACED)
        (path := self.done.replaced / name).parent.mkdir(parents=True, exist_ok=True)
        return path

    def _differs(self, member: Member, path: Path) -> bool:
        return not (path.is_file() and filecmp.cmp(self.scratch / member.name, path, shallow=False))

    def _own_files(self) -> list[tuple[Member, Path]]:
        """Those that the site lacks, or has otherwise."""
        members = () if self.options.database_only else self.done.manifest.members
        own = (one for one in members if one.name.startswith(f"{archive.SITE}/"))
        placed = ((one, self.folder / one.name.partition("/")[2]) for one in own)
        return [(one, path) for one, path in placed if self._differs(one, path)]

    def refuse_accidents(self) -> None:
        file, name = self.database_file, database.name_of(self.url)
        has_data = file.exists() if file else copying.revision_of(self.site) is not None
        is_inside = file is not None and file.resolve().is_relative_to(self.folder.resolve())
        if has_data and not is_inside and not (self.present and database.url_of(self.present) == self.url):
            cause = (
                f"the backup's settings name the database {name}, which has data and may be another site's. "
                f"Name the database that you mean in this folder's {SETTINGS_FILE}, and restore again."
            )
            raise InputError(self.folder, None, cause)
        if not self.options.replace and (has_data or any(path.exists() for _, path in self._own_files())):
            cause = "this site has data. Add --replace to restore over it. What is replaced will be kept."
            raise InputError(self.folder, None, cause)

    def catch_up(self) -> None:
        """Opening the copy to write also brings an older one up to this release."""
        manifest = self.done.manifest
        folders = [journal.folder_of(site) for site in (self.site, self.present) if site]
        marked = [folder for folder in folders if journal.has(folder, manifest.journal_mark, "backup")]
        with store.writing(copying.site_of(self.copy, self.site)) as session:
            catching_up = CatchingUp(session, self.site, (marked or folders)[0], self.now)
            is_whole = catching_up.follow_journal() and bool(marked)
            # A journal that has moved since the backup is in two parts, and only one has been followed.
            is_whole &= len({folder.resolve() for folder in folders}) == 1 or marked == folders[1:]
            self.done.has_journal = is_whole or self.options.nothing_delivered
            if not self.done.has_journal:
                catching_up.hold_the_undecided()
            self.done.caught_up = catching_up.found
            catching_up.finish()
            detail = f"{self.file.name}, made on {manifest.made_at:%Y-%m-%d at %H:%M} UTC."
            audit.record(session, "restored a backup", detail, at=self.now, who="restore")

    def _make_folders(self, path: Path) -> None:
        for folder in (one for one in reversed([path, *path.parents]) if not one.exists()):
            folder.mkdir()
            give_to_owner_of(self.folder, folder)

    def _put(self, new: Path, path: Path, kept_as: str | Path) -> None:
        """The file is never missing, or a start after a crash here would make an empty database."""
        if path.exists():
            try:
                os.link(path, self._kept_as(kept_as))
            except OSError:
                shutil.copy2(path, self._kept_as(kept_as))
        self._make_folders(path.parent)
        draft = Path(shutil.move(new, path.with_name(f".{path.name}.tmp")))
        give_to_owner_of(self.folder, draft)
        draft.replace(path)
        flush_folder(path.parent)

    def put_database(self) -> None:
        if self.database_file is None:
            if copying.revision_of(self.site):
                copying.copy_to_file(self.site, self._kept_as(archive.DATABASE))
            copying.load_into_server(self.copy, self.site)
            return
        file = self.database_file.resolve()
        # SQLite would apply the old file's unfinished transaction to the new one.
        for ending in ("-journal", "-wal", "-shm"):
            if (beside := file.with_name(file.name + ending)).exists():
                shutil.move(beside, self._kept_as(archive.DATABASE + ending))
        self.copy.chmod(file.stat().st_mode & 0o660 | 0o600 if file.exists() else 0o600)
        self._put(self.copy, file, archive.DATABASE)

    def put_files(self) -> None:
        for member, path in self._own_files():
            self._put(self.scratch / member.name, path, path.relative_to(self.folder))
            self.done.files += 1
        for member in () if self.options.database_only else self.done.manifest.members:
            if member.origin and self._differs(member, Path(member.origin)):
                self.done.set_aside = self.done.set_aside or self._new_folder(SET_ASIDE)
                (path := self.done.set_aside / member.name.partition("/")[2]).parent.mkdir(
                    parents=True, exist_ok=True
                )
                shutil.move(self.scratch / member.name, path)
        for channel in self.site.channels.values():
            for name in filter(None, (channel.inbox, channel.outbox, channel.as_run)):
                if (path := (self.folder / name).resolve()).is_relative_to(self.folder.resolve()):
                    self._make_folders(path)


def restore(file: Path, folder: Path, options: Options, now: dt.datetime) -> Restored:
    if not file.is_file():
        raise InputError(file, None, "there is no such file")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with site_lock(folder, RUNNING), scratch_in(folder) as scratch:
            give_to_owner_of(folder, folder / LOCK_FILE)
            work = _Restore(file, folder, scratch, options, now)
            work.refuse_accidents()
            work.catch_up()
            work.put_database()
            work.put_files()
    except OSError as error:
        cause = f"{error.strerror}. Fix that, and restore again with --replace before you start the service."
        raise InputError(error.filename or folder, None, cause) from None
    return work.done


def catch_up(site: Site, now: dt.datetime) -> tuple[CaughtUp, bool]:
    """Brings the site's own database up to date with its journal. Also returns whether that was whole."""
    with site_lock(site.folder, RUNNING_AT_CATCH_UP), store.writing(site) as session:
        catching_up = CatchingUp(session, site, journal.folder_of(site), now)
        if not (is_whole := catching_up.follow_journal() and bool(journal.tokens(site))):
            catching_up.hold_the_undecided()
        catching_up.finish()
        audit.record(session, "caught up with the journal", at=now, who="catch-up")
    return catching_up.found, is_whole
