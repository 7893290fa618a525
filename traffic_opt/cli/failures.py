"""`traffic-opt failures`: what has failed in the service, straight from the site's database."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from traffic_opt.cli.options import AsJson
from traffic_opt.cli.users import HERE, ServedSite, open_site, operator

if TYPE_CHECKING:
    from traffic_opt.service.failures.listing import Failure
    from traffic_opt.service.review.failures import Failures

Id = Annotated[str, typer.Argument(metavar="ID", help="Give the failure's id from `failures list`.")]

failures = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, help="See, retry and dismiss what has failed in the service."
)


def register(app: typer.Typer) -> None:
    app.add_typer(failures, name="failures")


def _show(site: Path, as_json: bool, ask: Callable[["Failures"], list["Failure"]], done: str = "") -> None:
    from traffic_opt import store
    from traffic_opt.cli.render.terminal import Screen, print_json
    from traffic_opt.service.errors import Refused
    from traffic_opt.service.review.actions import Reviews
    from traffic_opt.service.review.failures import Failures

    try:
        with store.as_it_is(open_site(site)) as settings:
            found = ask(Failures(Reviews(settings)))
    except Refused as refusal:
        if as_json:
            print_json({"why": refusal.why, "detail": refusal.message})
        raise
    if as_json:
        print_json([one.model_dump(mode="json") for one in found])
        return
    screen = Screen()
    if done or not found:
        screen.line(done or "Nothing has failed.")
        return
    for one in found:
        about = ", ".join(str(part) for part in (one.channel, one.date or one.file_name) if part)
        screen.heading(f"{one.id}: {one.title}" + (f" ({about})" if about else ""))
        screen.line(f"  {one.message}", "yellow")
        screen.line(f"  What to do: {one.remedy}")
        screen.line(
            f"  Since {one.since:%Y-%m-%d %H:%M %Z}." + " It is being tried again." * one.retrying, "dim"
        )


@failures.command("list")
def list_failures(
    channel: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="List only this channel's failures and those of the whole site."),
    ] = None,
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """List the failures that are neither fixed nor dismissed, each with what to do."""
    _show(site, as_json, lambda found: found.open(channel))


@failures.command()
def retry(id: Id, as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Have the service try it again now."""
    _show(site, as_json, lambda found: found.retry(id, operator()), f"The service will try {id} again.")


@failures.command()
def dismiss(
    id: Id,
    note: Annotated[
        str, typer.Option(metavar="TEXT", help="Give a reason, which goes in the audit trail.")
    ] = "",
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Take a failure off the queue and the health check."""
    _show(site, as_json, lambda found: found.dismiss(id, operator(), note), f"{id} is dismissed.")
