"""How two readings of a log's orders differ, in what bears on that log."""

import re
from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Mapping

from traffic_opt.model import (
    Blackout,
    Break,
    CopyInstruction,
    CopyOrder,
    Deal,
    Finding,
    Frozen,
    Log,
    name_key,
)

# Ratings, delivery figures and wording are no part of an order. Any other field is, even one added later.
_NOT_TERMS: Mapping[type, set[str]] = {
    Log: {"findings", "order_tables", "own_columns", "aired_copy", "copy_elsewhere", "other_days"},
    Break: {"audience", "audience_sd", "audience_by_position", "audience_by_minute"},
    Deal: {"delivered", "delivered_through", "units_aired", "universe", "weight_reason"},
    CopyInstruction: {"aired", "source"},
    Blackout: {"reason"},
}
_LISTS = {"spots", "fillers", "fixed_items", "breaks", "deals", "links", "separations", "copy_orders"}
_LISTS |= {"blackouts", "programs"}
_ROW_NUMBERS = re.compile(r"\brows? \d[\d,]*|, or those of \d+ more rows")
_FREEZING = ("fault", "violation")
Parts = dict[Hashable, tuple[str, object]]
"""What a log's orders consist of, each with its name for staff, whatever the order of the rows."""


def _changed_fields(old: Frozen, new: Frozen, skip: Collection[str] = ()) -> list[str]:
    """A log stored by an earlier release lacks the fields added since, so they cannot have changed."""
    names = old.model_fields_set - _NOT_TERMS.get(type(old), set()) - set(skip)
    return sorted(name for name in names if _differs(getattr(old, name), getattr(new, name)))


def _differs(old: object, new: object) -> bool:
    if isinstance(old, Frozen) and isinstance(new, Frozen):
        return type(old) is not type(new) or bool(_changed_fields(old, new))
    if isinstance(old, tuple) and isinstance(new, tuple):
        return len(old) != len(new) or any(map(_differs, old, new))
    return old != new


def _name(log: Log, item: str) -> str:
    origin = getattr(log.item_by_id[item], "origin", None)
    return f"{log.describe(item)} ({origin} spot {item})" if origin else log.describe(item)


def _among(order: CopyOrder, spots: Collection[str]) -> CopyOrder:
    slots = tuple(slot for slot in order.slots if all(spot in spots for spot in slot))
    assigned = {spot: copies for spot, copies in order.assigned.items() if spot in spots}
    return order.model_copy(update={"slots": slots, "assigned": assigned})


def _parts(log: Log, shared: Collection[str]) -> Parts:
    """Deals, separations, copy and programs count only where the log has a spot or a break for them.

    Copy counts for the `shared` spots, which both readings have. A spot that comes or goes is its own change.
    """
    parts: Parts = {("item", id): (_name(log, id), item) for id, item in log.item_by_id.items()}
    for brk in log.breaks:
        parts["break", brk.id] = f"The break at {log.day.label(brk.start)}", brk
        if columns := log.program_columns(brk):
            parts["program", brk.program] = f"The program {brk.program}", columns
    for id in sorted({spot.deal or "" for spot in log.spots} & log.deal_by_id.keys()):
        parts["deal", id] = f"The deal {id}", log.deal_by_id[id]
    for link in log.links:
        if known := [spot for spot in (link.first, link.second) if spot in log.spot_by_id]:
            words = f"The {link.kind} pair of {log.describe(known[0])}"
            parts["link", link.kind, link.first, link.second] = words, link
    present = {by: log.spots_by(by).keys() for by in {one.by for one in log.separations}}
    for one in sorted(log.separations, key=lambda one: one.minutes):
        if (names := frozenset(map(name_key, one.between))) <= present[one.by]:
            parts["separation", one.by, names] = f"The separation of {' and '.join(one.between)}", one.minutes
    orders = [_among(order, shared) for order in log.copy_orders]
    for order in (order for order in orders if order.slots):
        parts["copy", frozenset(order.slots)] = f"The copy order of {order.name}", order
    copies = {spot.own_copy for spot in log.spots}
    copies |= {copy for order in log.copy_orders for one in order.instructions for copy in one.copies}
    for out in (out for out in log.blackouts if any(map(out.resembles, copies))):
        parts["blackout", out.mark, out.start, out.end] = f"The blackout of {out}", out
    return parts


def changed_terms(before: Log, after: Log, *, with_weights: bool = True) -> Iterator[str]:
    """A sentence for each change. `before` is as it was stored."""
    shared = before.spot_by_id.keys() & after.spot_by_id.keys()
    old_parts, new_parts = _parts(before, shared), _parts(after, shared)
    for key, (name, old) in old_parts.items():
        new = new_parts[key][1] if key in new_parts else None
        if new is None:
            yield f"{name} is no longer ordered."
        elif isinstance(old, Frozen) and isinstance(new, Frozen) and type(old) is type(new):
            if fields := _changed_fields(old, new, () if with_weights else ("weight", "weight_by_staff")):
                yield f"{name} has changed ({', '.join(fields).replace('_', ' ')})."
        elif _differs(old, new):
            yield f"{name} has changed."
    yield from (f"{name} is new." for key, (name, _) in new_parts.items() if key not in old_parts)
    for field in _changed_fields(before, after, _LISTS):
        yield f"The log's {field.replace('_', ' ')} has changed."


def _frozen(log: Log) -> dict[str, Finding]:
    return {item: found for found in log.findings if found.kind in _FREEZING for item in found.items}


def new_faults(before: Log, after: Log, among: Collection[str]) -> Iterator[str]:
    """A restriction that cannot be understood freezes its spots, and may leave their terms as they were."""
    known = _frozen(before)
    return (found.message for item, found in _frozen(after).items() if item in among and item not in known)


def _cause(finding: Finding) -> Hashable:
    """Its words without the numbers of rows, which change when a table is sorted."""
    return finding.rule, _ROW_NUMBERS.sub("", finding.message)


def new_warnings(before: Log, after: Log) -> Iterator[str]:
    """A file or a row that was not used may have been meant for this log."""
    known = Counter(map(_cause, before.findings))
    for found in after.findings:
        known[_cause(found)] -= 1
        if known[_cause(found)] < 0 and found.kind != "assumption":
            yield found.message
