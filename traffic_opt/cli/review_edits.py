"""The `review` commands that show the whole log and change it by hand."""

from typing import Annotated

import typer

from traffic_opt.cli.options import AsJson
from traffic_opt.cli.review_options import LARGEST, Id, Version, act, ask
from traffic_opt.cli.users import HERE, ServedSite, operator

Spot = Annotated[
    str,
    typer.Argument(
        metavar="SPOT",
        help="Name the spot by its id, or by a spot number or house number that no other spot has.",
    ),
]
Break = Annotated[
    str, typer.Argument(metavar="BREAK", help="Name the break by its id, or by its start, such as 20:15.")
]
Reason = Annotated[str, typer.Option(metavar="TEXT", help="Give the reason for overriding a rule or a lock.")]


def log(
    id: Id,
    find: Annotated[
        str,
        typer.Option(
            metavar="TEXT",
            help="Show only the breaks that hold this advertiser, contract, spot or copy code.",
        ),
    ] = "",
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Show every break of the proposed log."""
    from traffic_opt.cli.render.whole_log import show_log

    show_log(ask(site, as_json, lambda reviews: reviews.whole_log(id, find)), as_json)


def places(
    id: Id,
    spot: Spot,
    to: Annotated[str | None, typer.Option(metavar="BREAK", help="List every way into this break.")] = None,
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Show which breaks can take a spot, the rules in the way of the others, and the dollars."""
    from traffic_opt.cli.render.whole_log import show_places

    show_places(ask(site, as_json, lambda reviews: reviews.places(id, spot, to)), as_json, one_break=bool(to))


def move(
    id: Id,
    spot: Spot,
    to: Break,
    version: Version,
    exchange: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID",
            help="Take this item out of the break to make room. By default the best exchange is chosen.",
        ),
    ] = None,
    along: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Move this item along with the spot.")
    ] = None,
    position: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=1,
            max=LARGEST,
            help="Put the spot in this position among the break's paid spots.",
        ),
    ] = None,
    reason: Reason = "",
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Move a spot, or place it from the bin, and lock it there."""
    leaving = exchange or ([] if along else None)
    act(
        site,
        as_json,
        lambda reviews: reviews.move(
            id,
            version,
            spot,
            to,
            operator(),
            exchange=leaving,
            along=along or (),
            position=position,
            reason=reason,
        ),
    )


def lock(id: Id, spot: Spot, version: Version, as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Keep a spot in the break that the proposal gives it."""
    act(site, as_json, lambda reviews: reviews.lock(id, version, spot, operator()))


def unlock(
    id: Id,
    spot: Spot,
    version: Version,
    reason: Reason = "",
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Free a spot that is locked or was refused."""
    act(site, as_json, lambda reviews: reviews.unlock(id, version, spot, operator(), reason))


def add_order(
    id: Id,
    version: Version,
    seconds: Annotated[float, typer.Option(metavar="N", help="Give the spot's length in seconds.")],
    contract: Annotated[str, typer.Option(metavar="TEXT", help="Give the contract's number.")] = "",
    line: Annotated[str, typer.Option(metavar="TEXT", help="Give the contract line's number.")] = "",
    deal: Annotated[
        str, typer.Option(metavar="TEXT", help="Name the deal that the spot counts toward.")
    ] = "",
    advertiser: Annotated[str, typer.Option(metavar="TEXT", help="Name the advertiser.")] = "",
    brand: Annotated[str, typer.Option(metavar="TEXT", help="Name the brand.")] = "",
    category: Annotated[str, typer.Option(metavar="TEXT", help="Name the product category.")] = "",
    house_number: Annotated[str, typer.Option(metavar="TEXT", help="Give the copy's house number.")] = "",
    copy_code: Annotated[str, typer.Option(metavar="TEXT", help="Give the copy's ISCI or Ad-ID code.")] = "",
    title: Annotated[str, typer.Option(metavar="TEXT", help="Give the spot's title.")] = "",
    spot: Annotated[
        str, typer.Option(metavar="TEXT", help="Give the traffic system's number for the spot.")
    ] = "",
    window: Annotated[
        str,
        typer.Option(
            metavar="TEXT", help="Keep the spot in this daypart, or within times such as 20:00-23:00."
        ),
    ] = "",
    rate: Annotated[float, typer.Option(metavar="DOLLARS", help="Give the spot's price.")] = 0,
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Add a late order, and make room for it. Details that you leave out come from its contract."""
    from pydantic import ValidationError

    from traffic_opt.base.validation import sentence
    from traffic_opt.service.review.late_order import TypedOrder

    given = locals()
    try:
        order = TypedOrder(**{name: given[name] for name in TypedOrder.model_fields})
    except ValidationError as error:
        first = error.errors()[0]
        raise typer.BadParameter(sentence(first), param_hint=f"--{first['loc'][0]}") from None
    act(site, as_json, lambda reviews: reviews.add_order(id, version, order, operator()))


def withdraw_order(
    id: Id, spot: Spot, version: Version, as_json: AsJson = False, site: ServedSite = HERE
) -> None:
    """Take a late order out again."""
    act(site, as_json, lambda reviews: reviews.withdraw_order(id, version, spot, operator()))


def lose_breaks(
    id: Id,
    breaks: Annotated[
        list[str], typer.Argument(metavar="BREAK...", help="Name each break by its id or by its start.")
    ],
    version: Version,
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Mark breaks as lost to an overrun, and find their spots room in the rest of the day."""
    act(site, as_json, lambda reviews: reviews.lose_breaks(id, version, breaks, operator()))


def restore_break(
    id: Id, at: Break, version: Version, as_json: AsJson = False, site: ServedSite = HERE
) -> None:
    """Give a break that was marked as lost its spots back."""
    act(site, as_json, lambda reviews: reviews.restore_break(id, version, at, operator()))


COMMANDS = log, places, move, lock, unlock, add_order, withdraw_order, lose_breaks, restore_break
