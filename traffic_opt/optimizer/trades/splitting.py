"""Sorts the changes of one search into trades."""

from collections.abc import Sequence
from dataclasses import dataclass

from traffic_opt.checker import Verdict, judge
from traffic_opt.model import Lineup
from traffic_opt.optimizer.run import Run
from traffic_opt.optimizer.trades.closing import Change, Closing, changes_toward, pays
from traffic_opt.optimizer.trades.draft import Draft

STEPS = 1500
"""Of the hunt for small trades among moves that the search did not group. A step takes about 0.1 ms."""
STEPS_PER_GROUP = 60
Changes = list[Change]


@dataclass(frozen=True)
class Split:
    free: list[Changes]
    """Each is legal after those before it."""
    with_free: Lineup
    entangled: list[Changes]
    """They need each other, or are too large."""
    with_all: Lineup


def _changes(run: Run, draft: Draft, target: Verdict) -> Changes:
    start, incentives = run.gate.start, run.incentives()
    before, after = judge(run.log, incentives), judge(run.log, incentives, target.layout.lineup)

    def gain_of(item: str) -> float:
        return target.net(item) - start.net(item) + after.net(item) - before.net(item)

    return changes_toward(draft, target.layout.lineup, gain_of, run.move_price)


def _from_groups(closing: Closing, groups: Sequence[Changes], size: int, most: int | None) -> list[Changes]:
    """Each of the search's groups as soon as it is legal, in its smallest parts while trades are few."""
    trades: list[Changes] = []
    waiting = sorted(groups, key=lambda group: -sum(change.gain for change in group))
    while group := next((one for one in waiting if pays(one) and closing.is_legal(one)), None):
        waiting.remove(group)
        if most is None or len(trades) + len(waiting) + len(group) // 2 <= most:
            closing.steps += STEPS_PER_GROUP
            trades += closing.small_trades(min(size, len(group) - 1), group)
        if rest := [change for change in group if change in closing.left]:
            trades += [rest] if pays(rest) and closing.take(rest) else []
    return trades


def split(run: Run, target: Verdict, most_trades: int | None) -> Split:
    """Changes that do not pay, and that no other needs, are left out if the site limits its trades."""
    draft = Draft(run.gate.start.layout, run.gate.loosened(target))
    changes = _changes(run, draft, target)
    closing, size = Closing(draft, changes, STEPS), run.most_changes or run.plugins.site.trades.most_changes
    moves = {item: change for change in changes if len(change.slots) == 1 for item in change.slots}
    groups = [own for group in run.groups if (own := [moves.pop(item) for item in group if item in moves])]
    free = _from_groups(closing, groups, size, most_trades)
    if not run.repair:  # a repair's moves are few, and none pays
        closing.steps = min(closing.steps, int(STEPS * run.budget.seconds / 10))
        free += closing.small_trades(size)
    limited, idle = run.most_changes is not None, []
    for part in list(closing.parts_left()):
        if limited and not pays(part):
            idle += part
        elif (not limited or len(part) <= size) and closing.take(part):
            free.append(part)
    with_free = draft.lineup()
    wanted = [change for change in closing.left if change not in idle]
    if not wanted:
        return Split(free, with_free, [], with_free)
    left = wanted if closing.is_legal(wanted) else list(closing.left)
    entangled = [own for group in groups if (own := [change for change in group if change in left])]
    grouped = {change for group in entangled for change in group}
    entangled += [
        own for part in closing.parts_left() if (own := [c for c in part if c in left and c not in grouped])
    ]
    closing.take(left)
    return Split(free, with_free, entangled, draft.lineup())
