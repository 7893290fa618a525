"""`traffic-opt new-plugin`."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from traffic_opt.cli.service import quoted


def register(app: typer.Typer) -> None:
    app.command()(new_plugin)


def new_plugin(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help="Name the plugin and its new folder, such as late_beer.")
    ],
) -> None:
    """Write an installable package with a rule and its test."""
    from traffic_opt.cli.render.terminal import Screen
    from traffic_opt.plugins.scaffold import write_package

    screen, python = Screen(), quoted(Path(sys.executable))
    for path in write_package(name, Path()):
        screen.line(f"Wrote {path}")
    screen.heading("Put your rule in place of the sample. Then test it, and install it:")
    screen.line(f"  {python} -m pytest {name}")
    # Without the dot, pip would look for a stranger's package of this name.
    screen.line(f"  {python} -m pip install .{os.sep}{name}")
