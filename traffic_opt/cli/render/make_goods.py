"""Offers of make-goods on the screen."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from traffic_opt.base.text import count, dollars
from traffic_opt.cli.render.deals import thousands
from traffic_opt.cli.render.terminal import Screen, print_json
from traffic_opt.stewardship.make_goods.rounds import MakeGoods, NumberedOffer

LIKELY = 0.8
_HEADER = ("Offer", "Deal", "Show or daypart", "Week of", "Length", "Units", "Thousands", "Clears")


def _row(offer: NumberedOffer, with_channel: bool) -> tuple[str, ...]:
    place = f"{offer.channel}: " * with_channel + offer.place + " (promo time)" * bool(offer.promo_seconds)
    figures = f":{offer.seconds:g}", str(offer.units), thousands(offer.impressions)
    return str(offer.id), offer.deal, place, str(offer.week), *figures, dollars(offer.liability_cleared)


def _table(screen: Screen, title: str, offers: Sequence[NumberedOffer]) -> None:
    several, is_open = len({one.channel for one in offers}) > 1, any(one.state == "open" for one in offers)
    rows = [
        (*_row(one, several), dollars(one.saleable_value) if is_open else one.spots_in_words)
        for one in offers
    ]
    screen.table(title, (*_HEADER, "Saleable value" if is_open else "Spots"), rows, range(4, 8 + is_open))


def show_make_goods(found: MakeGoods, as_json: bool) -> None:
    if as_json:
        print_json(found.model_dump(mode="json"))
        return
    screen = Screen()
    _table(
        screen, "Approved, and not all aired", [one for one in found.approved if set(one.spots) != {"aired"}]
    )
    _table(screen, "Offers", found.offers)
    rows = [(one.deal, dollars(one.liability), one.reason) for one in found.not_offered]
    screen.table("Short, with nothing to offer", ("Deal", "Liability", "Why"), rows, [1])
    if not found.offers:
        screen.heading("There is nothing to offer." if rows else "No deal is short, or heading short.")
    else:
        screen.heading(
            f"{count(sum(one.units for one in found.offers), 'unit')} would clear "
            f"{dollars(found.liability_cleared)} of {dollars(found.liability)}, "
            f"in time that sells for {dollars(found.saleable_value)}."
        )
    if unsure := {one.deal for one in found.offers if found.chance_short_by_deal.get(one.deal, 1) < LIKELY}:
        screen.line(f"Deals with offers that are under {LIKELY:.0%} likely to end short: {len(unsure)}.")
    for note in found.notes:
        screen.line(note)
    if found.offers:
        screen.line(f"`traffic-opt make-goods --approve {found.offers[0].id}` approves an offer.")


def show_decided(offers: Sequence[NumberedOffer], as_json: bool, workbook: Path | None) -> None:
    state = offers[0].state
    if as_json:
        print_json({state: [one.model_dump(mode="json") for one in offers]})
        return
    screen = Screen()
    _table(screen, state.capitalize(), offers)
    if workbook:
        screen.heading(f"The agency's workbook is {workbook}.")
    elif state == "approved":
        command = f"traffic-opt make-goods --deal {shlex.quote(offers[0].deal)} --workbook FILE.xlsx"
        screen.heading(f"`{command}` writes the agency's workbook.", "")
