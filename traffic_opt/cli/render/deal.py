"""One deal, and one day's discrepancies, on the screen."""

from traffic_opt.base.text import count, dollars
from traffic_opt.cli.render.deals import thousands
from traffic_opt.cli.render.flight_rules import show_flight_rules
from traffic_opt.cli.render.terminal import Screen, print_json
from traffic_opt.stewardship.deal_report import DealReport
from traffic_opt.stewardship.discrepancies import LABELS
from traffic_opt.stewardship.morning import Morning


def show_deal(report: DealReport, as_json: bool) -> None:
    if as_json:
        print_json(report.model_dump(mode="json"))
        return
    screen, one, deal = Screen(), report.standing, report.standing.deal
    screen.line(", ".join((deal.id, *one.advertisers)), "bold")
    terms = f"{deal.demo} at a CPM of {dollars(deal.cpm)}" if deal.guaranteed else "Not guaranteed"
    terms += f", from {deal.first_date}" if deal.first_date else ""
    screen.line(terms + (f", until {deal.last_date}." if deal.last_date else "."))
    if deal.guarantee is not None:
        screen.line(
            f"It has delivered {one.delivered:,.0f} of {deal.guarantee:,.0f} impressions. {one.reason}"
        )
    if one.guarantee_state:
        units = f" Make-good units: {one.make_goods_approved} approved, {one.make_goods_aired} aired."
        screen.line(f"Its guarantee is {one.guarantee_state}.{units * bool(one.make_goods_approved)}")
    if pruned := sum(day.is_pruned for day in report.days):
        screen.line(f"The spots of {count(pruned, 'day')} have been pruned. Their impressions still count.")
    if report.override:
        screen.line(f"Its weight is {report.override.weight:g}. {report.weight_reason}", "yellow")
    rows = [
        (
            f"{day.date}{' (coming)' * day.is_coming}",
            *(str(spots or "") for spots in (day.spots, day.missed)),
            *map(thousands, (day.delivered, day.forecast, day.so_far, day.due)),
        )
        for day in report.days
    ]
    header = ("Date", "Spots", "Missed", "Delivered", "Forecast", "So far", "Even pace")
    screen.table("By day, in thousands of impressions", header, rows, right=range(1, 7))
    parts = [part for part in report.dayparts if part.spots]
    rows = [
        (str(day.date), *(str(part.by_date.get(day.date, "")) for part in parts))
        for day in report.days
        if day.spots
    ]
    if rows:
        rows.append(("All", *(str(part.spots) for part in parts)))
    screen.table("Spots by daypart", ("Date", *(part.name for part in parts)), rows, range(1, len(parts) + 1))
    show_flight_rules(screen, report.flight_rules)


def show_morning(morning: Morning, as_json: bool) -> None:
    if as_json:
        print_json(morning.model_dump(mode="json"))
        return
    screen = Screen()
    if morning.pruned:
        screen.line(f"This date has been pruned for {', '.join(morning.pruned)}. Its discrepancies are kept.")
    for day in morning.days:
        found = f"Discrepancies: {len(day.discrepancies)}."
        screen.heading(f"{day.channel} on {day.date}: {count(day.aired, 'spot')} aired. {found}")
        if day.logged is None:
            screen.line("No log is on record, so only what the as-run file itself reports is listed.")
        elif day.waiting:
            screen.line(f"No as-run file covers {count(day.waiting, 'spot')} yet.")
        rows = [
            (
                LABELS[one.kind],
                one.logged or "",
                one.aired or "",
                one.advertiser or one.spot,
                one.deal or "",
                "" if one.dollars is None else dollars(one.dollars),
                one.detail,
            )
            for one in day.discrepancies
        ]
        screen.table(
            "Discrepancies", ("What", "Logged", "Aired", "Advertiser", "Deal", "Worth", "Detail"), rows, [5]
        )
    if morning.not_posted or not morning.days:
        channels = f" for {', '.join(morning.not_posted)}" if morning.not_posted else ""
        screen.line(f"No as-run file of {morning.date} has been posted{channels}.", "yellow")
    if morning.earlier and not morning.days:
        screen.line(f"The last date that was posted is {morning.earlier}. `--date` shows it.")
