"""One run from file to file: the clock, Ctrl-C and progress around the pipeline."""

import datetime as dt
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from traffic_opt import pipeline, report
from traffic_opt.base.errors import TrafficOptError
from traffic_opt.base.files import read_file, write_atomically
from traffic_opt.base.invented import is_invented
from traffic_opt.cli.render.terminal import ProgressLine
from traffic_opt.model import Log
from traffic_opt.model.notes import Note
from traffic_opt.model.problem import Budget
from traffic_opt.model.ratings import Ratings
from traffic_opt.model.source import Source
from traffic_opt.optimizer.tradeoff import tradeoff
from traffic_opt.pipeline.outputs import Outputs
from traffic_opt.plugins.manager import Plugins
from traffic_opt.ratings import library

EXIT_SECONDS = 0.07
"""Kept back for writing to disk, showing the result and the interpreter's exit."""
SECONDS_PER_SPOT = 6e-5
"""To summarize the moves and free the log."""
SLACK = 0.01
"""Of the limit, for a machine that turns busy at the end."""
LEAST_SECONDS = 2.0
"""To check the log, load the compiled search, and search for about a second."""
STOPPED = "The search was stopped with Ctrl-C; this is the best verified log up to then."
NO_TRADEOFF = "There is no trade-off to show: the site lets under 5% of the spots move."
OUT_OF_TIME = "The time ran out before a better log was found. A longer --time-limit may find one."


def run_job(
    log_file: Path,
    outputs: Outputs,
    plugins: Plugins,
    budget: Budget,
    *,
    repair: bool = False,
    with_tradeoff: bool = False,
    channel: str | None = None,
    date: str | None = None,
) -> tuple[report.Summary, dict[str, Path]]:
    """Optimize a log and write the outputs. Returns the summary, and the files written by their role."""
    outputs.check(log_file, plugins.site.file)
    with ProgressLine() as progress, _ctrl_c(budget.stop, progress) as writing:
        budget.on_progress = progress
        plugins.require_all()
        source, began = Source(log_file, read_file(log_file), channel, date), time.monotonic()
        log = pipeline.read(source, plugins)
        reading = time.monotonic() - began
        log = pipeline.with_orders(log, source, plugins)
        ratings = _ratings(log, plugins, budget)
        log = pipeline.valued(log, plugins, ratings)
        actuals = _of_the_day(ratings, log)
        # Writing edits the source and reads it back: two readings of the log, and none of the rest.
        budget.reserve += EXIT_SECONDS + 2 * reading + SECONDS_PER_SPOT * len(log.spots)
        budget.reserve += SLACK * budget.seconds + (reading if log.copy_orders else 0)  # new copy is a third
        if outputs.report:
            budget.reserve += report.expected_seconds(outputs.report.suffix, len(log.spots))
        _ensure_a_search(budget, reading)
        proposal = pipeline.optimize(log, plugins, budget, repair=repair)
        notes = [STOPPED] if budget.stop.is_set() else []
        if not (notes or proposal.moves) and budget.remaining() < budget.seconds / 4:
            notes.append(OUT_OF_TIME)
        summary = report.summarize(proposal, invented=is_invented(source.data), ratings=actuals)
        if with_tradeoff:
            budget.notes.clear()  # the proposal has those so far
            summary = replace(summary, tradeoff=tradeoff(proposal, plugins, budget))
            notes += budget.notes
            if not summary.tradeoff and not budget.stop.is_set():
                notes.append(NO_TRADEOFF)
        summary = summary.with_notes(*notes, *outputs.notes(summary))
        files = outputs.contents(pipeline.render(source, proposal, plugins), summary)
        writing.set()
        for path, data in files.values():
            write_atomically(path, data)
    return summary, {role: path for role, (path, _) in files.items()}


def _ratings(log: Log, plugins: Plugins, budget: Budget) -> Ratings | None:
    """For the forecast and the realised lift. A fault in them stops only a run that needs a forecast."""
    if not any(deal.by_audience and deal.demo for deal in log.deals):
        return None
    try:
        return library.history(plugins, log.channel)
    except TrafficOptError as error:
        budget.notes.append(Note.warning(f"the ratings gave no realised lift: {error}"))
        return None


def _of_the_day(ratings: Ratings | None, log: Log) -> Ratings | None:
    """The lift is worked out after the search, when there is no time to sum the cells of a whole history."""
    if ratings is None:
        return None
    days = (ratings.table["date"] - dt.datetime.combine(log.day.date, dt.time())).dt.days
    near = ratings.table[days.abs() <= 1]
    return Ratings(near, ratings.unit) if len(near) else None


def _ensure_a_search(budget: Budget, reading: float) -> None:
    """Where the files alone use up the limit, a late answer is worth more than a late original."""
    if budget.stop.is_set() or budget.remaining() > min(LEAST_SECONDS, budget.seconds / 10):
        return
    spent = time.monotonic() - budget.started
    budget.notes.append(
        f"The time limit of {budget.seconds:g} s was passed: reading the log took {reading:.1f} s, "
        f"start-up, orders, ratings and forecast {spent - reading:.1f} s, and a new log must be written and "
        "read back. The search had only its minimum; a longer --time-limit may gain more."
    )
    budget.seconds = spent + budget.reserve + LEAST_SECONDS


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
