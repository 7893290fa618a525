"""`traffic-opt forecast` and `traffic-opt backtest`."""

import datetime as dt
from pathlib import Path
from typing import Annotated

import typer

from traffic_opt.cli.options import AsJson, Channel, SiteFolder


def _ending(path: Path | None, *suffixes: str) -> Path | None:
    if path and path.suffix.lower() not in suffixes:
        raise typer.BadParameter(f"The name must end in {' or '.join(suffixes)}.")
    return path


def _date(flag: str, text: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(
        flag, formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help=text
    )
    return option


Files = Annotated[
    list[Path] | None,
    typer.Argument(metavar="[RATINGS]...", help="Name the ratings files. The default is the site's ratings."),
]
Demos = Annotated[
    list[str] | None,
    typer.Option(
        "--demo",
        metavar="NAME",
        help="Use this demo. You may repeat the option. The default is every demo in the ratings.",
    ),
]
Method = Annotated[
    str | None,
    typer.Option(
        "--method",
        metavar="NAME",
        help="Use the method `pooled`, `battery` or `average`. The default is the site's method.",
    ),
]
Out = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="FILE",
        callback=lambda path: _ending(path, ".csv"),
        help="Write every row to this CSV file.",
    ),
]
Plot = Annotated[
    Path | None,
    typer.Option(
        "--plot",
        metavar="FILE",
        callback=lambda path: _ending(path, ".png", ".svg", ".pdf"),
        help="Draw a chart in this PNG, SVG or PDF file.",
    ),
]


def forecast(
    files: Files = None,
    date: Annotated[
        dt.datetime | None,
        _date("--date", "Start on this day. The default is a week after the last ratings."),
    ] = None,
    days: Annotated[
        int, typer.Option("--days", metavar="N", min=1, max=92, help="Forecast this many days.")
    ] = 1,
    demos: Demos = None,
    method: Method = None,
    out: Out = None,
    plot: Plot = None,
    as_json: AsJson = False,
    site: SiteFolder = None,
    channel: Channel = None,
) -> None:
    """Forecast each quarter hour's audience, with an 80% interval."""
    from traffic_opt.cli.forecast_job import ForecastJob

    job = ForecastJob(files or [], site, channel, demos or [], method, out, plot)
    job.forecast(date.date() if date else None, days, as_json=as_json)


def backtest(
    files: Files = None,
    first: Annotated[
        dt.datetime | None, _date("--from", "Start on this day. By default the test covers two weeks.")
    ] = None,
    last: Annotated[
        dt.datetime | None, _date("--to", "End on this day. The default is the last day of the ratings.")
    ] = None,
    demos: Demos = None,
    method: Method = None,
    out: Out = None,
    plot: Plot = None,
    as_json: AsJson = False,
    site: SiteFolder = None,
    channel: Channel = None,
) -> None:
    """Forecast past days from ratings a week older, and measure the errors."""
    from traffic_opt.cli.forecast_job import ForecastJob

    job = ForecastJob(files or [], site, channel, demos or [], method, out, plot)
    job.backtest(first.date() if first else None, last.date() if last else None, as_json=as_json)


def register(app: typer.Typer) -> None:
    app.command()(forecast)
    app.command()(backtest)
