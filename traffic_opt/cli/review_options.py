"""What the `review` commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from traffic_opt.cli.users import open_site

if TYPE_CHECKING:
    from traffic_opt.service.review.actions import Reviews
    from traffic_opt.service.review.views import Entry

T = TypeVar("T")
LARGEST = 2**31 - 1  # of the database's integers
Id = Annotated[
    int, typer.Argument(metavar="ID", min=1, max=LARGEST, help="Give the log's number from `review queue`.")
]
Version = Annotated[
    int,
    typer.Option(
        "--version",
        metavar="N",
        min=0,
        max=LARGEST,
        help="Give the version of the proposal that you looked at.",
    ),
]
Why = Annotated[str, typer.Option(metavar="TEXT", help="Give a reason, which goes in the audit trail.")]
OneChannel = Annotated[str | None, typer.Option("--channel", metavar="NAME", help="Show only this channel.")]


def ask(site: Path, as_json: bool, question: Callable[["Reviews"], T]) -> T:
    from traffic_opt import store
    from traffic_opt.cli.render.terminal import print_json
    from traffic_opt.service.errors import Refused
    from traffic_opt.service.review.actions import Reviews

    try:
        with store.as_it_is(open_site(site)) as settings:
            return question(Reviews(settings))
    except Refused as refusal:
        if as_json:
            print_json({"why": refusal.why, "detail": refusal.message})
        raise


def act(site: Path, as_json: bool, action: Callable[["Reviews"], "Entry"]) -> None:
    from traffic_opt.cli.render.review import show_entry

    def with_what_it_did(reviews: "Reviews") -> tuple["Entry", str]:
        entry = action(reviews)
        return entry, reviews.latest_step(entry.id)

    entry, said = ask(site, as_json, with_what_it_did)
    show_entry(entry, as_json, said)
