"""`traffic-opt inspect`."""

from pathlib import Path
from typing import Annotated

import typer

from traffic_opt.cli.options import AsJson, Channel, Date, SiteFolder


def inspect(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="Name a log, an as-run log or a ratings file.")
    ],
    as_json: AsJson = False,
    site: SiteFolder = None,
    channel: Channel = None,
    date: Date = None,
) -> None:
    """Show how a file is read, and print a column map to paste into the settings.

    Nothing is stored or changed. Exits with 1 if the file cannot be read as any kind.
    """
    from traffic_opt.base.files import read_file
    from traffic_opt.cli.render.inspection import show_inspection
    from traffic_opt.model.source import Source
    from traffic_opt.pipeline.inspection import inspect_file
    from traffic_opt.plugins.manager import Plugins
    from traffic_opt.ratings.library import site_near

    plugins = Plugins(site_near(file, site))
    readings = inspect_file(Source(file, read_file(file), channel, date), plugins)
    show_inspection(readings, as_json)
    raise typer.Exit(0 if any(one.refusal is None for one in readings) else 1)
