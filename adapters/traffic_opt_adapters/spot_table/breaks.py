"""The breaks that a day's items form."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from traffic_opt.api import MINUTE, SECOND, Break, FixedItem, Ticks
from traffic_opt_adapters.spot_table.days import Day
from traffic_opt_adapters.spot_table.events import Event, numbered

# Some logs count their breaks from 1 in each hour or program, so a number that comes back is another break.
LONGEST_GAP = 25 * MINUTE
LONGEST_GAP_BETWEEN_PROGRAMS = 5 * MINUTE

Run = list[Event]
"""Items that abut."""


@dataclass
class TableBreak:
    """Runs of items with gaps between them, as where an export leaves out the promos."""

    id: str
    runs: list[Run]

    @property
    def events(self) -> list[Event]:
        return [event for run in self.runs for event in run]

    def gaps(self) -> list[FixedItem]:
        """As fixed items, so that no move can shift or fill one."""
        return [
            FixedItem(id=f"(gap {number} of {self.id})", title="Gap", length=max(two[0].start - _end(one), 0))
            for number, (one, two) in enumerate(pairwise(self.runs), 1)
        ]

    def as_break(self) -> Break:
        first, gaps = self.runs[0][0], self.gaps()
        items = [event.id for event in self.runs[0]]
        for gap, run in zip(gaps, self.runs[1:], strict=True):
            items += [gap.id, *(event.id for event in run)]
        length = sum(event.length for event in self.events) + sum(gap.length for gap in gaps)
        return Break(id=self.id, start=first.start, length=length, program=first.program, items=tuple(items))

    def between_gaps(self, items: Sequence[str]) -> list[list[str]]:
        """Any items of this break, divided into the runs that they fill."""
        gaps = {gap.id for gap in self.gaps()}
        runs: list[list[str]] = [[]]
        for item in items:
            if item in gaps:
                runs.append([])
            else:
                runs[-1].append(item)
        return runs


def _end(run: Run) -> Ticks:
    return run[0].start + sum(event.length for event in run)


def gives_break_starts(events: Sequence[Event]) -> bool:
    """Whether each row has its break's start, not its own."""
    pairs = [(one, two) for one, two in pairwise(events) if one.label and one.label == two.label]
    abutting = any(one.length and one.end == two.start for one, two in pairs)
    return not abutting and any(one.length and one.start == two.start for one, two in pairs)


def _can_span(last: Event, event: Event) -> bool:
    longest = LONGEST_GAP if last.program == event.program else LONGEST_GAP_BETWEEN_PROGRAMS
    return not event.after_program and event.start - last.end <= longest


def _labels(events: Sequence[Event]) -> list[str]:
    """A row with no `break`, such as a promo, takes the one that the rows on both sides of it have."""
    labels = [event.label for event in events]
    for one, two in pairwise([index for index, label in enumerate(labels) if label]):
        if two > one + 1 and labels[one] == labels[two] and _can_span(events[one], events[two]):
            labels[one:two] = [labels[one]] * (two - one)
    return labels


def find_breaks(day: Day, events: Sequence[Event]) -> list[TableBreak]:
    """Neighboring rows with one value of `break` are one break. Without a value, a gap ends the break."""
    shared = gives_break_starts(events)
    found: list[TableBreak] = []
    for event, label in zip(events, _labels(events), strict=True):
        run = found[-1].runs[-1] if found and found[-1].id == label else None
        if run and event.start == (run[-1].start if shared else run[-1].end):
            run.append(event)
        # An overlap of a second is only rounding. A longer one is reported as two breaks that overlap.
        elif run and label and _can_span(run[-1], event) and _end(run) - event.start <= SECOND:
            found[-1].runs.append([event])
        else:
            found.append(TableBreak(label, [[event]]))
    counts = Counter(one.id for one in found)
    names = [
        one.id if one.id and counts[one.id] == 1 else day.day.label(one.runs[0][0].start) for one in found
    ]
    return [TableBreak(name, one.runs) for name, one in zip(numbered(names), found, strict=True)]
