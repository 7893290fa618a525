"""A deal's rules over a week or a flight, and its shares, on the screen."""

from collections.abc import Sequence
from itertools import groupby

from traffic_opt.base.text import count
from traffic_opt.cli.render.terminal import Screen
from traffic_opt.stewardship.flights.audit import FlightAudit, RuleCount
from traffic_opt.stewardship.flights.shares import Shares


def _period(one: RuleCount | Shares) -> str:
    return "Flight" if one.per == "flight" else f"Week of {one.first_date}"


def _show_shares(screen: Screen, title: str, periods: Sequence[Shares], field: str) -> None:
    parts = [getattr(period, field) for period in periods]
    shown = [at for at, part in enumerate(parts[-1]) if part.spots or field == "weekdays"]
    rows = [
        (_period(period), str(period.spots), *(f"{own[at].share:.0%}" for at in shown))
        for period, own in zip(periods, parts, strict=True)
    ]
    screen.table(
        title, ("Period", "Spots", *(parts[-1][at].name for at in shown)), rows, range(1, len(shown) + 2)
    )


def show_flight_rules(screen: Screen, audit: FlightAudit) -> None:
    if audit.shares:
        _show_shares(screen, "Share by daypart", audit.shares, "dayparts")
        _show_shares(screen, "Share by day of the week", audit.shares, "weekdays")
    if audit.fault:
        screen.line(f"Its rules over a week or a flight could not be counted: {audit.fault}", "yellow")
    for says, counts in groupby(audit.counts, lambda one: one.says):
        rows = [
            (
                ", ".join(filter(None, (_period(one), one.part))),
                one.counted,
                f"{one.aired:,g}",
                one.wanted,
                one.state
                + f", {count(one.days_not_on_record, 'day')} with no log"
                * (one.state == "open" and one.days_not_on_record > 0),
            )
            for one in counts
        ]
        screen.table(says, ("Period", "Count", "Aired", "Rule", "State"), rows, (1, 2))
