"""A planning job's result, with what it was made from."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from traffic_opt.model.planning import PlanningResult


@dataclass(frozen=True)
class FinishedJob:
    kind: str
    folder: Path | None
    """None if its files were uploaded."""
    result: PlanningResult
    basis: Sequence[int] = ()
    """The bookings that stood when the job began, and whose inventory it left alone."""
