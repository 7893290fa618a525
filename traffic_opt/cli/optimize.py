"""`traffic-opt optimize`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from traffic_opt.cli.options import (
    AsJson,
    Channel,
    Date,
    LogFile,
    MinGain,
    Prove,
    Seed,
    SiteFolder,
    TimeLimit,
    WorkLimit,
)


def optimize(
    context: typer.Context,
    log_file: LogFile,
    out: Annotated[
        Path,
        typer.Option(
            "--out", metavar="FILE", help="Write the new log to this file, in the format of the original."
        ),
    ],
    time_limit: TimeLimit = None,
    seed: Seed = 0,
    work_limit: WorkLimit = None,
    prove: Prove = 0.0,
    min_gain: MinGain = None,
    tradeoff: Annotated[
        bool,
        typer.Option(
            "--tradeoff",
            help="Also report the saving with 5, 10, 25 and 50% of spots moved. This takes extra time.",
        ),
    ] = False,
    repair: Annotated[
        bool,
        typer.Option(
            "--repair", help="Clear the log's violations with the fewest moves, instead of optimizing it."
        ),
    ] = False,
    report: Annotated[
        Path | None,
        typer.Option(
            "--report", metavar="FILE", help="Write every move to this .html, .csv, .xlsx or .json file."
        ),
    ] = None,
    as_json: AsJson = False,
    site: SiteFolder = None,
    channel: Channel = None,
    date: Date = None,
) -> None:
    """Write a better, verified log.

    Ctrl-C ends the search early and writes the best log so far.
    """
    from traffic_opt.cli.render import summaries, terminal
    from traffic_opt.cli.terminal_run import run_in_terminal
    from traffic_opt.model.problem import Budget
    from traffic_opt.pipeline.outputs import Outputs
    from traffic_opt.plugins.manager import Plugins
    from traffic_opt.settings.site import load_site

    if repair and (prove or tradeoff or min_gain is not None):
        cause = "A repair seeks no gain, so it takes no --prove, --tradeoff or --min-gain."
        raise typer.BadParameter(cause, param_hint="--repair")
    budget = Budget(
        seconds=time_limit or Budget.seconds, seed=seed, work=work_limit, prove=prove, started=context.obj
    )
    settings = load_site(site, near=log_file)
    if min_gain is not None:
        settings = settings.model_copy(update={"min_gain_per_move": min_gain})
    plugins = Plugins(settings)
    outputs = Outputs(out, report)
    done = run_in_terminal(
        log_file,
        outputs,
        plugins,
        budget,
        repair=repair,
        with_tradeoff=tradeoff,
        default_limit=time_limit is None,
        channel=channel,
        date=date,
    )
    summary, written = done.summary, done.written
    if as_json:
        if summary.binned:
            print(f"WARNING: {summary.bin_alert}", file=sys.stderr)
        terminal.print_json(summary.as_dict() | {"files": {key: str(path) for key, path in written.items()}})
    else:
        summaries.show_result(summary, written, proved=prove > 0)
