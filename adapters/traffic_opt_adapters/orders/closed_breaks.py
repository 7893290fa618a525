"""Breaks that a spot stays out of because of what the log itself shows, or fails to show."""

from collections.abc import Collection
from itertools import groupby

from traffic_opt.api import DAY, Log, Spot, Window, name_key
from traffic_opt_adapters.orders.unused_columns import SiteColumns, column_key


def _excluding(log: Log, closed: Collection[str]) -> tuple[Window, ...]:
    runs = (list(run) for is_closed, run in groupby(log.breaks, lambda brk: brk.id in closed) if is_closed)
    clock = log.day.clock
    return tuple(
        Window(start=clock(run[0].start), end=clock(run[-1].start) + 1, daily=False, excluded=True)
        for run in runs
    )


def _daypart_labels(log: Log, slot_headings: Collection[str]) -> dict[str, str]:
    """By item. In a spot table the label stays with the time, so a spot that left it would lose it."""
    return {
        item.id: name_key(item.extra[heading])
        for heading in slot_headings
        for item in log.item_by_id.values()
        if heading in item.extra
    }


def with_closed_breaks(log: Log, as_read: Log, own: SiteColumns) -> Log:
    """A spot with no times or programs keeps its daypart label. One with bars avoids unnamed programs."""
    headings = (
        {heading for spot in as_read.spots for heading in spot.extra} if log.format == "spot-table" else set()
    )
    headings -= set(as_read.own_columns.get("spot", ()))
    labels = _daypart_labels(
        as_read, [one for one in headings if column_key(one) == "daypart" and not own.is_declared("log", one)]
    )
    unnamed = {brk.id for brk in log.breaks if not brk.program.strip()}
    if len(unnamed) == len(log.breaks):  # that is a fault, which freezes the spots
        unnamed = set()
    if not (labels or unnamed):
        return log
    shown = {brk.id: {labels.get(item) for item in brk.items} for brk in log.breaks}
    outside = {label: {brk for brk in shown if label not in shown[brk]} for label in set(labels.values())}

    def restricted(spot: Spot) -> Spot:
        closed = set(unnamed if spot.barred_programs or spot.not_in_or_next_to else ())
        if spot.id in labels and not (spot.programs or any(map(_limits_times, spot.windows))):
            closed |= outside[labels[spot.id]]
        closed.discard(log.place_of[spot.id])
        return spot.replace(windows=spot.windows + _excluding(log, closed)) if closed else spot

    return log.replace(spots=[restricted(spot) for spot in log.spots])


def _limits_times(window: Window) -> bool:
    return not window.excluded and (window.start, window.end) != (0, DAY)
