"""`traffic-opt deals`, `deal` and `morning`: what the delivery records say."""

import datetime as dt
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from traffic_opt.cli.options import AsJson, SiteFolder

if TYPE_CHECKING:
    from traffic_opt.settings.site import Site

Export = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Also write the list to a new .csv or .xlsx file.")
]


def register(app: typer.Typer) -> None:
    for command in (deals, deal, morning):
        app.command()(command)


def export_list(
    site: "Site",
    file: Path | None,
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    flag: str = "--export",
) -> None:
    from traffic_opt.base.files import write_atomically
    from traffic_opt.base.outputs import guard_output
    from traffic_opt.stewardship.exports import SUFFIXES, export

    if file:
        refusal = "this file exists. Choose another name."
        guard_output(file, flag, suffixes=SUFFIXES, replaceable=lambda _: False, refusal=refusal)
        write_atomically(file, export(site, file.suffix, file.stem, header, rows))


def deals(
    through: Annotated[
        dt.datetime | None,
        typer.Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="Leave out the days after this date."),
    ] = None,
    find: Annotated[
        str,
        typer.Option(
            metavar="WORDS", help="Show only deals that have these words in their name, advertisers or demo."
        ),
    ] = "",
    show: Annotated[
        Literal["guaranteed", "short", "running", "all"],
        typer.Option(
            metavar="WHICH",
            help="Choose which deals to show: `guaranteed` (the default), `short`, `running` or `all`.",
        ),
    ] = "guaranteed",
    export: Export = None,
    as_json: AsJson = False,
    site: SiteFolder = None,
) -> None:
    """Show each deal's delivery, pace, projected finish and make-good liability."""
    from traffic_opt import store
    from traffic_opt.cli.render.deals import show_standings
    from traffic_opt.settings.site import load_site
    from traffic_opt.stewardship.deal_list import HEADER, deal_rows, find_deals

    settings = load_site(site)
    last = through.date() if through else None
    found = store.read_at_length(settings, lambda session: find_deals(session, find, show, last))
    export_list(settings, export, HEADER, deal_rows(found))
    show_standings(found, as_json, narrowed=bool(find) or show in ("short", "running"))


def deal(
    name: Annotated[str, typer.Argument(metavar="DEAL", help="Name the deal.")],
    export: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write its spots to a new .csv or .xlsx file.")
    ] = None,
    audit: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Also write its counts against the rules, and its shares, to a new .csv or .xlsx file.",
        ),
    ] = None,
    as_json: AsJson = False,
    site: SiteFolder = None,
) -> None:
    """Show one deal: its delivery against its guarantee, its spots by day and daypart, and its override."""
    from traffic_opt import store
    from traffic_opt.cli.render.deal import show_deal
    from traffic_opt.settings.site import load_site
    from traffic_opt.stewardship.deal_report import deal_report
    from traffic_opt.stewardship.deal_spots import SPOT_HEADER, spot_rows
    from traffic_opt.stewardship.flights.audit_rows import AUDIT_HEADER, audit_rows

    settings = load_site(site)
    with store.reading(settings) as session:
        report = deal_report(session, settings, name)
    export_list(settings, export, SPOT_HEADER, spot_rows(report.spots))
    export_list(settings, audit, AUDIT_HEADER, audit_rows(report.flight_rules), "--audit")
    show_deal(report, as_json)


def morning(
    date: Annotated[
        dt.datetime | None,
        typer.Option(
            formats=["%Y-%m-%d"],
            metavar="YYYY-MM-DD",
            help="Report on this day. The default is the last day that has ended.",
        ),
    ] = None,
    channel: Annotated[str | None, typer.Option(metavar="NAME", help="Show only this channel.")] = None,
    export: Export = None,
    as_json: AsJson = False,
    site: SiteFolder = None,
) -> None:
    """Show where yesterday's as-run files differ from its logs."""
    from traffic_opt import store
    from traffic_opt.cli.render.deal import show_morning
    from traffic_opt.settings.site import load_site
    from traffic_opt.stewardship import morning as report
    from traffic_opt.store.base import now

    settings = load_site(site)
    with store.reading(settings) as session:
        found = report.morning(session, date.date() if date else report.yesterday(settings, now()), channel)
    export_list(settings, export, report.HEADER, found.rows())
    show_morning(found, as_json)
