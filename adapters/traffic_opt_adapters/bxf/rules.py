"""What a BXF log says that the model has no field for, as constraints. The reader leaves it in `extra`."""

from collections.abc import Iterator

from traffic_opt.api import BIN, Constraint, Log, OnlyIn, Placed, name_key
from traffic_opt_adapters.bxf.settings import AVAIL, ENDS_ON_CUE, MIXED, MUST_AIR, STAYS


def constraints_of(log: Log) -> Iterator[Constraint]:
    yield from _keep_to_avails(log)
    for brk in log.breaks:
        items = [log.item_by_id[name] for name in brk.items]
        for index, item in enumerate(items):
            if why := item.extra.get(STAYS):  # its hard start holds it; this tells staff why
                yield OnlyIn(says=why, spots=[item.id], breaks=[brk.id], must_air=True)
            if why := item.extra.get(MUST_AIR):
                says = f"It may not be preempted ({why})"
                yield OnlyIn(says=says, spots=[item.id], breaks=log.break_by_id, must_air=True)
            if ENDS_ON_CUE in item.extra and item is items[-1]:
                yield Placed(
                    says="Nothing is added after a break's closing cue", spots=[item.id], time_after=0
                )
            if MIXED in brk.extra:
                before = sum(earlier.length for earlier in items[:index])
                says = "In a break of several avails, an item keeps its distance from the start"
                yield Placed(says=says, spots=[item.id], time_before=before)


def _keep_to_avails(log: Log) -> Iterator[Constraint]:
    """A spot from the bin may name its avail. If it does not, it is placed only where there is no choice."""
    kinds = {brk.id: name_key(brk.extra.get(AVAIL, "")) for brk in log.breaks}
    mixed = {brk.id for brk in log.breaks if MIXED in brk.extra}
    choices = set(kinds.values())
    if len(choices) < 2 and not mixed:
        return
    alike: dict[tuple[str, bool], list[str]] = {}
    for name, place in log.place_of.items():
        holder = log.item_by_id[name] if place == BIN else log.break_by_id[place]
        alike.setdefault((holder.extra.get(AVAIL, ""), place == BIN), []).append(name)
    for (avail, in_bin), items in alike.items():
        breaks = {name for name, kind in kinds.items() if kind == name_key(avail)}
        says = f"It airs only in its own kind of avail ({avail or 'unmarked'})"
        yield OnlyIn(says=says, spots=items, breaks=breaks - mixed if in_bin else breaks)
