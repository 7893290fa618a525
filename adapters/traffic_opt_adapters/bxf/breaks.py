"""Finding the breaks among a schedule's events, with or without markers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from traffic_opt.api import BIN, DAY, Ticks
from traffic_opt_adapters.bxf.document import Document, child, children, text_of
from traffic_opt_adapters.bxf.events import BREAK_HEADER, Event
from traffic_opt_adapters.bxf.timeline import Timeline


@dataclass(eq=False)
class Run:
    """Items that air back to back. A gap ends a run, so that no move can shift the gap."""

    start: Ticks
    anchor: Event
    """Its first item; for an empty break, the header or segment before it."""
    program: str
    element_id: str = ""
    header: Event | None = None
    limit: Ticks | None = None
    """When its marker says that it ends."""
    items: list[Event] = field(default_factory=list)
    since_program: Ticks = 0
    """How long after the last segment's end it starts."""
    id: str = ""
    length: Ticks = 0

    @property
    def end(self) -> Ticks:
        return self.items[-1].end if self.items else self.start


class Formats:
    """The break elements of the message's program formats."""

    def __init__(self, document: Document, timeline: Timeline) -> None:
        self.length: dict[str, Ticks] = {}
        self.unsellable: set[str] = set()
        self.idents: set[str] = set()
        self.break_after: dict[str, str] = {}
        for structure in document.root.iter("{*}FormatStructure"):
            previous = ""
            for element in children(structure, "FormatElements"):
                name, kind = (
                    text_of(child(element, tag)) for tag in ("PrimaryElementId", "FormatElementType")
                )
                if name and kind == "Break":
                    self.length[name] = timeline.duration(child(element, "PrimaryDuration")) or 0
                    if previous:
                        self.break_after[previous] = name
                elif name and kind == "Non-commercial Break":
                    self.length[name] = 0
                    self.unsellable.add(name)
                elif name and kind == "ID":
                    self.idents.add(name)
                previous = previous if kind == "Comment" else name


def program_name(event: Event) -> str:
    return event.value("ProgramName", "EventTitle", "SeriesName", "Content/Name")


def find_breaks(document: Document, events: Sequence[Event], timeline: Timeline) -> list[Run]:
    formats = Formats(document, timeline)
    line = [event for event in events if event.airs or event.kind == "marker"]
    program = next((program_name(event) for event in line if event.kind == "program"), "")
    runs: list[Run] = []
    run: Run | None = None
    program_end = None
    for event, following in zip(line, [*line[1:], None], strict=True):
        element_id = event.element_id if event.element_id in formats.length else ""
        if event.kind == "program":
            program, run, program_end = program_name(event) or program, None, event.end
            unsold = formats.break_after.get(event.element_id)
            if unsold and (
                following is None or (following.kind == "program" and following.start > event.end)
            ):
                limit = timeline.base.after(event.end, formats.length[unsold])
                runs.append(Run(event.end, event, program, unsold, limit=limit))
            continue
        if event.kind == "marker" or run is None or not _continues(run, event, element_id):
            previous, run = run, Run(event.start, event, program, element_id)
            run.since_program = 0 if program_end is None else event.start - program_end
            if event.kind == "marker":
                run.header = event
            if event.kind == "marker" and event.length:
                run.limit = event.end
            elif previous and previous.element_id == element_id and event.type != BREAK_HEADER:
                run.limit, previous.limit = previous.limit, None
            elif element_id:
                run.limit = timeline.base.after(event.start, formats.length[element_id])
            runs.append(run)
        if event.is_item:
            run.items.append(event)
            run.element_id = element_id
            if element_id in formats.unsellable and event.kind == "filler":
                event.kind = "fixed"
            if formats.idents and event.element_id in formats.idents:
                event.stay("It fills the format's place for a station ID")
    _measure(runs, line, timeline)
    runs = sorted((run for run in runs if run.items or run.length), key=lambda run: run.start)
    _name(runs, timeline)
    return runs


def _continues(run: Run, event: Event, element_id: str) -> bool:
    if not run.items:
        return event.start == run.start
    opens = event.type == BREAK_HEADER or event.holds_others
    return not opens and event.start <= run.end and element_id == run.element_id


def _measure(runs: Sequence[Run], line: Sequence[Event], timeline: Timeline) -> None:
    """A marked break may use its unsold time, up to whatever comes next."""
    following = dict(pairwise(line))
    for run in runs:
        run.length = sum(item.length for item in run.items)
        if run.limit is not None and not timeline.is_lead_in(run.start):
            after = following.get(run.items[-1] if run.items else run.anchor)
            end = min(run.limit, after.start) if after else run.limit
            run.length = max(run.length, min(DAY, timeline.base.between(run.start, end)))


def _name(runs: Sequence[Run], timeline: Timeline) -> None:
    names = [(run.header.file_id if run.header else "") or run.element_id for run in runs]
    counts, labels = Counter([BIN, *names]), Counter[str]()
    for run, name in zip(runs, names, strict=True):
        run.id = name if name and counts[name] == 1 else timeline.day.label(run.start)
        labels[run.id] += 1
        if labels[run.id] > 1:
            run.id += f" ({labels[run.id]})"
