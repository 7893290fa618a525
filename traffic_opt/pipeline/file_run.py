"""The daily run from file to file, within a time limit."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from traffic_opt import report
from traffic_opt.base.files import write_atomically
from traffic_opt.base.invented import is_invented
from traffic_opt.model.problem import Budget
from traffic_opt.model.proposal import Proposal
from traffic_opt.optimizer.tradeoff import tradeoff
from traffic_opt.pipeline import daily_run
from traffic_opt.pipeline.bin_claims import placing_bin_spots_once
from traffic_opt.pipeline.outputs import Outputs
from traffic_opt.pipeline.time_limit import USUAL_SECONDS, default_seconds
from traffic_opt.plugins.manager import Plugins

EXIT_SECONDS = 0.07
"""Kept back for writing to disk, showing the result and the interpreter's exit."""
SECONDS_PER_SPOT = 6e-5
"""To summarize the moves and free the log."""
SLACK = 0.01
"""Of the limit, for a machine that turns busy at the end."""
LEAST_SECONDS = 1.0
"""To check the log, load the compiled search, and search for a moment."""
STOPPED = "The search was stopped with Ctrl-C; this is the best verified log up to then."
NO_TRADEOFF = "There is no trade-off to show: the site lets under 5% of the spots move."
OUT_OF_TIME = "The time ran out before a better log was found. A longer --time-limit may find one."


@dataclass(frozen=True)
class FileResult:
    proposal: Proposal
    summary: report.Summary
    written: dict[str, Path]
    """By role: log, report or bin."""


def run_file(
    log_file: Path,
    outputs: Outputs | None,
    plugins: Plugins,
    budget: Budget,
    *,
    repair: bool = False,
    with_tradeoff: bool = False,
    default_limit: bool = False,
    channel: str | None = None,
    date: str | None = None,
    before_writing: Callable[[], None] = lambda: None,
) -> FileResult:
    """Optimize a log, and write the outputs if there are any.

    With `default_limit`, the budget's seconds give way to what the log's size and its reading call for.
    """
    if outputs:
        outputs.check(log_file, plugins.site.file)
    prepared = daily_run.load(log_file, plugins, channel, date)
    budget.reserve += _seconds_to_finish(prepared, outputs, budget)
    if default_limit:
        on_files = time.monotonic() - budget.started + budget.reserve
        budget.seconds = max(default_seconds(prepared.log), on_files + USUAL_SECONDS / 2)
    _ensure_a_search(budget, prepared.reading_seconds)
    proposal, data = placing_bin_spots_once(
        prepared.log,
        plugins.site,
        lambda holds: daily_run.solve(prepared, plugins, budget, repair=repair, holds=holds),
        will_be_written=outputs is not None,
    )
    notes = [STOPPED] if budget.stop.is_set() else []
    if not (notes or proposal.moves) and budget.remaining() < budget.seconds / 4:
        notes.append(OUT_OF_TIME)
    proposal = proposal.replace(notes=[*proposal.notes, *notes])
    invented = is_invented(prepared.source.data)
    summary = report.summarize(proposal, invented=invented, ratings=prepared.ratings_of_the_day)
    if with_tradeoff:
        summary = _with_tradeoff(summary, proposal, plugins, budget)
    if outputs is None:
        return FileResult(proposal, summary, {})
    summary = summary.with_notes(*outputs.notes(summary))
    files = outputs.contents(data, summary)
    before_writing()
    for path, content in files.values():
        write_atomically(path, content)
    return FileResult(proposal, summary, {role: path for role, (path, _) in files.items()})


def _seconds_to_finish(prepared: daily_run.Prepared, outputs: Outputs | None, budget: Budget) -> float:
    spots = len(prepared.log.spots)
    # Writing edits the source and reads it back, which is two readings of the log. New copy is a third.
    readings = 3 if prepared.log.copy_orders else 2
    seconds = readings * prepared.reading_seconds + SECONDS_PER_SPOT * spots
    if outputs and outputs.report:
        seconds += report.expected_seconds(outputs.report.suffix, spots)
    return seconds + EXIT_SECONDS + SLACK * budget.seconds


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


def _with_tradeoff(
    summary: report.Summary, proposal: Proposal, plugins: Plugins, budget: Budget
) -> report.Summary:
    budget.notes.clear()  # the proposal has those so far
    steps = tradeoff(proposal, plugins, budget)
    if not steps and not budget.stop.is_set():
        budget.notes.append(NO_TRADEOFF)
    return replace(summary, tradeoff=steps).with_notes(*budget.notes)
