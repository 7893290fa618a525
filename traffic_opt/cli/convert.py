"""`traffic-opt convert`."""

from pathlib import Path
from typing import Annotated

import typer

from traffic_opt.cli.options import Channel, Date, LogFile, SiteFolder


def register(app: typer.Typer) -> None:
    app.command()(convert)


def convert(
    log_file: LogFile,
    to: Annotated[
        str,
        typer.Option(
            "--to",
            metavar="FORMAT",
            help="Write this format, such as `tip`, the log's own format, or a plugin's.",
        ),
    ],
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="Write the result to this file.")],
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    site: SiteFolder = None,
    channel: Channel = None,
    date: Date = None,
) -> None:
    """Write a log's spots in another format, such as TIP log times."""
    from traffic_opt import pipeline
    from traffic_opt.base.errors import InputError, TrafficOptError
    from traffic_opt.base.files import read_file, write_atomically
    from traffic_opt.base.outputs import guard_output
    from traffic_opt.model.source import Source
    from traffic_opt.pipeline.outputs import Outputs
    from traffic_opt.plugins.manager import Plugins
    from traffic_opt.settings.site import load_site

    plugins = Plugins(load_site(site, near=log_file))
    Outputs(out).check(log_file, plugins.site.file)
    exists = "this file exists. Choose another name, or give --force."  # it may be an order message
    guard_output(out, "--out", replaceable=lambda _: force, refusal=exists)
    plugins.require_all()
    source = Source(log_file, read_file(log_file), channel, date)
    log = pipeline.read(source, plugins)
    # Orders name advertisers and rates. Audiences are not needed, so no forecast is made.
    for plugin in plugins.implementing("read_orders"):
        log = plugins.call(plugin, "read_orders", log=log, source=source) or log
    wanted = log.replace(format=to.lower())
    refusal = f"{log_file}: cannot be converted to {to!r:.40}. The built-in choice is tip."
    try:
        data = plugins.first("write_log", source=source, original=wanted, result=wanted)
    except InputError as error:  # most writers only edit a file of their own format
        raise TrafficOptError(refusal) from error
    if not isinstance(data, bytes):
        raise TrafficOptError(refusal)
    write_atomically(out, data)
    print(f"Wrote {len(log.spots):,} spots to {out}")
