"""`traffic-opt plan`, `snapshot` and `bookings`."""

import math
from pathlib import Path
from typing import Annotated

import typer

from traffic_opt.cli.options import AsJson, Seed

LARGEST_NUMBER = 2**31 - 1


def _seconds(value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise typer.BadParameter("It must be a number of seconds above 0.")
    return value


Folder = Annotated[
    Path, typer.Argument(metavar="[FOLDER]", help="Name the folder of tables, which may be CSV or xlsx.")
]
Out = Annotated[
    Path | None, typer.Option("--out", metavar="FILE.xlsx", help="Write the result to this .xlsx workbook.")
]
SolveLimit = Annotated[
    float | None,
    typer.Option(
        "--time-limit", metavar="SECONDS", callback=_seconds, help="Stop the search after this many seconds."
    ),
]
PlanningSite = Annotated[
    Path | None,
    typer.Option(
        "--site",
        metavar="DIR",
        help="Use the traffic-opt.toml in this folder. By default it is looked for in FOLDER, then in "
        "the current folder.",
    ),
]
Station = Annotated[
    str | None,
    typer.Option(
        "--channel",
        metavar="NAME",
        help="Use this channel's ratings and logs, if the site has several channels.",
    ),
]
Template = Annotated[bool, typer.Option("--template", help="Write example tables into FOLDER, to fill in.")]


def plan(
    folder: Folder = Path(),
    as_json: AsJson = False,
    out: Out = None,
    time_limit: SolveLimit = None,
    seed: Seed = 0,
    site: PlanningSite = None,
    channel: Station = None,
    book: Annotated[
        bool, typer.Option("--book", help="Book the plan, which takes its inventory and makes it a deal.")
    ] = False,
    proposal: Annotated[
        Path | None,
        typer.Option(metavar="FILE.xml", help="Write the plan as an AAAA proposal for the agency."),
    ] = None,
    template: Template = False,
    uncertain: Annotated[
        bool,
        typer.Option(
            "--uncertain",
            help="Write example tables for several clients and uncertain audiences. This needs --template.",
        ),
    ] = False,
) -> None:
    """Make a sales plan from a client's request."""
    from traffic_opt.cli.planning_run import run_and_show, write_proposal, write_template
    from traffic_opt.planning.outputs import check_proposal

    if uncertain and not template:
        raise typer.BadParameter("--uncertain needs --template. A plan's kind follows from its tables.")
    if template and (book or out or proposal):
        raise typer.BadParameter("--template makes no plan, so it takes no --book, --out or --proposal.")
    if template:
        write_template("plan", folder, {"uncertain": uncertain}, site=site, as_json=as_json)
        return
    options = {"time_limit": time_limit, "seed": seed}
    if proposal:
        check_proposal(proposal)  # before the search, so that no time is lost
    result = run_and_show(
        "plan", folder, options, site=site, as_json=as_json, out=out, channel=channel, book=book
    )
    if proposal:
        write_proposal(result, proposal, as_json)


def snapshot(
    folder: Folder = Path(),
    as_json: AsJson = False,
    out: Out = None,
    site: PlanningSite = None,
    channel: Station = None,
    template: Template = False,
    plan_each: Annotated[
        bool, typer.Option("--plan-each", help="Make a whole sales plan for each client, and add them up.")
    ] = False,
    rate_card: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Write the proposed rate card to a new file.")
    ] = None,
) -> None:
    """Show the expected sell-out by show and week, and where to raise or cut rates."""
    from traffic_opt.cli.planning_run import run_and_show, write_rate_card, write_template
    from traffic_opt.planning.outputs import check_rate_card

    if template and (out or rate_card):
        raise typer.BadParameter("--template makes no snapshot, so it takes no --out or --rate-card.")
    if template:
        write_template("snapshot", folder, {}, site=site, as_json=as_json)
        return
    options = {"plan_each": plan_each or None}
    if rate_card:
        check_rate_card(rate_card)
    result = run_and_show("snapshot", folder, options, site=site, as_json=as_json, out=out, channel=channel)
    if rate_card:
        write_rate_card(result, rate_card, as_json)


def bookings(
    book: Annotated[
        int | None,
        typer.Option(metavar="PLAN", min=1, max=LARGEST_NUMBER, help="Book the plan that has this number."),
    ] = None,
    cancel: Annotated[
        int | None,
        typer.Option(
            metavar="PLAN",
            min=1,
            max=LARGEST_NUMBER,
            help="Cancel the booking of the plan that has this number, and give its inventory back.",
        ),
    ] = None,
    deal: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Cancel only this deal of the plan. This needs --cancel."),
    ] = None,
    option: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Book the plan's `cut-back` or `expand` option instead. This needs --book."
        ),
    ] = None,
    as_json: AsJson = False,
    site: Annotated[
        Path, typer.Option(metavar="DIR", help="Use the traffic-opt.toml in this folder.")
    ] = Path(),
) -> None:
    """List the booked plans, book a plan that was made earlier, or cancel one."""
    from traffic_opt import store
    from traffic_opt.cli.render.planning import show_bookings
    from traffic_opt.cli.users import open_site, operator
    from traffic_opt.planning import booking
    from traffic_opt.planning.order_listing import Selection, listed

    if (book and cancel) or (deal is not None and not cancel):
        raise typer.BadParameter("Give --book or --cancel, and --deal only with --cancel.")
    if option is not None and not book:
        raise typer.BadParameter("--option needs --book.")
    settings = open_site(site)
    if book:
        with store.changing(settings) as writer:
            title, rows = "Booked", booking.book(writer, book, operator(), option, settings)
    elif cancel:
        with store.changing(settings) as writer:
            title, rows = "Cancelled", booking.cancel(writer, cancel, operator(), deal)
    else:
        with store.reading(settings) as session:
            title, rows = "Booked plans", list(booking.standing(session)) if session else []
    with store.reading(settings) as session:
        lines = [listed(kept) for kept in Selection().lines(session)] if as_json else []
    show_bookings(title, rows, as_json, lines)


def register(app: typer.Typer) -> None:
    for command in (plan, snapshot, bookings):
        app.command()(command)
