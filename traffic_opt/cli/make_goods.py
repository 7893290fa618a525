"""`traffic-opt make-goods`: no-charge units for the deals that are short."""

import datetime as dt
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from traffic_opt.cli.deals import Export, export_list
from traffic_opt.cli.options import AsJson, SiteFolder

if TYPE_CHECKING:
    from traffic_opt.settings.site import Site

ALL = "all"


def register(app: typer.Typer) -> None:
    app.command("make-goods")(make_goods)


def _numbers(given: list[str], option: str) -> list[int]:
    words = [word for text in given for word in text.replace(",", " ").split()]
    if not words or not all(re.fullmatch(r"[0-9]{1,12}", word) for word in words):
        raise typer.BadParameter("Give the numbers of offers, such as 3 or 3,4.", param_hint=option)
    return list(map(int, words))


def _guard(workbook: Path) -> None:
    from traffic_opt.base.outputs import guard_output

    refusal = "this file exists. Choose another name."
    guard_output(workbook, "--workbook", suffixes=[".xlsx"], replaceable=lambda _: False, refusal=refusal)


def _write_workbook(site: "Site", file: Path, deal: str) -> None:
    from traffic_opt import store
    from traffic_opt.base.files import write_atomically
    from traffic_opt.stewardship.make_goods.workbook import agency_workbook

    with store.reading(site) as session:
        write_atomically(file, agency_workbook(session, site, deal))


def make_goods(
    approve: Annotated[
        list[str] | None,
        typer.Option(
            metavar="N",
            help="Approve these offers, such as 3 or 3,4. Give `all` for every offer that was listed.",
        ),
    ] = None,
    withdraw: Annotated[
        list[str] | None, typer.Option(metavar="N", help="Take back approved offers that are in no log yet.")
    ] = None,
    deal: Annotated[str | None, typer.Option(metavar="NAME", help="Show only this deal's offers.")] = None,
    workbook: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write one deal's offers to a new .xlsx file for its agency."),
    ] = None,
    export: Export = None,
    today: Annotated[
        dt.datetime | None,
        typer.Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="Offer only the days after this date."),
    ] = None,
    as_json: AsJson = False,
    site: SiteFolder = None,
) -> None:
    """Offer no-charge units to the deals that are short or heading short, and approve them."""
    from traffic_opt import store
    from traffic_opt.cli.render.make_goods import show_decided, show_make_goods
    from traffic_opt.cli.users import operator
    from traffic_opt.plugins.manager import Plugins
    from traffic_opt.settings.site import load_site
    from traffic_opt.stewardship.make_goods import approval, rounds
    from traffic_opt.stewardship.make_goods.workbook import HEADER, offer_rows
    from traffic_opt.stewardship.queries import known_deal
    from traffic_opt.store.base import now
    from traffic_opt.store.location import has_database

    if approve and withdraw:
        raise typer.BadParameter("Give either --approve or --withdraw.")
    if today and not 1900 < today.year < 9000:
        raise typer.BadParameter("That is not a likely date.", param_hint="--today")
    if workbook:
        _guard(workbook)
    plugins = Plugins(settings := load_site(site))
    date = today.date() if today else rounds.today_at(settings, now())
    with store.reading(settings) as reader:
        name = None if deal is None else known_deal(reader, deal).id
    if not (approve or withdraw):
        found = rounds.make_goods(plugins, date, afresh=True).of_deal(name)
        if workbook:
            _write_workbook(
                settings, workbook, _only_deal(name, {o.deal for o in found.offers + found.approved})
            )
        export_list(settings, export, HEADER, offer_rows(found.offers))
        show_make_goods(found, as_json)
        return
    if export:
        raise typer.BadParameter(
            "--export writes the list, so it cannot be used with --approve or --withdraw."
        )
    if not has_database(settings):
        raise approval.OfferRefused(
            "not_found", "There is no offer yet. `traffic-opt make-goods` lists them."
        )
    with store.writing(settings) as session:
        if withdraw:
            decided = approval.withdraw(session, _numbers(withdraw, "--withdraw"), operator())
        else:
            numbers = (
                approval.open_offers(session, name)
                if approve == [ALL]
                else _numbers(approve or [], "--approve")
            )
            if not numbers:
                raise approval.OfferRefused(
                    "not_found", "No offer is open. `traffic-opt make-goods` lists them."
                )
            decided = approval.approve(session, plugins, numbers, operator(), date)
        # Raised here, so that the decision is not kept.
        if other := next((one for one in decided if name not in (None, one.deal)), None):
            raise typer.BadParameter(
                f"Offer {other.id} is for another deal, {other.deal}.", param_hint="--deal"
            )
        name = _only_deal(name, {one.deal for one in decided}) if workbook else name
    show_decided(decided, as_json, workbook)
    if workbook and name:
        _write_workbook(settings, workbook, name)


def _only_deal(named: str | None, deals: set[str]) -> str:
    if named is None and len(deals) != 1:
        raise typer.BadParameter("A workbook is for one agency, so name its --deal.", param_hint="--workbook")
    return named or deals.pop()
