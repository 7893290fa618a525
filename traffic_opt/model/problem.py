"""What an optimizer stage is given."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from traffic_opt.model import Log
from traffic_opt.model.constraints import Constraint


@dataclass(frozen=True)
class Problem:
    """A log, and constraints that its lineup keeps: the host has excused the violations it came with."""

    log: Log
    constraints: Sequence[Constraint]
    frozen: frozenset[str] = frozenset()
    """Constraints hold these items in their breaks. Ordering leaves them in position if it can."""
    move_cost: float = 0.0
    """Dollars that a move must earn."""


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
