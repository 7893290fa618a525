"""`traffic-opt grid`."""

import datetime as dt
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from traffic_opt.cli.options import AsJson, Seed
from traffic_opt.cli.planning import LARGEST_NUMBER, Folder, PlanningSite, SolveLimit, Station, Template

OUR_MARK = b"traffic-opt grid"
"""Near the top of every picture and listing that the command writes."""


class Objective(StrEnum):
    ratings = "ratings"
    revenue = "revenue"
    profit = "profit"
    judgment = "judgment"


def _is_within(path: Path, folder: Path) -> bool:
    """Also true of a file that a link in the folder leads to."""
    real = path.resolve()
    linked = folder.is_dir() and any(real == file.resolve() for file in folder.iterdir())
    return linked or real.is_relative_to(folder.resolve())


def _check(path: Path, flag: str, suffixes: tuple[str, ...], folder: Path) -> None:
    """Before the search, so that no time is lost."""
    from traffic_opt.base.errors import InputError
    from traffic_opt.base.files import read_file
    from traffic_opt.base.outputs import guard_output

    if _is_within(path, folder):
        cause = "this is among the tables, where nothing is written. Choose another folder."
        raise InputError(path, flag, cause)
    if flag != "--out":  # the workbook has its own guard
        guard_output(path, flag, suffixes=suffixes, replaceable=lambda old: OUR_MARK in read_file(old)[:1000])


def grid(
    folder: Folder = Path(),
    as_json: AsJson = False,
    objective: Annotated[
        Objective | None,
        typer.Option(
            case_sensitive=False,
            help="Choose what the grid maximizes. The default comes from the `settings` table, or else is "
            "ratings.",
        ),
    ] = None,
    compare: Annotated[
        bool,
        typer.Option(
            "--compare", help="Find the best grid for each objective, and score each grid by every objective."
        ),
    ] = False,
    price_restrictions: Annotated[
        bool, typer.Option("--price-restrictions", help="Show what each restriction costs.")
    ] = False,
    noise: Annotated[
        bool, typer.Option("--noise", help="Test the grid with ratings that are 2, 5 and 10% off.")
    ] = False,
    picture: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.svg",
            help="Draw today's grid and the new one in this file.",
        ),
    ] = None,
    xmltv: Annotated[
        Path | None, typer.Option(metavar="FILE.xml", help="Write the grid, or the season, as XMLTV.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.xlsx",
            help="Write the result to this .xlsx workbook, with the picture and the XMLTV file beside it.",
        ),
    ] = None,
    time_limit: SolveLimit = None,
    seed: Seed = 0,
    site: PlanningSite = None,
    channel: Station = None,
    template: Template = False,
) -> None:
    """Lay out the week's shows for ratings, revenue, profit or your own judgment."""
    from traffic_opt.base.files import write_atomically
    from traffic_opt.base.text import printable
    from traffic_opt.cli.planning_run import run_and_show, write_template

    if template and (picture or xmltv or out):
        raise typer.BadParameter("--template makes no grid, so it takes no --picture, --xmltv or --out.")
    if template:
        write_template("grid", folder, {}, site=site, as_json=as_json)
        return
    outputs = {
        "--picture": (picture, (".svg",)),
        "--xmltv": (xmltv, (".xml", ".xmltv")),
        "--out": (out, (".xlsx",)),
    }
    for flag, (path, suffixes) in outputs.items():
        if path:
            _check(path, flag, suffixes, folder)
    options = {
        "objective": objective.value if objective else None,
        "compare": compare,
        "price_restrictions": price_restrictions,
        "noise": noise,
        "time_limit": time_limit,
        "seed": seed,
    }
    result = run_and_show("grid", folder, options, site=site, as_json=as_json, out=out, channel=channel)
    stream = sys.stderr if as_json else sys.stdout
    for path, suffixes in (outputs["--picture"], outputs["--xmltv"]):
        data = next((data for name, data in result.files.items() if name.endswith(suffixes)), None)
        if path and data:
            write_atomically(path, data)
            print(printable(f"Wrote {path}"), file=stream)
    if not (picture or out or as_json):
        print("To draw the grid, add --picture FILE.svg.", file=stream)


def grids(
    choose: Annotated[
        int | None,
        typer.Option(metavar="GRID", min=1, max=LARGEST_NUMBER, help="Choose the grid that has this number."),
    ] = None,
    first: Annotated[
        dt.datetime | None,
        typer.Option(
            "--from",
            formats=["%Y-%m-%d"],
            metavar="YYYY-MM-DD",
            help="Follow the chosen grid from this day on. This needs --choose.",
        ),
    ] = None,
    channel: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Choose the grid for this channel, if the site has several. This needs --choose.",
        ),
    ] = None,
    undo: Annotated[
        int | None,
        typer.Option(
            metavar="GRID",
            min=1,
            max=LARGEST_NUMBER,
            help="Undo the choice of the grid that has this number.",
        ),
    ] = None,
    as_json: AsJson = False,
    site: Annotated[
        Path, typer.Option(metavar="DIR", help="Use the traffic-opt.toml in this folder.")
    ] = Path(),
) -> None:
    """List the grids that forecasts and plans follow, choose one from a date, or undo that."""
    from traffic_opt import store
    from traffic_opt.cli.render.planning import show_choices
    from traffic_opt.cli.users import open_site, operator
    from traffic_opt.planning import grid_choices

    if (choose and undo) or bool(choose) != bool(first) or (channel and not choose):
        raise typer.BadParameter("Give --choose with --from, or --undo. --channel needs --choose.")
    settings = open_site(site)
    if choose and first:
        with store.changing(settings) as writer:
            title, rows = (
                "Chosen",
                [grid_choices.choose(writer, settings, choose, first.date(), operator(), channel)],
            )
    elif undo:
        with store.changing(settings) as writer:
            title, rows = "No longer chosen", grid_choices.undo(writer, undo, operator())
    else:
        with store.reading(settings) as session:
            title, rows = "Chosen grids", list(grid_choices.standing(session)) if session else []
    show_choices(title, rows, as_json)


def register(app: typer.Typer) -> None:
    app.command()(grid)
    app.command()(grids)
