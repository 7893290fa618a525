"""`traffic-opt ratings`."""

from pathlib import Path
from typing import Annotated

import typer

from traffic_opt.cli.options import AsJson, SiteFolder

_UNITS = {"rating": "ratings in percent", "impressions": "impressions"}


def register(app: typer.Typer) -> None:
    group = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Work with ratings files.")
    group.command()(convert)
    app.add_typer(group, name="ratings")


def convert(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Name a ratings file in CSV, xlsx or xls.")],
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="Write the rows to this .csv or .xlsx file.")
    ] = None,
    station: Annotated[
        str | None,
        typer.Option(
            "--station", metavar="NAME", help="Show only this station, in the site's market and stream."
        ),
    ] = None,
    as_json: AsJson = False,
    site: SiteFolder = None,
) -> None:
    """Show what was understood of a ratings file, one row for each observation."""
    from traffic_opt.base.files import write_atomically
    from traffic_opt.base.outputs import guard_output
    from traffic_opt.cli.render import terminal
    from traffic_opt.plugins.manager import Plugins
    from traffic_opt.ratings.library import read_ratings_file, site_near
    from traffic_opt.ratings.tidy import summary, tidy_bytes
    from traffic_opt.tables import log_warning

    if out:
        guard_output(out, "--out", suffixes=[".csv", ".xlsx"], taken={file: "the file that is being read"})
    ratings = read_ratings_file(file, Plugins(site_near(file, site)), station)
    if out:
        write_atomically(out, tidy_bytes(ratings, out.suffix.lower()))
    for message, remedy in ratings.warnings:
        log_warning(message, remedy)
    found = summary(ratings)
    if as_json:
        terminal.print_json(found)
        return
    screen = terminal.Screen()
    screen.line(
        f"{found['observations']:,} observations, {found['missing']:,} missing: {_UNITS[ratings.unit]}"
    )
    screen.line(f"Broadcast dates: {' to '.join(found['dates'])}")
    for label in ("stations", "markets", "streams", "demos"):
        screen.line(f"{label.capitalize()}: {', '.join(found[label]) or 'not named'}")
    if found["averages"]:
        screen.line(
            f"Averages over a range of dates: {found['averages']:,}. "
            "They give forecasts a starting level, and are never used for posting."
        )
    if out:
        screen.line(f"Wrote {out}")
