"""`traffic-opt rotate LOG`: the daily run's copy stage, with no moves."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path

from traffic_opt import pipeline
from traffic_opt.base.errors import InputError, TrafficOptError
from traffic_opt.base.files import read_file, write_atomically
from traffic_opt.base.invented import is_invented
from traffic_opt.base.text import count
from traffic_opt.cli.render import summaries, terminal
from traffic_opt.model import Log, name_key
from traffic_opt.model.as_run import AsRun
from traffic_opt.model.source import Source
from traffic_opt.optimizer.copy_stage import HOOK, RULE
from traffic_opt.optimizer.proposing import rotate
from traffic_opt.pipeline.outputs import Outputs
from traffic_opt.plugins.manager import Plugins
from traffic_opt.report import rows, summarize_check
from traffic_opt.settings.site import load_site
from traffic_opt.stewardship.aired_copy import with_aired_copy
from traffic_opt.stewardship.as_run import read_as_run


def _earlier_days(files: Sequence[Path], log: Log, plugins: Plugins) -> Iterator[AsRun]:
    for file in files:
        days = [
            day
            for day in read_as_run(Source(file, read_file(file)), plugins)
            if name_key(day.channel) == name_key(log.channel) and day.day.date < log.day.date
        ]
        if not days:
            raise InputError(file, "--as-run", f"it holds no day of {log.channel} before {log.day.date}")
        yield from days


def rotate_log(
    log_file: Path,
    out: Path,
    as_runs: Sequence[Path],
    site: Path | None,
    channel: str | None,
    date: str | None,
    as_json: bool,
) -> bool:
    """Returns whether every instruction was met, and every spot has valid copy."""
    plugins = Plugins(load_site(site, near=log_file))
    Outputs(out).check(log_file, plugins.site.file, as_runs)
    plugins.require_all()
    if not plugins.implementing(HOOK):
        raise TrafficOptError("No plugin rotates copy. Turn isci_rotation on in the settings.")
    source = Source(log_file, read_file(log_file), channel, date)
    log = pipeline.with_orders(pipeline.read(source, plugins), source, plugins)
    log = with_aired_copy(log, plugins.site, list(_earlier_days(as_runs, log, plugins)))
    proposal = rotate(log, plugins)
    findings = [found for found in proposal.findings if found.rule == RULE]
    if not (log.copy_orders or proposal.copy_changes or findings):
        cause = "no copy instruction covers any of its spots. Put them in copy.csv or copy.xlsx beside it."
        raise InputError(log_file, None, cause)
    write_atomically(out, pipeline.render(source, proposal, plugins))

    assumed = [said for said in proposal.assumptions if RULE in said]
    check = summarize_check(log, findings, assumed, invented=is_invented(source.data))
    changes = [rows.copy_row(proposal.result, change) for change in proposal.copy_changes]
    if as_json:
        listed = {"copy_changes": list(map(asdict, changes)), "notes": proposal.notes}
        terminal.print_json(check.as_dict() | listed | {"files": {"log": str(out)}})
    else:
        screen = terminal.Screen()
        screen.line(check.title, "bold")
        screen.line(f"{count(len(changes), 'spot')} given other copy. No spot moved.")
        summaries.show_copy(screen, changes)
        summaries.show_findings(screen, check.findings)
        summaries.show_assumptions(screen, check)
        for note in proposal.notes:
            screen.heading(note, "yellow")
        screen.heading(f"Log written to {out}", "")
    return check.clean and not any(note.is_warning for note in proposal.notes)
