"""`traffic-opt demo`."""

from pathlib import Path
from typing import Annotated

import typer

from traffic_opt.cli.options import Seed, WorkLimit
from traffic_opt.cli.service import program, quoted

FOLDER = Path("traffic-opt-demo")


def demo(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="Write the files into this folder.")
    ] = FOLDER,
    seed: Seed = 0,
    work_limit: WorkLimit = 6_000_000,
    serve: Annotated[
        bool,
        typer.Option("--serve", help="Make a site in DIR instead, and open its review pages in a browser."),
    ] = False,
    port: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=0, max=65535, help="Serve on this port. The default is 8750, or any free port."
        ),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the pages' address, but do not open a browser.")
    ] = False,
    air: Annotated[
        bool,
        typer.Option(
            "--air", help="Write an invented as-run log for each approved log of the demo site DIR."
        ),
    ] = False,
) -> None:
    """Check and optimize a day of an invented network, or open its review pages."""
    if serve and air:
        raise typer.BadParameter("Give either --serve or --air, but not both.")
    if serve:
        from traffic_opt.cli.demo_pages import serve_demo

        serve_demo(folder, port, browser=not no_browser)
    elif port is not None or no_browser:
        raise typer.BadParameter("--port and --no-browser are used only with --serve.")
    elif air:
        _air(folder)
    else:
        _optimize_a_day(folder, seed, work_limit)


def _air(site: Path) -> None:
    from traffic_opt.cli.render.terminal import Screen
    from traffic_opt.demo.airing import air_outbox
    from traffic_opt.plugins.manager import Plugins
    from traffic_opt.settings.site import load_site

    for file in air_outbox(Plugins(load_site(site))):
        Screen().line(f"Wrote an invented as-run log, {file}.")


def _optimize_a_day(folder: Path, seed: int, work_limit: int | None) -> None:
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
    plugins = Plugins(load_site(folder))
    log = pipeline.load(log_file, plugins).log
    checked = summarize_check(log, pipeline.check(log, plugins), invented=True)
    screen.line(checked.title, "bold")
    screen.line(f"The check of {log_file} found {checked.verdict}")

    out, report = folder / "optimized.xml", folder / "report.html"
    budget = Budget(seed=seed, work=work_limit)  # not the clock, so that a slow machine shows the same result
    summaries.show_briefly(run_in_terminal(log_file, Outputs(out, report), plugins, budget).summary)
    screen.heading(f"The new log is {out}. This report explains every move:", "")
    screen.line(report.resolve().as_uri())

    screen.heading("To review and approve tomorrow's log in a browser, run:", "cyan")
    where = "" if folder == FOLDER else f" {quoted(folder)}"
    print(f"\n    {program()} demo{where} --serve")  # plainly, since a wrapped line cannot be pasted
