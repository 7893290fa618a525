"""One run from file to file: the clock, Ctrl-C and progress around the pipeline."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from traffic_opt import pipeline, report
from traffic_opt.cli.outputs import Outputs
from traffic_opt.cli.terminal import ProgressLine
from traffic_opt.demo import is_invented
from traffic_opt.files import write_atomically
from traffic_opt.plugins import Plugins
from traffic_opt.problem import Budget

EXIT_SECONDS = 0.3
"""Kept back for writing to disk, showing the result and the interpreter's exit."""
STOPPED = "The search was stopped with Ctrl-C; this is the best verified log up to then."
OUT_OF_TIME = "The time ran out before a better log was found. A longer --time-limit may find one."


def run_job(
    log_file: Path,
    outputs: Outputs,
    plugins: Plugins,
    budget: Budget,
    *,
    repair: bool = False,
    channel: str | None = None,
    date: str | None = None,
) -> tuple[report.Summary, dict[str, Path]]:
    """Optimize a log and write the outputs. Returns the summary, and the files written by their role."""
    outputs.check(log_file, plugins.site.file)
    with ProgressLine() as progress, _ctrl_c(budget.stop, progress) as writing:
        budget.on_progress = progress
        began = time.monotonic()
        source, log = pipeline.load(log_file, plugins, channel=channel, date=date)
        # Writing edits the source, reads it back and verifies it, which is about two readings' work.
        budget.reserve += EXIT_SECONDS + 2 * (time.monotonic() - began)
        if outputs.report:
            budget.reserve += report.expected_seconds(outputs.report.suffix, len(log.spots))
        proposal = pipeline.optimize(log, plugins, budget, repair=repair)
        notes = [STOPPED] if budget.stop.is_set() else []
        if not (notes or proposal.moves) and budget.remaining() < budget.seconds / 4:
            notes.append(OUT_OF_TIME)
        summary = report.summarize(proposal, invented=is_invented(source.data))
        summary = summary.with_notes(*notes, *outputs.notes(summary))
        files = outputs.contents(pipeline.render(source, proposal, plugins), summary)
        writing.set()
        for path, data in files.values():
            write_atomically(path, data)
    return summary, {role: path for role, (path, _) in files.items()}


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
