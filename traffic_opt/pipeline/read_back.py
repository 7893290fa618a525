"""Compares a written file, as it reads back, with the verified log."""

from traffic_opt.model import Break, Copy, Log


def _aired(log: Log) -> list[Break]:
    """In most formats a break is only its items, so one that is lost to an overrun leaves no trace."""
    return [brk for brk in log.breaks if brk.items]


def _placement_difference(result: Log, reread: Log) -> str | None:
    if len(_aired(reread)) != len(_aired(result)):
        return f"it has {len(_aired(reread))} breaks, not {len(_aired(result))}"
    for meant, found in zip(_aired(result), _aired(reread), strict=True):
        items = [reread.item_by_id[item] for item in found.items]
        same = (meant.start, len(meant.items)) == (found.start, len(items)) and all(
            name in (item.id, getattr(item, "reference", ""))
            and item.length == result.item_by_id[name].length
            for name, item in zip(meant.items, items, strict=True)
        )
        if not same:
            return f"the break at {result.day.label(meant.start)} differs"
    return None


def _same_number(found: str, meant: str) -> bool:
    """A fixed-width format may fill a house number with zeros."""
    return found == meant or (bool(meant) and found == meant.rjust(len(found), "0"))


def _reads_as(found: Copy, meant: Copy, old: Copy) -> bool:
    """A format may lack the code or the house number, and may cut a title short."""
    stale = bool(found.title) and found.title == old.title and not meant.title.startswith(found.title)
    extra = (found.code and not meant.code) or (found.house_number and not meant.house_number)
    if _same_number(found.house_number, meant.house_number):
        found = found.replace(house_number=meant.house_number)
    return found.is_same(meant) and not stale and not extra


def _copy_difference(original: Log, result: Log, reread: Log) -> str | None:
    changed = result.recopied_since(original)
    for meant, found in zip(_aired(result), _aired(reread), strict=True) if changed else ():
        for name, item in zip(meant.items, map(reread.item_by_id.__getitem__, found.items), strict=True):
            code = getattr(item, "copy_code", "")
            copy = Copy(code=code, house_number=item.house_number, title=item.title)
            if name in changed:
                same = _reads_as(copy, changed[name], original.spot_by_id[name].own_copy)
            else:  # its code may come from the order files, but its house number does not
                same = not item.house_number or _same_number(
                    item.house_number, result.item_by_id[name].house_number
                )
            if not same:
                return f"the copy in the break at {result.day.label(meant.start)} differs"
    return None


def difference(original: Log, result: Log, reread: Log) -> str | None:
    """The first way in which the file does not say what the result does."""
    return _placement_difference(result, reread) or _copy_difference(original, result, reread)
