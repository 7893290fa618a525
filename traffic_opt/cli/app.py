"""The list of commands."""

from collections.abc import Callable
from functools import cache
from typing import Annotated, Any

import typer

from traffic_opt.base.validation import sentence
from traffic_opt.cli import (
    alerts,
    avails,
    backup,
    check,
    convert,
    deals,
    demo,
    explain,
    failures,
    forecasting,
    grid,
    inspect,
    make_goods,
    new_plugin,
    optimize,
    orders,
    planning,
    plugins,
    pre_emptions,
    prune,
    ratings,
    replay,
    review,
    rotate,
    schema,
    service,
    stewardship,
    users,
)
from traffic_opt.cli.sections import SectionedHelp


class _Program(SectionedHelp):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except typer.BadParameter as error:  # newer typers pass on pydantic's own words
            if faults := getattr(error.__cause__, "errors", None):
                error.message = sentence(faults()[0])
            raise


# Plain help, because drawing it with Rich takes longer than all the rest of the start-up.
app = typer.Typer(cls=_Program, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print("traffic-opt", version("traffic-opt"))
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Move the spots of a commercial log to where their audiences are, and verify the result."""


app.command()(check.check)
app.command()(inspect.inspect)
app.command()(optimize.optimize)
app.command()(replay.replay)
app.command()(plugins.plugins)
app.command()(demo.demo)
app.command()(prune.prune)
app.command()(schema.schema)
for group in (
    explain,
    rotate,
    planning,
    orders,
    avails,
    grid,
    new_plugin,
    service,
    backup,
    review,
    failures,
    alerts,
    users,
    convert,
    ratings,
    forecasting,
    stewardship,
    deals,
    make_goods,
    pre_emptions,
):
    group.register(app)


@cache
def command() -> Callable[..., object]:
    """Built once, for a program that runs many commands."""
    return typer.main.get_command(app)
