"""`traffic-opt pre-emptions`: the spots that lost their day."""

from typing import Annotated

import typer

from traffic_opt.cli.deals import Export, export_list
from traffic_opt.cli.options import AsJson, SiteFolder, account_name

Spots = list[str] | None


def register(app: typer.Typer) -> None:
    app.command("pre-emptions")(pre_emptions)


def pre_emptions(
    everything: Annotated[
        bool, typer.Option("--all", help="Also list those that have aired, or are credited or rebooked.")
    ] = False,
    deal: Annotated[str, typer.Option(metavar="NAME", help="List only this deal's spots.")] = "",
    credit: Annotated[
        Spots, typer.Option(metavar="SPOT", help="Mark this spot as credited, so that it is offered no more.")
    ] = None,
    rebooked: Annotated[
        Spots, typer.Option(metavar="SPOT", help="Mark this spot as placed again by the traffic system.")
    ] = None,
    reopen: Annotated[
        Spots, typer.Option(metavar="SPOT", help="Take the credited or rebooked mark off this spot.")
    ] = None,
    note: Annotated[
        str, typer.Option(metavar="TEXT", help="Give the reason for a mark, which goes in the audit trail.")
    ] = "",
    export: Export = None,
    as_json: AsJson = False,
    site: SiteFolder = None,
) -> None:
    """Follow each spot that was bumped or did not air, until it airs or is credited."""
    from traffic_opt import store
    from traffic_opt.cli.render.pre_emptions import show_pre_emptions
    from traffic_opt.settings.site import load_site
    from traffic_opt.stewardship import follow_up
    from traffic_opt.stewardship.queries import known_deal

    if note and not (credit or rebooked):
        raise typer.BadParameter("--note needs --credit or --rebooked.")
    settings = load_site(site)
    marked = {spot.strip().upper() for spot in (*(credit or ()), *(rebooked or ()), *(reopen or ()))}
    if marked:
        with store.changing(settings) as writer:
            for spot in reopen or ():
                follow_up.reopen(writer, spot, account_name())
            for spot in credit or ():
                follow_up.settle(writer, spot, "credited", account_name(), note)
            for spot in rebooked or ():
                follow_up.settle(writer, spot, "rebooked", account_name(), note)
    with store.reading(settings) as session:
        deal = deal and known_deal(session, deal).id
        found = follow_up.pre_emptions(session, everything=everything or bool(marked), deal=deal)
    found = [one for one in found if one.spot in marked] if marked else found
    export_list(settings, export, follow_up.HEADER, follow_up.rows_of(found))
    show_pre_emptions(found, as_json)
