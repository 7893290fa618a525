"""Keeps a spot of the bin table from being written into two logs by the command or by a script.

The first log that is written with a spot claims it, with a small file beside the bin table. Making a file is
atomic, so this also holds for commands that run at once. The service has its own claims, made at approval.
The spots of the site's order lines are claimed in the database, by both.
"""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path

from traffic_opt import store
from traffic_opt.model import BIN, Log, Spot, name_key
from traffic_opt.model.proposal import Holds, Proposal
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.owed.sightings import own_id

FOLDER = ".bin-placed"
Identity = tuple[str, str, int]


def spot_identity(spot: Spot) -> Identity:
    """What makes a row of the bin table the same spot in two logs."""
    return name_key(spot.id), name_key(spot.contract).lstrip("0"), spot.length


class _Claims:
    def __init__(self, log: Log) -> None:
        tables = [table for table in log.order_tables if table.table == "bin" and table.folder]
        self.folder = (Path(tables[0].folder) / tables[0].file).with_name(FOLDER) if tables else None
        in_bin = (log.spot_by_id[item] for item in log.bin if item in log.spot_by_id)
        self.waiting = [spot for spot in in_bin if not (spot.origin and own_id(spot))] if tables else []
        self.standing = any("." not in Path(table.file).stem for table in tables)
        self.owner = f"{log.channel} on {log.day.date}"

    def _file(self, spot: Spot) -> Path:
        """A row that staff give another date is a new claim."""
        identity = [*spot_identity(spot), spot.extra.get("date")]
        return (self.folder or Path()) / hashlib.sha256(repr(identity).encode()).hexdigest()[:24]

    def taken(self, spot: Spot) -> str | None:
        """Why this log may not place the spot, if another has."""
        try:
            owner = self._file(spot).read_text("utf-8", "replace").partition("\n")[0]
        except OSError:
            return None
        if name_key(owner) == name_key(self.owner):
            return None
        return (
            f"Already placed in the result for {owner or 'another log'}. If that will not air, "
            "give its row in the bin table the date of the log that should have it."
        )

    def claim(self, spot: Spot) -> str | None:
        """Why this log may not place the spot; None if the spot is now this log's."""
        file = self._file(spot)
        try:
            file.parent.mkdir(exist_ok=True)
            with file.open("x", encoding="utf-8") as opened:
                opened.write(f"{self.owner}\n{spot.id}\n")
                opened.flush()
                os.fsync(opened.fileno())
        except OSError as error:
            if file.is_file():
                return self.taken(spot)
            if self.standing and "date" not in spot.extra:
                return (
                    f"Another log could take it too, and {file.parent} cannot record which did "
                    f"({error.strerror}). Give its row in the bin table a date."
                )
        return None


def _claim_owed_spots(proposal: Proposal, site: Site) -> dict[str, str]:
    """Claims them all, or none: then it gives those that another log has, each with the reason."""
    if not any(spot.origin for spot in proposal.original.spots):
        return {}
    from traffic_opt.stewardship.following import tracking

    with store.writing(site) as session:
        if not (taken := tracking.taken(session, proposal.original, proposal.result)):
            tracking.claim(session, proposal.original, proposal.result)
        return taken


def placing_bin_spots_once(
    log: Log, site: Site, solve: Callable[[Holds], tuple[Proposal, bytes]], *, will_be_written: bool
) -> tuple[Proposal, bytes]:
    """The result of `solve`, with the spots that other logs have claimed held in the bin."""
    claims = _Claims(log)
    held = {spot.id: why for spot in claims.waiting if (why := claims.taken(spot))}
    while True:
        proposal, data = solve(Holds(pinned=held))
        placed = (
            spot for spot in claims.waiting if will_be_written and proposal.result.place_of[spot.id] != BIN
        )
        refused = {spot.id: why for spot in placed if (why := claims.claim(spot))}
        if will_be_written and not refused:
            refused = _claim_owed_spots(proposal, site)
        if not refused:
            return proposal, data
        held = held | refused
