"""What every runner offers."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, Protocol, TypeVar

from traffic_opt.base.errors import TrafficOptError

ResultT = TypeVar("ResultT")


class JobError(TrafficOptError):
    """A job gave no answer: its process died, took too long, or was stopped."""


class Runner(Protocol):
    """Runs jobs outside the service's process. A job may run twice, so it must change nothing."""

    def submit(self, function: Callable[..., ResultT], *args: Any, urgent: bool = False) -> Future[ResultT]:
        """Queue a job. A person is waiting for an `urgent` one, so it does not queue behind the rest."""

    def seats(self) -> int:
        """How many jobs that are not urgent can run at once."""

    def close(self) -> None:
        """Cancel the jobs that wait, and end those that run."""
