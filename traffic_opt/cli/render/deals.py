"""Postings, standings, lifts and weights on the screen."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from traffic_opt.cli.render.terminal import Screen, print_json

if TYPE_CHECKING:
    from traffic_opt.model import Deal
    from traffic_opt.ratings.out_of_line import HeldBack
    from traffic_opt.stewardship.lift import Gain, Lift
    from traffic_opt.stewardship.posting import Posting
    from traffic_opt.stewardship.standing import Standing

UNKNOWN = "?"


def thousands(impressions: float | None) -> str:
    return UNKNOWN if impressions is None else f"{impressions / 1000:,.0f}"


def _dollars(dollars: float | None) -> str:
    return UNKNOWN if dollars is None else f"{'-' if round(dollars) < 0 else ''}${abs(dollars):,.0f}"


def show_postings(
    posted: Sequence["Posting"], restated: int, as_json: bool, held_back: Sequence["HeldBack"]
) -> None:
    warnings = [f"{one.message}. {one.remedy}" for one in held_back]
    if as_json:
        days = [day.model_dump(mode="json") for day in posted]
        print_json({"days": days, "restated_spots": restated, "warnings": warnings})
        return
    screen = Screen()
    for warning in warnings:
        screen.line(f"Warning: {warning}", "bold yellow")
    rows = [
        (
            day.channel,
            str(day.date),
            *map(str, (day.aired, day.missed, day.pending, len(day.without_deal))),
            "Replaces earlier airings" if day.replaced else "",
        )
        for day in posted
    ]
    header = ("Channel", "Date", "Aired", "Missed", "No rating yet", "No deal", "")
    screen.table("Spots posted", header, rows, right=range(2, 6))
    if lost := [spot for day in posted for spot in day.without_deal]:
        screen.line(
            f"Spots with no deal count for none, such as {lost[0]}. "
            "Record the day's log or add them to the order files, then post again."
        )
    if outside := sum(day.outside_flight for day in posted):
        screen.line(
            f"Spots that aired outside their deal's flight, and deliver nothing: {outside}. "
            "If they should count, correct its `first_date` or `last_date`, then post again."
        )
    for day in posted:
        if day.missed_in_day not in (None, day.missed):
            screen.line(f"With its other files, {day.channel} on {day.date} has {day.missed_in_day} missed.")
    if any(day.only_corrects for day in posted):
        screen.line(
            "A file is too short to be the full list of its hours, so the airings that it lacks were kept. "
            "If they did not air, post the whole day with --replace."
        )
    if repeated := sum(day.repeated for day in posted):
        screen.line(f"Records that a file repeats, and that count once: {repeated}.")
    if waiting := sum(day.waiting for day in posted):
        screen.line(
            f"Recorded spots that no file has covered yet, and that stay pending: {waiting}. "
            "If these files are the whole of their days, post them with --replace."
        )
    if restated or not posted:
        screen.line(f"Spots posted earlier that have new or restated ratings: {restated}.")


def show_standings(standings: Sequence["Standing"], as_json: bool, *, narrowed: bool = False) -> None:
    liability = sum(one.liability or 0 for one in standings)
    wasted = sum(one.wasted or 0 for one in standings)
    expected = sum(one.expected_make_goods or 0 for one in standings)
    if as_json:
        deals = [one.model_dump(mode="json") for one in standings]
        print_json(
            {"deals": deals, "liability": liability, "wasted": wasted, "expected_make_goods": expected}
        )
        return
    screen = Screen()
    if not standings:
        nothing = "No guaranteed deal is on record yet. `traffic-opt post` adds an as-run log."
        screen.line("No such deal was found." if narrowed else nothing)
        return
    rows = [
        (
            one.deal.id,
            ", ".join(one.advertisers),
            one.deal.demo,
            *map(thousands, (one.deal.guarantee, one.delivered, one.pending)),
            UNKNOWN if one.pace is None else f"{one.pace:.0%}",
            thousands(one.projected),
            *map(_dollars, (one.liability, one.wasted)),
            one.guarantee_state or "",
        )
        for one in standings
    ]
    figures = ("Guarantee", "Delivered", "Pending", "Pace", "Projected", "Liability", "Wasted")
    header = ("Deal", "Advertiser", "Demo", *figures, "State")
    screen.table("Deals, in thousands of impressions", header, rows, right=range(3, 10))
    made_good = [
        (one.deal.id, str(one.make_goods_approved), str(one.make_goods_aired), f"{one.remainder:,.0f}")
        for one in standings
        if one.make_goods_approved or one.remainder
    ]
    counts = ("Deal", "Approved", "Aired", "Impressions left once settled")
    screen.table("Make-good units", counts, made_good, right=range(1, 4))
    screen.heading(
        f"As the logs stand: {_dollars(liability)} of make-goods, {_dollars(wasted)} of over-delivery."
    )
    screen.line(f"Allowing for the forecast's error, {_dollars(expected)} of make-goods are expected.")
    if unknown := sum(one.liability is None for one in standings):
        screen.line(f"That leaves out {unknown} with no guarantee, no end or no audience yet.")


def _saved(dollars: Sequence[float | None], otherwise: str) -> str:
    known = [one for one in dollars if one is not None]
    return _dollars(sum(known)) if known else otherwise


def _gain_cell(gains: Sequence["Gain | None"], otherwise: str) -> str:
    known = [gain for gain in gains if gain]
    before, dollars = sum(gain.before for gain in known), sum(gain.dollars for gain in known)
    return f"{dollars / before:+.2%}" if before else otherwise


def _lift_row(channel: str, date: str, days: Sequence["Lift"]) -> tuple[str, ...]:
    return (
        channel,
        date,
        _saved([day.forecast_saved for day in days], UNKNOWN),
        _saved([day.realised_saved for day in days], "pending"),
        _gain_cell([day.forecast for day in days], UNKNOWN),
        _gain_cell([day.realised for day in days], "pending"),
        f"{sum(day.pending_spots for day in days)} of {sum(day.spots for day in days)}",
    )


def show_lifts(lifts: Sequence["Lift"], as_json: bool, channel: str | None = None) -> None:
    if as_json:
        print_json({"days": [day.model_dump(mode="json") for day in lifts]})
    elif not lifts:
        of_channel = "" if channel is None else f" of channel {channel!r}"
        Screen().line(f"No day{of_channel} is recorded yet. `traffic-opt record LOG RESULT` adds one.")
    else:
        rows = [_lift_row(day.channel, str(day.date), [day]) for day in lifts]
        if len(rated := [day for day in lifts if day.realised]) > 1:
            rows.append(_lift_row("All", f"{len(rated)} rated days", rated))
        header = (
            "Channel",
            "Date",
            "Forecast saving",
            "Realized saving",
            "Forecast lift",
            "Realized lift",
            "Spots with no rating",
        )
        Screen().table("Savings against each log as it was first exported", header, rows, right=range(2, 7))


def show_weights(deals: Sequence["Deal"], as_json: bool) -> None:
    deals = sorted(deals, key=lambda deal: -deal.weight)
    if as_json:
        found = [
            {
                "deal": one.id,
                "weight": one.weight,
                "by_staff": one.weight_by_staff,
                "reason": one.weight_reason,
            }
            for one in deals
        ]
        print_json({"weights": found})
    elif not deals:
        Screen().line(
            "No deal with a guarantee has spots to come. `traffic-opt weights LOG...` adds the coming logs."
        )
    else:
        rows = [(deal.id, f"{deal.weight:.2f}", deal.weight_reason) for deal in deals]
        Screen().table("Deal weights", ("Deal", "Weight", "Why"), rows, right=[1])
