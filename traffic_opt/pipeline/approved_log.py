"""An approved log, read back from its file."""

from itertools import chain
from pathlib import Path

from traffic_opt.base.errors import InputError
from traffic_opt.base.files import read_file
from traffic_opt.model import BIN, Copy, Item, Log
from traffic_opt.model.copy_validity import CopyValidity
from traffic_opt.model.source import Source
from traffic_opt.pipeline import steps
from traffic_opt.plugins.manager import Plugins


def _could_be(read: Item, own: Item) -> bool:
    """Order files may have filled in or renamed much, so only the marks of the commercial are compared."""
    marks = ((getattr(read, name), getattr(own, name)) for name in ("title", "house_number"))
    return read.length == own.length and all(one == other for one, other in marks if one and other)


def load_result(
    path: Path, original: Log, plugins: Plugins, channel: str | None = None, date: str | None = None
) -> Log:
    """The original, with its audiences and deals, in the lineup and with the copy of the file."""
    found = steps.read(Source(path, read_file(path), channel, date), plugins)
    shapes = [(log.channel, log.day.date, [brk.start for brk in log.breaks]) for log in (found, original)]
    if shapes[0] != shapes[1]:
        raise InputError(
            path, None, f"it does not have the breaks of {original.channel} on {original.day.date}"
        )
    original = original.with_copy(_new_copy(found, original))
    waiting = dict(original.item_by_id)
    lineup: dict[str, list[str]] = {}
    for brk, theirs in zip(original.breaks, found.breaks, strict=True):
        lineup[brk.id] = []
        for item in map(found.item_by_id.__getitem__, theirs.items):
            name = _own_id(item, waiting)
            if name is None:
                place = f"the break at {found.day.label(brk.start)}"
                raise InputError(path, place, f"{item.title or item.id} is not in the original log")
            lineup[brk.id].append(waiting.pop(name).id)
    return original.with_lineup(lineup | {BIN: list(waiting)})


def _new_copy(found: Log, original: Log) -> dict[str, Copy]:
    """Copy that differs from the original's, where the spot's instructions have it."""
    validity, copies = CopyValidity(original), {}
    for spot in found.spots:
        covered = validity.slot_of(spot.id)
        if covered and not spot.own_copy.is_same(original.spot_by_id[spot.id].own_copy):
            ordered = (copy for one in covered[0].instructions for copy in one.copies)
            if copy := next(filter(spot.own_copy.is_same, ordered), None):
                copies[spot.id] = copy.replace(title=spot.title or copy.title)
    return copies


def _own_id(item: Item, waiting: dict[str, Item]) -> str | None:
    """A spot from the bin gets a new event id, and a format that has no ids numbers spots by their rows."""
    named = [waiting[name] for name in (item.id, getattr(item, "reference", "")) if name in waiting]
    others = waiting.values() if item.title or item.house_number else ()
    alike = (one for one in others if (one.title, one.house_number) == (item.title, item.house_number))
    return next((one.id for one in chain(named, alike) if _could_be(item, one)), None)
