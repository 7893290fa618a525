"""Writing a lineup into the file that it came from. Each break's items fill the places of its old ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, zip_longest

from traffic_opt.api import DAY, InputError, Log, Site, Source, Ticks
from traffic_opt_adapters.bxf.breaks import Run
from traffic_opt_adapters.bxf.document import Element, child, name_of, parent_of
from traffic_opt_adapters.bxf.editor import Editor, markup
from traffic_opt_adapters.bxf.events import BREAK_HEADER, Event
from traffic_opt_adapters.bxf.links import Entry, relink, renumber_plays, stamp_twins
from traffic_opt_adapters.bxf.message import as_new_message, clear_unchanged
from traffic_opt_adapters.bxf.new_event import NewEvent
from traffic_opt_adapters.bxf.schedule import Schedule, schedule_to_write
from traffic_opt_adapters.bxf.settings import Settings

_NESTABLE = ("", "EventData", "Content", "AlternateAudioContent")
_EVENT_KINDS = ("ProgramEvent", "NonProgramEvent")


@dataclass
class Change:
    """What becomes of a break, from its first item that differs."""

    run: Run
    slots: list[Event]
    entries: list[Entry]
    starts: list[Ticks]
    last: Event
    """The event that any extra entries follow."""

    def slot(self, index: int) -> Event:
        return self.slots[index] if index < len(self.slots) else self.last


def write(source: Source, result: Log, site: Site, settings: Settings, *, recopied: bool) -> bytes:
    schedule = schedule_to_write(source, site, settings)
    if {run.id for run in schedule.runs} != set(result.break_by_id):
        raise InputError(source.path, None, "its breaks are not those of the log that is being written")
    if not (changes := _plan(schedule, result)) and not recopied:
        return source.data
    return Writer(schedule, changes).write()


def _plan(schedule: Schedule, result: Log) -> list[Change]:
    events = {event.id: event for event in schedule.events if event.is_item}
    following = dict(pairwise(schedule.events))
    changes, base = [], schedule.timeline.base
    for run in schedule.runs:
        old, new = [item.id for item in run.items], list(result.break_by_id[run.id].items)
        if old == new:
            continue
        same = next(index for index, (was, now) in enumerate(zip_longest(old, new)) if was != now)
        change = Change(run, run.items[same:], [], [], run.items[-1] if run.items else run.anchor)
        owner = change.last
        beside = [one for one in owner.secondaries if parent_of(one.node) is parent_of(owner.node)]
        while not change.slots and following.get(change.last) in beside:
            change.last = following[change.last]
        time = run.items[same - 1].end if same else run.start
        for name in new[same:]:
            item = result.item_by_id[name]
            change.entries.append(events.get(name) or NewEvent(item, time, run.anchor, schedule.timeline))
            change.starts.append(time)
            time = base.after(time, events[name].length if name in events else item.length)
        changes.append(change)
    return changes


def _with_followers(event: Event) -> list[Event]:
    return [one for leader in (event, *event.secondaries) for one in (leader, *leader.alternates)]


class Writer:
    def __init__(self, schedule: Schedule, changes: Sequence[Change]) -> None:
        self.schedule, self.changes = schedule, changes
        self.timeline, self.editor = schedule.timeline, Editor(schedule.document)
        self.lifted = {slot for change in changes for slot in change.slots}

    def write(self) -> bytes:
        placed = {entry for change in self.changes for entry in change.entries}
        self._refuse_unsafe(placed)
        clear_unchanged(self.editor, self.schedule.element)
        order = self._new_order()
        links = relink(self.editor, self.schedule.events, order)
        renumber_plays(self.editor, self.schedule.events, order)
        stamp_twins(self.editor, self.schedule.events, self.lifted)
        texts = [
            [self._render(one, index, links) for index in range(len(one.entries))] for one in self.changes
        ]
        for event in self.lifted:
            for node in self._nodes(event):
                self.editor.lift(node)  # forgets the edits to an event that goes to the bin
            for node in self._nodes(event)[1:]:
                self.editor.remove(node)
        for change, rendered in zip(self.changes, texts, strict=True):
            self._fill(change, rendered)
        return self.schedule.document.encode(as_new_message(self.editor, self.schedule.element))

    def _refuse_unsafe(self, placed: set[Entry]) -> None:
        for event in self.schedule.events:
            holds_format = event not in placed and child(event.node, "Format") is not None
            if event in self.lifted and (event.holds_others or holds_format):
                cause = "this event holds other events or a program's format, so it must stay where it is"
                raise self.schedule.document.fault(event.data, cause)

    def _new_order(self) -> list[Entry]:
        becomes: dict[Event, list[Entry]] = {
            one: [] for event in self.lifted for one in (event, *event.secondaries)
        }
        for change in self.changes:
            for index, entry in enumerate(change.entries):
                slot = change.slot(index)
                becomes.setdefault(slot, [slot]).append(entry)
                becomes[slot] += entry.secondaries if isinstance(entry, Event) else []
        return [entry for event in self.schedule.events for entry in becomes.get(event, [event])]

    def _nodes(self, event: Event) -> list[Element]:
        """The event's element, and those of the secondary events that are not inside it."""
        return [event.node, *(one.node for one in event.secondaries if parent_of(one.node) is not event.node)]

    def _render(self, change: Change, index: int, links: Mapping[Entry, str]) -> str:
        entry, start, slot = change.entries[index], change.starts[index], change.slot(index).node
        items = change.run.items
        heads = index == 0 and change.slots == items and bool(items) and items[0].type == BREAK_HEADER
        # Where each avail has an element id of its own, the id stays with the time.
        element_id = next(
            (one.element_id for one in reversed(items) if one.start <= start), change.run.element_id
        )
        if isinstance(entry, NewEvent):
            return entry.render(slot, BREAK_HEADER if heads else "Primary", links.get(entry, ""), element_id)
        self._shift(entry, start)
        if (heads and entry.has_content) != (entry.type == BREAK_HEADER):
            self.editor.set_attribute(entry.data, "eventType", BREAK_HEADER if heads else "Primary")
        for one in () if entry in items else _with_followers(entry):
            primary = child(one.data, "PrimaryEvent")
            if primary is not None and (one is entry or one.element_id):
                self.editor.set_child(primary, "PrimaryElementId", element_id, _EVENT_KINDS)
        return self.editor.indent(slot).join(self._carry(node, slot) for node in self._nodes(entry))

    def _shift(self, event: Event, start: Ticks) -> None:
        base = self.timeline.base
        shift = base.between(event.start, start)
        for one in _with_followers(event) if shift else ():
            self._set_time(one.start_element, base.after(one.start, shift), shift)
            self._set_time(one.end_element, base.after(one.end, shift), shift)

    def _set_time(self, holder: Element | None, time: Ticks, shift: Ticks) -> None:
        smpte = child(holder, "SmpteDateTime")
        if (utc := child(holder, "UtcDateTime")) is not None:
            self.editor.set_text(utc, self.timeline.utc(time, utc))
        elif smpte is not None:
            date, code = self.timeline.smpte(time, smpte)
            self.editor.set_attribute(
                smpte, "broadcastDate", date + smpte.get("broadcastDate", "").strip()[10:]
            )
            self.editor.set_child(smpte, "SmpteTimeCode", code, after=())
            if (count := smpte.get("framecount", "")).isdecimal():
                frames = int(count) + shift // self.timeline.base.frame
                day = self.timeline.base.between(0, DAY) // self.timeline.base.frame
                self.editor.set_attribute(smpte, "framecount", str(frames % day))

    def _carry(self, node: Element, slot: Element) -> str:
        """An element's text, fit for the nesting and the namespaces of its new place."""
        there, beside = parent_of(slot).nsmap, ""
        for prefix, namespace in parent_of(node).nsmap.items():
            if there.get(prefix) != namespace:
                self.editor.set_attribute(
                    node, f"xmlns:{prefix}" if prefix else "xmlns", namespace, keep=True
                )
        if name_of(node) != name_of(slot):
            self.editor.rename(node, name_of(slot))
            if name_of(slot) == "ScheduleElements":
                beside = self._make_nestable(node)
        return self.editor.lift(node) + beside

    def _make_nestable(self, node: Element) -> str:
        """ScheduleElements allows fewer children: secondary events go beside it, and the rest is private."""
        beside, private = "", ""
        for part in node:
            if name_of(part) in _NESTABLE:
                continue
            if name_of(part) == "ScheduleElements":
                beside += self.editor.lift(part)
            elif name_of(part) == "PrivateInformation":
                private += self.editor.text[self.editor.spans[part].content : self.editor.spans[part].close]
            else:
                private += self.editor.lift(part)
            self.editor.remove(part)
        if private:
            close = self.editor.spans[node].close
            self.editor.put(close, close, markup(node, "PrivateInformation", private))
        return beside

    def _fill(self, change: Change, texts: list[str]) -> None:
        indent = self.editor.indent(change.last.node)
        for index, slot in enumerate(change.slots):
            if held := texts[index:] if slot is change.last else texts[index : index + 1]:
                self.editor.replace(slot.node, indent.join(held))
            else:
                self.editor.remove(slot.node)
        if not change.slots:
            self.editor.add_after(change.last.node, indent.join(texts))
