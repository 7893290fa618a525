"""Keeping ids, play numbers and the InsertAfterEventId chain true after moves."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from traffic_opt_adapters.bxf.document import Element, child, text_of
from traffic_opt_adapters.bxf.editor import Editor, markup
from traffic_opt_adapters.bxf.events import Event, likeness
from traffic_opt_adapters.bxf.new_event import NewEvent, event_id

Entry = Event | NewEvent
_LINK = "InsertAfterEventId"


def _link(event: Event) -> str:
    return text_of(child(event.data, _LINK))


def _predecessors(order: Sequence[Entry], kinds: Collection[str], first: str) -> dict[Entry, str]:
    found, previous = {}, first
    for entry in order:
        found[entry] = previous
        if isinstance(entry, NewEvent):
            previous = event_id(entry.item.id)
        elif entry.file_id and (entry.airs or entry.kind in kinds):
            previous = entry.file_id
    return found


def relink(editor: Editor, old: Sequence[Event], new: Sequence[Entry]) -> Mapping[Entry, str]:
    """Point events at their new predecessors. Returns the link that each new event needs."""
    targets = {_link(event) for event in old if event.airs} - {""}
    if not targets:
        return {}
    # Some systems chain secondary events and comments too.
    kinds = {event.kind for event in old if event.file_id in targets}
    before, after = (_predecessors(order, kinds, _link(old[0])) for order in (old, new))
    for event in old:
        if event in after and after[event] != before[event] and (event.airs or _link(event) == before[event]):
            for one in (event, *(one for one in event.alternates if _link(one) == _link(event) != "")):
                editor.set_child(one.data, _LINK, after[event], after=("EventId", "EventTitle"))
    return after


def renumber_plays(editor: Editor, old: Sequence[Event], new: Sequence[Entry]) -> None:
    """The airings of a piece of copy take its ContentPlayNumbers in their new order."""
    numbers = {event: child(event.node, "ContentPlayNumber") for event in old if event.is_item}
    plays: dict[str, list[Element]] = {}
    for entry in new:
        if isinstance(entry, Event) and (number := numbers.get(entry)) is not None:
            plays.setdefault(entry.value("HouseNumber") or entry.id, []).append(number)
    rank = {number: index for index, number in enumerate(numbers.values())}
    for elements in plays.values():
        for element, was_here in zip(elements, sorted(elements, key=rank.__getitem__), strict=True):
            editor.set_text(element, text_of(was_here))


def stamp_twins(
    editor: Editor, events: Sequence[Event], touched: Collection[Event], *, alone_too: bool = False
) -> None:
    """Identical events with no id are known by their order, which a move loses: write their ids down.

    One that has no twin is known by its copy, so `alone_too` is for a change of copy.
    """
    nameless = {event: likeness(event) for event in events if event.is_item and not event.file_id}
    counts, moving = Counter(nameless.values()), {nameless[event] for event in touched if event in nameless}
    for event, key in nameless.items():
        if (counts[key] < 2 and not alone_too) or key not in moving:
            continue
        stamp = markup(event.data, "EventId", event.id)
        holder = child(event.data, "EventId")
        if holder is None:
            start = editor.spans[event.data].content
            editor.put(start, start, markup(event.data, "EventId", stamp))
        elif blanks := list(holder.iterchildren("{*}Null", "{*}EventId")):
            editor.replace(blanks[0], stamp)
        else:
            rest = editor.text[editor.spans[holder].content : editor.spans[holder].close]
            editor.replace(holder, markup(event.data, "EventId", stamp + rest))
