"""`traffic-opt review`: the pages' actions, straight on the site's database."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from traffic_opt.cli import review_edits, review_trades
from traffic_opt.cli.options import AsJson
from traffic_opt.cli.review_options import LARGEST, Id, OneChannel, Version, Why, act, ask
from traffic_opt.cli.users import HERE, ServedSite, operator

if TYPE_CHECKING:
    from traffic_opt.service.review.actions import Reviews
    from traffic_opt.service.review.views import Entry

review = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Review the service's proposals.")


def register(app: typer.Typer) -> None:
    app.add_typer(review, name="review")


@review.command()
def queue(
    channel: OneChannel = None,
    everything: Annotated[bool, typer.Option("--all", help="Also list superseded and old entries.")] = False,
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """List the logs, with their status, deadline and forecast saving."""
    from traffic_opt.base.errors import did_you_mean
    from traffic_opt.base.text import printable
    from traffic_opt.cli.render.review import show_queue

    def listed(reviews: "Reviews") -> "list[Entry]":
        entries, known = reviews.queue(channel=channel, everything=everything), reviews.site.channels
        if channel and not entries and channel not in known:
            print(
                f"The site has no channel {printable(channel)}.{did_you_mean(channel, known)}",
                file=sys.stderr,
            )
        return entries

    show_queue(ask(site, as_json, listed), as_json)


@review.command()
def show(id: Id, as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Show a proposal: the spots that will not air, each trade with its changes, and the repairs on offer."""
    from traffic_opt.cli.render.review import show_details
    from traffic_opt.service.review.details import details

    show_details(details(ask(site, as_json, lambda reviews: reviews.proposal(id))), as_json)


@review.command()
def approve(id: Id, version: Version, as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Verify a proposal again, and deliver it to the outbox."""
    act(site, as_json, lambda reviews: reviews.approve(id, version, operator()))


@review.command()
def reject(
    id: Id,
    version: Version,
    note: Why = "",
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Let the original log stand."""
    act(site, as_json, lambda reviews: reviews.reject(id, version, operator(), note))


@review.command()
def rollback(id: Id, as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Deliver the original log in place of the approved one."""
    act(site, as_json, lambda reviews: reviews.rollback(id, operator()))


@review.command()
def again(id: Id, as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Queue a log for a new run by the service."""
    act(site, as_json, lambda reviews: reviews.run_again(id, operator()))


@review.command()
def dismiss(id: Id, note: Why = "", as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Set a log's failure aside. A file that could not be taken in then holds up no approval."""
    act(site, as_json, lambda reviews: reviews.dismiss(id, operator(), note))


@review.command()
def file(
    id: Id,
    target: Annotated[
        Path, typer.Argument(metavar="FILE", help="Save the copy to this file, which must not exist yet.")
    ],
    delivery: Annotated[
        int | None,
        typer.Option(
            metavar="ID",
            min=1,
            max=LARGEST,
            help="Save this delivery, as numbered by `review show`. The default is the original log.",
        ),
    ] = None,
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Save a copy of the original log, or of a file that was delivered."""
    from traffic_opt.base.files import write_atomically
    from traffic_opt.base.outputs import guard_output
    from traffic_opt.cli.render.terminal import Screen, print_json

    name, content = ask(site, as_json, lambda reviews: reviews.file(id, delivery))
    guard_output(target, None, replaceable=lambda _: False, refusal="this file exists. Choose another name.")
    write_atomically(target, content)
    if as_json:
        print_json({"file_name": name, "saved_as": str(target)})
    else:
        Screen().line(f"Saved {name} as {target}.")


@review.command()
def audit(
    channel: OneChannel = None,
    before: Annotated[
        int | None,
        typer.Option(
            metavar="ID", min=1, max=LARGEST, help="Show only the events before the one that has this number."
        ),
    ] = None,
    limit: Annotated[
        int, typer.Option(metavar="N", min=1, max=LARGEST, help="Show at most this many events.")
    ] = 200,
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Show who did what and when, newest first."""
    from traffic_opt.cli.render.review import show_events

    events = ask(site, as_json, lambda reviews: reviews.audit(channel=channel, before=before, limit=limit))
    show_events(events, as_json)


for _command in (*review_trades.COMMANDS, *review_edits.COMMANDS):
    review.command()(_command)
