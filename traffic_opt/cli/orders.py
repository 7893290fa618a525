"""`traffic-opt orders`."""

from pathlib import Path
from typing import Annotated

import typer

from traffic_opt.cli.options import AsJson
from traffic_opt.cli.planning import LARGEST_NUMBER


def register(app: typer.Typer) -> None:
    app.command()(orders)


def orders(
    deal: Annotated[str | None, typer.Argument(metavar="[DEAL]", help="List only this deal's lines.")] = None,
    plan: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=LARGEST_NUMBER, help="List only this plan's lines.")
    ] = None,
    offer: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=LARGEST_NUMBER, help="List only this make-good offer's lines."),
    ] = None,
    as_json: AsJson = False,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Write the order files `deals`, `lines` and `bin` into this folder."
        ),
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Write a plugin's own format instead of the order files. This needs --out."
        ),
    ] = None,
    tip: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a TIP order to this JSON file.")
    ] = None,
    buyer: Annotated[
        str | None, typer.Option(metavar="NAME", help="Name the agency in the TIP order.")
    ] = None,
    seller: Annotated[
        str | None, typer.Option(metavar="NAME", help="Name the sender of the TIP order.")
    ] = None,
    outlet: Annotated[
        str | None, typer.Option(metavar="ID", help="Give the station's id for the TIP order.")
    ] = None,
    change: Annotated[
        bool, typer.Option("--change", help="Mark the TIP order as a change that replaces one sent earlier.")
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace files that exist.")] = False,
    site: Annotated[
        Path, typer.Option(metavar="DIR", help="Use the traffic-opt.toml in this folder.")
    ] = Path(),
) -> None:
    """List the order lines of plans and make-goods, or write them for the traffic system."""
    from traffic_opt import store
    from traffic_opt.base.errors import TrafficOptError
    from traffic_opt.cli.order_files import write_order_files
    from traffic_opt.cli.render.orders import show_orders
    from traffic_opt.cli.users import open_site
    from traffic_opt.planning.order_export import TABLES, sales_orders
    from traffic_opt.planning.order_listing import Selection, listed

    parties = {"buyer": buyer, "seller": seller, "outlet": outlet}
    if (change or any(parties.values())) and not (tip or format):
        raise typer.BadParameter("--buyer, --seller, --outlet and --change need --tip.")
    if format and not out:
        raise typer.BadParameter("--format needs --out.")
    settings, selection = open_site(site), Selection(deal, plan, offer)
    with store.reading(settings) as session:
        lines, to_write = selection.lines(session), []
        if out or tip:
            if session is None or not lines:
                raise TrafficOptError(f"{selection.why_empty} Nothing was written.")
            to_write = sales_orders(session, settings, lines, parties, is_change=change)
    files, warnings = write_order_files(to_write, settings, out, (format or TABLES).lower(), tip, force=force)
    show_orders(list(map(listed, lines)), selection, files, warnings, as_json)
