"""`traffic-opt demo`."""

from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from traffic_opt.cli.options import Seed, WorkLimit
from traffic_opt.cli.service import quoted, show_next_steps


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to leave the files.")] = Path(
        "traffic-opt-demo"
    ),
    seed: Seed = 0,
    work_limit: WorkLimit = 6_000_000,
) -> None:
    """Check and optimize a day of an invented network."""
    from traffic_opt import pipeline
    from traffic_opt.cli.render import summaries, terminal
    from traffic_opt.cli.terminal_run import run_in_terminal
    from traffic_opt.demo.folder import write_demo
    from traffic_opt.model.problem import Budget
    from traffic_opt.pipeline.outputs import Outputs
    from traffic_opt.plugins.manager import Plugins
    from traffic_opt.report import summarize_check
    from traffic_opt.settings.site import load_site

    screen = terminal.Screen()
    log_file = write_demo(folder)
    screen.line(f"Wrote an invented network's log, order files and ratings to {folder}.")

    screen.heading(f"> traffic-opt check {quoted(log_file)}", "cyan")
    plugins = Plugins(load_site(folder))
    log = pipeline.load(log_file, plugins).log
    summaries.show_check(summarize_check(log, pipeline.check(log, plugins), invented=True))

    out, report = folder / "optimized.xml", folder / "report.html"
    command = f"optimize {quoted(log_file)} --out {quoted(out)} --report {quoted(report)}"
    screen.heading(f"> traffic-opt {command}", "cyan")
    budget = Budget(seed=seed, work=work_limit)  # not the clock, so that a slow machine shows the same result
    done = run_in_terminal(log_file, Outputs(out, report), plugins, budget)
    summaries.show_result(done.summary, done.written)
    screen.line(f"Open {report.resolve().as_uri()} to see every move.")

    screen.heading("To review and approve tomorrow's log in a browser, run:", "cyan")
    sites = (folder / (f"site-{number}" if number > 1 else "site") for number in count(1))
    show_next_steps(next(site for site in sites if not site.exists()), with_init=True)
