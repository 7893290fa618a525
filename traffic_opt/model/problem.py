"""What an optimizer stage is given."""

import math
import threading
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from traffic_opt.model import Lineup, Log
from traffic_opt.model.constraints import AudienceCurve, Constraint, Worth


@dataclass(frozen=True)
class Problem:
    """A log, and constraints that it already keeps: the host has excused the violations it came with."""

    log: Log
    constraints: Sequence[Constraint]
    frozen: frozenset[str] = frozenset()
    """Constraints hold these items in their breaks. Ordering leaves them in position if it can."""
    move_cost: float = 0.0
    """Dollars that a move must earn."""
    most_changes: int | None = None
    """If given, the host wants trades of at most so many items. See `LineupInTrades`."""

    def with_slopes(self, slopes: Mapping[AudienceCurve, float]) -> "Problem":
        """The problem with a `Worth` of so many dollars an impression in place of each of these curves."""
        constraints: list[Constraint] = [one for one in self.constraints if one not in slopes]
        # Where the spots have a `Worth` of the demo already, one sum bounds and orders better than two parts.
        twins = {
            (frozenset(one.spots), one.demo): index
            for index, one in enumerate(constraints)
            if isinstance(one, Worth) and one.per_30_seconds
        }
        for curve, slope in slopes.items():
            dollars = {brk.id: slope * brk.audience.get(curve.demo, 0.0) for brk in self.log.breaks}
            index = twins.get((frozenset(curve.spots), curve.demo))
            if index is not None and isinstance(twin := constraints[index], Worth):
                summed = {place: twin.dollars.get(place, 0.0) + more for place, more in dollars.items()}
                constraints[index] = replace(twin, dollars={**twin.dollars, **summed})
            else:
                line = Worth(
                    says=curve.says, spots=curve.spots, dollars=dollars, per_30_seconds=True, demo=curve.demo
                )
                constraints.append(line)
        return replace(self, constraints=constraints)


class LineupInTrades(dict[str, Sequence[str]]):
    """A placement that says which of its moves belong together, which helps the host to find trades."""

    def __init__(self, lineup: Lineup, trades: Sequence[Collection[str]]) -> None:
        super().__init__(lineup)
        self.trades = trades
        """The ids of each trade's items."""


@dataclass
class Budget:
    """How long a run may take, and its line to whoever is waiting."""

    seconds: float = 10.0
    seed: int = 0
    work: int | None = None
    """Moves to try. If given it replaces the clock, and a seed always gives the same log."""
    prove: float = 0.0
    """Further seconds for tightening the bound."""
    started: float = field(default_factory=time.monotonic)
    reserve: float = 0.0
    """Seconds kept back for the steps that follow the running stage."""
    stop: threading.Event = field(default_factory=threading.Event)
    """Set to ask for the best answer so far."""
    on_progress: Callable[[str, float], None] = lambda message, done: None
    """Called with a few words and the share of the stage that is done."""
    notes: list[str] = field(default_factory=list)
    """Remarks of the stages, shown with the result. A `Note.warning` holds back automatic approval."""

    def remaining(self) -> float:
        """Seconds left for the running stage."""
        if self.stop.is_set():
            return 0.0
        if self.work is not None:
            return math.inf
        return max(0.0, self.started + self.seconds - self.reserve - time.monotonic())

    def excuse(self, seconds: float) -> None:
        """Take time, such as the first compilation, off the clock."""
        self.started += seconds
