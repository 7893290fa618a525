"""The `review` commands that decide on trades."""

from typing import Annotated

import typer

from traffic_opt.cli.options import AsJson
from traffic_opt.cli.review_options import LARGEST, Id, Version, act
from traffic_opt.cli.users import HERE, ServedSite, operator

Number = Annotated[
    int,
    typer.Argument(metavar="TRADE", min=1, max=LARGEST, help="Give the trade's number from `review show`."),
]


def accept(id: Id, trade: Number, version: Version, as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Mark a trade as read. The version stays the same."""
    act(site, as_json, lambda reviews: reviews.accept(id, version, trade, operator()))


def refuse(
    id: Id,
    version: Version,
    spots: Annotated[
        list[str] | None, typer.Argument(metavar="[SPOT]...", help="Give the ids of the spots.")
    ] = None,
    advertiser: Annotated[
        str | None, typer.Option(metavar="NAME", help="Refuse every move of this advertiser.")
    ] = None,
    trade: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=LARGEST, help="Refuse the trade that has this number."),
    ] = None,
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Take out a trade, or those that change some spots, with the trades that need it."""
    if (trade is None) == (not spots and advertiser is None):
        raise typer.BadParameter("Give --trade alone, or name a spot, or give --advertiser.")
    if trade is not None:
        act(site, as_json, lambda reviews: reviews.refuse_trade(id, version, trade, operator()))
    else:
        act(
            site,
            as_json,
            lambda reviews: reviews.refuse(id, version, spots or (), operator(), advertiser=advertiser),
        )


def undo(id: Id, trade: Number, version: Version, as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Take back a trade's acceptance or its refusal, or a hand move or a repair."""
    act(site, as_json, lambda reviews: reviews.undo(id, version, trade, operator()))


def repair(id: Id, trade: Number, version: Version, as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Take a repair that is on offer for a violation that the log came with."""
    act(site, as_json, lambda reviews: reviews.repair(id, version, trade, operator()))


def fewer(
    id: Id,
    version: Version,
    moves: Annotated[
        int | None,
        typer.Argument(metavar="[MOVES]", min=0, max=LARGEST, help="Move at most this many spots."),
    ] = None,
    trades: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=LARGEST, help="Keep at most this many trades.")
    ] = None,
    no_limit: Annotated[bool, typer.Option("--no-limit", help="Lift an earlier limit.")] = False,
    as_json: AsJson = False,
    site: ServedSite = HERE,
) -> None:
    """Keep only the most valuable trades. `show` lists what fewer would save."""
    if no_limit + (moves is not None) + (trades is not None) != 1:
        raise typer.BadParameter("Give either a number of moves, or --trades, or --no-limit.")
    if trades is not None:
        act(site, as_json, lambda reviews: reviews.fewer_changes(id, version, trades, operator()))
    else:
        act(site, as_json, lambda reviews: reviews.fewer_moves(id, version, moves, operator()))


def more(id: Id, version: Version, as_json: AsJson = False, site: ServedSite = HERE) -> None:
    """Search for further trades, and leave those that are there as they are."""
    act(site, as_json, lambda reviews: reviews.find_more(id, version, operator()))


COMMANDS = accept, refuse, undo, repair, fewer, more
