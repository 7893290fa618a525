"""`traffic-opt avails`."""

import datetime as dt
from collections.abc import Iterable
from typing import TYPE_CHECKING, Annotated

import typer

from traffic_opt.cli.deals import Export
from traffic_opt.cli.options import AsJson, SiteFolder

if TYPE_CHECKING:
    from traffic_opt.planning.avails_summary import ChannelSummary


def _texts(units: Iterable[float | None]) -> list[str]:
    return ["" if one is None else f"{one:,g}" for one in units]


def _show(summary: "ChannelSummary", by_show: bool) -> None:
    from traffic_opt.cli.render.terminal import Screen

    title = f"Unsold 30-second units{f' on {summary.channel}' if summary.channel else ''}"
    if by_show:
        header = ["Show", *map(str, summary.weeks)]
        rows = [[show, *_texts(units)] for show, units in summary.shows.items()]
    else:
        header = ["Day", "From", *summary.dayparts, "Booked"]
        rows = [
            [f"{day.date:%a} {day.date}", day.state, *_texts([*day.unsold, day.booked])]
            for day in summary.days
        ]
    Screen().table(title, header, rows, right=range(1 if by_show else 2, len(header)))


def avails(
    first: Annotated[
        dt.datetime | None,
        typer.Option(
            "--from",
            formats=["%Y-%m-%d"],
            metavar="YYYY-MM-DD",
            help="Start on this day. The default is the first day on sale.",
        ),
    ] = None,
    weeks: Annotated[int, typer.Option(metavar="N", min=1, max=53, help="Show this many weeks.")] = 2,
    by_show: Annotated[
        bool, typer.Option("--by-show", help="List shows by week instead of dayparts by day.")
    ] = False,
    channel: Annotated[str | None, typer.Option(metavar="NAME", help="Show only this channel.")] = None,
    export: Export = None,
    as_json: AsJson = False,
    site: SiteFolder = None,
) -> None:
    """Show the time that is unsold in the site's logs, by day and daypart."""
    from pydantic_core import to_jsonable_python

    from traffic_opt import store
    from traffic_opt.cli.deals import export_list
    from traffic_opt.cli.render.terminal import Screen, print_json
    from traffic_opt.planning.avails_report import HEADER, avails_report
    from traffic_opt.planning.avails_summary import summaries
    from traffic_opt.settings.site import load_site

    settings = load_site(site)
    since = first.date() if first else None
    report = store.read_at_length(
        settings, lambda session: avails_report(session, settings, since, weeks, channel)
    )
    export_list(settings, export, HEADER, report.rows())
    if as_json:
        print_json(to_jsonable_python(report))
        return
    for summary in summaries(report, settings):
        _show(summary, by_show)
    for note in report.notes:
        Screen().line(note)


def register(app: typer.Typer) -> None:
    app.command()(avails)
