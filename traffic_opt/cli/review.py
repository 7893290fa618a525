"""`traffic-opt review`: the pages' actions, straight on the site's database."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from traffic_opt.cli.options import AsJson
from traffic_opt.cli.users import HERE, ServedSite, open_site, operator

if TYPE_CHECKING:
    from traffic_opt.service.review.actions import Reviews
    from traffic_opt.service.review.views import Entry

T = TypeVar("T")
LARGEST = 2**31 - 1  # of the database's integers
Id = Annotated[int, typer.Argument(metavar="ID", min=1, max=LARGEST, help="From `review queue`.")]
Version = Annotated[
    int, typer.Option("--version", metavar="N", min=0, max=LARGEST, help="The version that you looked at.")
]
Why = Annotated[str, typer.Option(metavar="TEXT", help="Why, for the audit trail.")]
OneChannel = Annotated[str | None, typer.Option("--channel", metavar="NAME", help="Only this channel.")]

review = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Review the service's proposals.")


def register(app: typer.Typer) -> None:
    app.add_typer(review, name="review")


def _ask(site: Path, as_json: bool, question: Callable[["Reviews"], T]) -> T:
    from traffic_opt.cli.render.terminal import print_json
    from traffic_opt.service.errors import Refused
    from traffic_opt.service.review.actions import Reviews

    try:
        return question(Reviews(open_site(site)))
    except Refused as refusal:
        if as_json:
            print_json({"why": refusal.why, "detail": refusal.message})
        raise


def _act(site: Path, as_json: bool, action: Callable[["Reviews"], "Entry"]) -> None:
    from traffic_opt.cli.render.review import show_entry

    show_entry(_ask(site, as_json, action), as_json)


@review.command()
def queue(
    channel: OneChannel = None,
    everything: Annotated[bool, typer.Option("--all", help="Superseded and old entries too.")] = False,
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """List the logs, with their status, deadline and forecast saving."""
    from traffic_opt.cli.render.review import show_queue

    show_queue(
        _ask(site, as_json, lambda reviews: reviews.queue(channel=channel, everything=everything)), as_json
    )


@review.command()
def show(id: Id, as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Show a proposal: each move with its reason, and the frozen spots."""
    from traffic_opt.cli.render.review import show_details
    from traffic_opt.service.review.details import details

    show_details(details(_ask(site, as_json, lambda reviews: reviews.proposal(id))), as_json)


@review.command()
def approve(id: Id, version: Version, as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Verify a proposal again, and deliver it to the outbox."""
    _act(site, as_json, lambda reviews: reviews.approve(id, version, operator()))


@review.command()
def reject(
    id: Id,
    version: Version,
    note: Why = "",
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Let the original log stand."""
    _act(site, as_json, lambda reviews: reviews.reject(id, version, operator(), note))


@review.command()
def refuse(
    id: Id,
    version: Version,
    spots: Annotated[list[str] | None, typer.Argument(metavar="[SPOT]...", help="The spots' ids.")] = None,
    advertiser: Annotated[str | None, typer.Option(metavar="NAME", help="All of its moves.")] = None,
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Pin spots where they were, and repair the rest as a new version."""
    if not spots and advertiser is None:
        raise typer.BadParameter("name a spot, or give --advertiser")
    _act(
        site,
        as_json,
        lambda reviews: reviews.refuse(id, version, spots or (), operator(), advertiser=advertiser),
    )


@review.command()
def fewer(
    id: Id,
    version: Version,
    moves: Annotated[
        int | None, typer.Argument(metavar="[MOVES]", min=0, max=LARGEST, help="At most so many.")
    ] = None,
    no_limit: Annotated[bool, typer.Option("--no-limit", help="Lift an earlier limit.")] = False,
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Make a new version with fewer moves. `show` lists what each version saves."""
    if no_limit == (moves is not None):
        raise typer.BadParameter("give either a number of moves or --no-limit")
    _act(site, as_json, lambda reviews: reviews.fewer_moves(id, version, moves, operator()))


@review.command()
def rollback(id: Id, as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Deliver the original log in place of the approved one."""
    _act(site, as_json, lambda reviews: reviews.rollback(id, operator()))


@review.command()
def again(id: Id, as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Queue a log for a new run by the service."""
    _act(site, as_json, lambda reviews: reviews.run_again(id, operator()))


@review.command()
def dismiss(id: Id, note: Why = "", as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Set a log's failure aside. A file that could not be taken in then holds up no approval."""
    _act(site, as_json, lambda reviews: reviews.dismiss(id, operator(), note))


@review.command()
def file(
    id: Id,
    target: Annotated[Path, typer.Argument(metavar="FILE", help="Where to save it. Must be new.")],
    delivery: Annotated[
        int | None, typer.Option(metavar="ID", min=1, max=LARGEST, help="From `show`. Default: the original.")
    ] = None,
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Save a copy of the original log, or of a file that was delivered."""
    from traffic_opt.base.files import write_atomically
    from traffic_opt.base.outputs import guard_output
    from traffic_opt.cli.render.terminal import Screen, print_json

    name, content = _ask(site, as_json, lambda reviews: reviews.file(id, delivery))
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
        int | None, typer.Option(metavar="ID", min=1, max=LARGEST, help="Only events before this one.")
    ] = None,
    limit: Annotated[int, typer.Option(metavar="N", min=1, max=LARGEST, help="At most so many.")] = 200,
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Show who did what and when, newest first."""
    from traffic_opt.cli.render.review import show_events

    events = _ask(site, as_json, lambda reviews: reviews.audit(channel=channel, before=before, limit=limit))
    show_events(events, as_json)
