"""`traffic-opt replay`."""

from pathlib import Path
from typing import Annotated

import typer

from traffic_opt.cli.options import AsJson, Seed, SiteFolder


def replay(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="LOG...", help="Name the past logs, as they aired. One file may hold many days."
        ),
    ],
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="Write the report to this .html file.")],
    ratings_lag: Annotated[
        int,
        typer.Option(
            metavar="DAYS",
            min=1,
            max=60,
            help="Let each day's run see only ratings that are at least this many days old.",
        ),
    ] = 3,
    seed: Seed = 0,
    work_limit: Annotated[
        int, typer.Option(metavar="N", min=1, max=10**15, help="Try this many moves in each log.")
    ] = 1_000_000,
    as_json: AsJson = False,
    site: SiteFolder = None,
    channel: Annotated[
        str | None, typer.Option(metavar="NAME", help="Read only this channel from files that hold several.")
    ] = None,
) -> None:
    """Show the make-goods that past logs would have owed with and without traffic-opt.

    Each day is optimized on what was known that day. Nothing is written but the page.
    """
    from traffic_opt.base.files import write_atomically
    from traffic_opt.base.outputs import guard_output
    from traffic_opt.cli.render import terminal
    from traffic_opt.cli.render.replay import show_replay
    from traffic_opt.replay import page, run
    from traffic_opt.settings.site import load_site

    taken = dict.fromkeys(files, "one of the logs")
    guard_output(out, "--out", suffixes=[".html"], taken=taken, replaceable=page.is_replay_page)
    settings = load_site(site, near=files[0])
    with terminal.ProgressLine() as progress:
        outcome = run.replay(
            files, settings, channel=channel, lag=ratings_lag, seed=seed, work=work_limit, progress=progress
        )
    write_atomically(out, page.page_bytes(outcome))
    if as_json:
        terminal.print_json(outcome.as_dict())
    else:
        show_replay(outcome, out)
