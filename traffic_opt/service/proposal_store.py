"""Files and proposals as the database keeps them.

A proposal is two JSON documents: its log, which all its versions share, and its changes. Each names its
format. A release that changes `Log` or `Proposal` other than by adding a field with a default must raise
`FORMAT` and convert the older ones in `_document`; a test opens a proposal that was stored in format 1.
"""

import hashlib
import json
import zlib
from functools import lru_cache
from typing import Any

from sqlalchemy import bindparam, func, insert, select, update
from sqlalchemy.orm import Session

from traffic_opt.model import Copy, Log
from traffic_opt.model.notes import Note
from traffic_opt.model.proposal import Proposal
from traffic_opt.optimizer.trades.early_proposals import with_trades
from traffic_opt.service.errors import Pruned
from traffic_opt.store.database import StoreError
from traffic_opt.store.tables.service import BlobRow, RunRow, VersionRow

FORMAT = 1
_DATA = select(BlobRow.data).filter_by(digest=bindparam("digest"))
_SIZE = _DATA.with_only_columns(func.length(BlobRow.data))


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def keep(session: Session, data: bytes) -> str:
    digest = digest_of(data)
    size = session.scalar(_SIZE, {"digest": digest})
    if size is None:
        session.execute(insert(BlobRow), {"digest": digest, "data": zlib.compress(data)})
    elif not size:  # it was pruned
        session.execute(update(BlobRow).filter_by(digest=digest).values(data=zlib.compress(data)))
    return digest


def fetch(session: Session, digest: str) -> bytes:
    if not (packed := session.scalars(_DATA, {"digest": digest}).one()):
        raise Pruned
    return zlib.decompress(packed)


def encode_log(log: Log) -> bytes:
    return f'{{"format":{FORMAT},"content":{log.model_dump_json()}}}'.encode()


def encode(proposal: Proposal) -> tuple[bytes, bytes]:
    changes = proposal.model_dump(mode="json", exclude={"original", "result"})
    changes["note_is_warning"] = [note.is_warning for note in proposal.notes]
    changes["breaks"] = {brk: proposal.result.break_by_id[brk].items for brk in changed_breaks(proposal)}
    return encode_log(proposal.original), json.dumps({"format": FORMAT, "content": changes}).encode()


def _document(data: bytes) -> dict[str, Any]:
    document = json.loads(data)
    if document["format"] > FORMAT:
        raise StoreError("the proposal was stored by a newer traffic-opt")
    return dict(document["content"])


@lru_cache(maxsize=8)
def decode_log(log: bytes) -> Log:
    return Log.model_validate(_document(log))


@lru_cache(maxsize=8)
def decode(log: bytes, changes: bytes) -> Proposal:
    original, rest = decode_log(log), _document(changes)
    copies = {one["item"]: Copy.model_validate(one["after"]) for one in rest.get("copy_changes", ())}
    result = original.with_lineup(original.lineup | rest.pop("breaks")).with_copy(copies)
    if warns := rest.pop("note_is_warning", None):
        rest["notes"] = [
            Note.of(text, is_warning=flag) for text, flag in zip(rest["notes"], warns, strict=True)
        ]
    proposal = Proposal(original=original, result=result, **rest)
    return proposal if "trades" in rest else with_trades(proposal)


def proposal_of(session: Session, run: RunRow, number: int | None = None) -> Proposal:
    version = session.get_one(VersionRow, (run.id, number or run.version))
    return decode(fetch(session, version.log), fetch(session, version.changes))


def changed_breaks(proposal: Proposal) -> list[str]:
    """Those with other items or other copy, in time order."""
    pairs = zip(proposal.original.breaks, proposal.result.breaks, strict=True)
    recopied = {proposal.result.place_of[change.item] for change in proposal.copy_changes}
    return [before.id for before, after in pairs if before.items != after.items or before.id in recopied]
