"""The journal of deliveries. It is kept outside the database, so that a restore can tell what has gone out.

`NUMBER-TOKEN.zip` is written before a file is put in the outbox, and holds all that it takes to record the
delivery again. `TOKEN.STATE` says what became of it. `TOKEN.backup` is made before a backup, and shows that
the journal reaches back to that backup. Every writer but the backup holds the writers' lock.
"""

import io
import secrets
import time
import zipfile
import zlib
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter
from pydantic_core import from_json, to_json
from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.errors import InputError
from traffic_opt.base.files import give_to_owner_of, write_atomically
from traffic_opt.model.order_lines import line_and_number
from traffic_opt.service import proposal_store
from traffic_opt.service.folders import flush_folder
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.approved_units import source_of
from traffic_opt.store.base import Base, Moment
from traffic_opt.store.tables.make_goods import MakeGoodOfferRow
from traffic_opt.store.tables.order_lines import OrderLineRow
from traffic_opt.store.tables.service import BlobRow, DeliveryRow, RunRow, VersionRow

KEPT_DAYS = 35
FACTS = "delivery.json"
RowT = TypeVar("RowT", bound=Base)


def folder_of(site: Site) -> Path:
    return site.folder / site.journal


def token_of(delivery: DeliveryRow) -> str:
    """Ids are used again after a restore, but a draft's name never is."""
    return token_in(delivery.draft_name)


def token_in(draft_name: str) -> str:
    return draft_name.removeprefix(".traffic-opt-").removesuffix(".tmp")


def _put(site: Site, name: str, data: bytes = b"") -> None:
    folder = folder_of(site)
    if not folder.is_dir():
        try:
            # With no parents, since a share that is not mounted must not be replaced by a folder.
            folder.mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise InputError(folder, None, f"the journal cannot be made: {error.strerror}") from None
        give_to_owner_of(site.folder, folder)
    write_atomically(folder / name, data)
    give_to_owner_of(site.folder, folder / name)
    flush_folder(folder)


def mark_backup(site: Site) -> str:
    token = secrets.token_hex(8)
    _put(site, f"{token}.backup")
    return token


def note(site: Site, delivery: DeliveryRow, state: str) -> None:
    _put(site, f"{token_of(delivery)}.{state}")


def try_to_note(site: Site, delivery: DeliveryRow, state: str) -> None:
    """For what has happened already, and must be recorded whether or not the journal can be written."""
    with suppress(InputError):
        note(site, delivery, state)


def _cells(row: Base) -> dict[str, Any]:
    return {column.name: getattr(row, column.name) for column in row.__table__.columns}


def row_from(table: type[RowT], cells: Mapping[str, Any]) -> RowT:
    """A column that an older release did not have is left to its default."""
    row = table()
    for column in (one for one in table.__table__.columns if cells.get(one.name) is not None):
        kind = (column.type.impl_instance if isinstance(column.type, Moment) else column.type).python_type
        setattr(row, column.name, TypeAdapter(kind).validate_python(cells[column.name]))
    return row


def _facts(session: Session, delivery: DeliveryRow, run: RunRow) -> dict[str, Any]:
    spots = proposal_store.proposal_of(session, run).original.spots
    named = (line_and_number(name) for spot in spots for name in (spot.id, spot.reference))
    ids = {found[0] for found in named if found}
    lines = session.scalars(select(OrderLineRow).where(OrderLineRow.id.in_(ids))).all()
    sources = {line.source for line in lines}
    offers = session.scalars(select(MakeGoodOfferRow).filter_by(state="approved")) if lines else ()
    exports = select(RunRow.source).filter_by(channel=run.channel, station=run.station, date=run.date)
    return {
        "run": _cells(run),
        "delivery": _cells(delivery),
        "version": _cells(session.get_one(VersionRow, (run.id, run.version))),
        "lines": [_cells(line) for line in lines],
        "offers": [_cells(offer) for offer in offers if source_of(offer.id) in sources],
        "exports": list(session.scalars(exports.where(RunRow.id <= run.id))),
    }


def _entries(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("*-*.zip") if path.name.partition("-")[0].isdecimal())


def _token_of_entry(path: Path) -> str:
    return path.stem.partition("-")[2]


def tokens(site: Site) -> list[str]:
    """Of the deliveries that it has entries for."""
    return [_token_of_entry(path) for path in _entries(folder_of(site))]


def _forget_old(folder: Path) -> None:
    """A backup's mark goes a day before the entries that it vouches for."""
    with suppress(OSError):
        for pattern, days in (("*.backup", KEPT_DAYS), ("*-*.zip", KEPT_DAYS + 1)):
            for path in folder.glob(pattern):
                if path.stat().st_mtime < time.time() - days * 86_400:
                    for old in (path, *folder.glob(f"{path.stem.rpartition('-')[2]}.*")):
                        old.unlink(missing_ok=True)


def enter(session: Session, site: Site, delivery: DeliveryRow, run: RunRow) -> None:
    """Raises if it cannot, and the delivery then waits."""
    folder, token = folder_of(site), token_of(delivery)
    earlier = _entries(folder)
    if token in map(_token_of_entry, earlier):
        return
    facts, packed = _facts(session, delivery, run), io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(FACTS, to_json(facts), zipfile.ZIP_DEFLATED)
        for digest in {run.source, delivery.content, facts["version"]["log"], facts["version"]["changes"]}:
            archive.writestr(digest, session.get_one(BlobRow, digest).data)
    number = int(earlier[-1].name.partition("-")[0]) + 1 if earlier else 1
    _put(site, f"{number:09}-{token}.zip", packed.getvalue())
    _forget_old(folder)


@dataclass(frozen=True)
class Entry:
    """A delivery that was about to go out."""

    path: Path
    facts: Mapping[str, Any]

    def file(self, digest: str) -> bytes:
        with zipfile.ZipFile(self.path) as archive:
            return zlib.decompress(archive.read(digest))


def entries(folder: Path, *, but_for: Collection[str]) -> Iterator[Entry | Path]:
    """Oldest first, but for those with these tokens. One that is damaged is given as its path."""
    for path in (path for path in _entries(folder) if _token_of_entry(path) not in but_for):
        try:
            with zipfile.ZipFile(path) as archive:
                facts = None if archive.testzip() else from_json(archive.read(FACTS))
        except (OSError, zipfile.BadZipFile, zlib.error, KeyError, ValueError, NotImplementedError):
            facts = None
        yield Entry(path, facts) if facts else path


def has(folder: Path, token: str, state: str) -> bool:
    return (folder / f"{token}.{state}").exists()
