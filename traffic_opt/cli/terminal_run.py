"""What a terminal adds to a run: the progress line and Ctrl-C."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from traffic_opt.cli.render.terminal import ProgressLine
from traffic_opt.model.problem import Budget
from traffic_opt.pipeline.file_run import FileResult, run_file
from traffic_opt.pipeline.outputs import Outputs
from traffic_opt.plugins.manager import Plugins


def run_in_terminal(
    log_file: Path, outputs: Outputs, plugins: Plugins, budget: Budget, **options: Any
) -> FileResult:
    """`options` are those of `run_file`."""
    with ProgressLine() as progress, _ctrl_c(budget.stop, progress) as writing:
        budget.on_progress = progress
        return run_file(log_file, outputs, plugins, budget, before_writing=writing.set, **options)


@contextmanager
def _ctrl_c(stop: threading.Event, progress: ProgressLine) -> Iterator[threading.Event]:
    """The first Ctrl-C sets `stop` and the second aborts. Once the yielded event is set, neither counts."""
    writing = threading.Event()

    def interrupted(number: int, frame: object) -> None:
        if writing.is_set():
            return
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()
        progress.interject("Stopping with the best log so far. Ctrl-C again aborts and writes nothing.")

    previous = signal.signal(signal.SIGINT, interrupted)
    try:
        yield writing
    except KeyboardInterrupt:
        progress.interject("Aborted. Nothing was written.")
        raise
    finally:
        signal.signal(signal.SIGINT, previous)
