"""What a log's findings say of the order lines' spots."""

from collections import Counter
from collections.abc import Iterator, Sequence

from traffic_opt.base.clock import format_clock
from traffic_opt.base.text import count
from traffic_opt.model import Finding, Log, name_key
from traffic_opt.model.order_lines import KeptLine
from traffic_opt.stewardship.airtime import ChannelDay
from traffic_opt.stewardship.owed.calendar import Calendar
from traffic_opt.stewardship.owed.recognition import Owed, Recognition

RULE = "order_lines"


def _assumed(message: str) -> Finding:
    return Finding(kind="assumption", rule=RULE, message=message)


def _warning(message: str, remedy: str) -> Finding:
    return Finding(kind="warning", rule=RULE, message=message, remedy=remedy)


def _whose(kept: KeptLine) -> str:
    return kept.line.deal or kept.line.spot.advertiser or kept.line.spot.title


def of_offers(offered: Sequence[Owed], log: Log) -> Iterator[Finding]:
    lines = (one.kept for one in offered if not one.kept.line.loss)
    for (deal, source), spots in Counter((_whose(kept), kept.line.source) for kept in lines).items():
        yield _assumed(f"The bin has {count(spots, 'spot')} of {deal}, from {source}, due on this day.")
    for kept, spot in offered:
        if loss := kept.line.loss:
            what = "was bumped" if loss.cause == "bumped" else "did not air"
            yield _assumed(
                f"Spot {spot.id} of {_whose(kept)} is offered in place of "
                f"{kept.line.spot.reference or kept.line.spot.id}, which {what} on {loss.date} at "
                f"{format_clock(loss.clock)[:-3]}. If the traffic system has rebooked it, mark it so."
            )
    rotated = {spot for order in log.copy_orders for slot in order.slots for spot in slot}
    blank = [
        one for one in offered if not (log.spot_by_id[one.spot.id].own_copy.mark or one.spot.id in rotated)
    ]
    if blank and any(spot.own_copy.mark for spot in log.spots):
        for deal in sorted({_whose(one.kept) for one in blank}):
            yield _warning(
                f"The new spots of {deal} have no copy, and playout cannot air them without it.",
                "List the deal's commercials in the `copy` table, or assign them in the traffic system.",
            )


def of_homeless(homeless: Sequence[Owed]) -> Iterator[Finding]:
    terms = Counter((_whose(one.kept), one.kept.line.spot.ordered_for) for one in homeless)
    for (deal, ordered), spots in terms.items():
        yield _assumed(
            f"{deal} has {count(spots, 'spot')} due on this day, but no break is {ordered or 'open to it'}. "
            "The next legal day is offered what this one cannot take."
        )


def of_surplus(found: Recognition, log: Log) -> Iterator[Finding]:
    extra, lines = Counter[int](), {}
    for sighting in found.surplus():
        owed = found.twin_of(sighting)
        if owed and (placement := owed.spot.placement):
            yield _warning(
                f"{log.describe(sighting.spot.id)} is spot {owed.spot.id}, "
                f"which the log of {placement.date} has too.",
                "Take one of the two out in the traffic system.",
            )
        elif kept := found.nearest_line(sighting):
            extra[kept.id], lines[kept.id] = extra[kept.id] + 1, kept
    for kept in lines.values():
        elsewhere = sum(spots for day, spots in kept.extra.items() if day != found.day)
        yield _warning(
            too_many(kept, extra[kept.id] + elsewhere),
            "If that is a mistake, take the extra out in the traffic system.",
        )


def too_many(kept: KeptLine, spots: int) -> str:
    return (
        f"The logs have {count(spots, 'spot')} of {_whose(kept)} more than it is owed on line {kept.id}, "
        f"for {kept.line.first_date} to {kept.line.last_date}."
    )


def of_other_shows(found: Recognition, log: Log, calendar: Calendar) -> Iterator[Finding]:
    for sighting, owed in found.in_another_show():
        shows = owed.kept.line.spot.programs
        if calendar.knows(found.day[0], frozenset(map(name_key, shows))):
            yield _warning(
                f"{log.describe(sighting.spot.id)} is in {sighting.program}, where no unit is left, "
                f"so it counts as one of those sold in {' or '.join(shows)}.",
                "Move it in the traffic system, unless the client has agreed.",
            )


def of_doubtful_channels(lines: Sequence[KeptLine], calendar: Calendar, day: ChannelDay) -> Iterator[Finding]:
    waiting = (
        kept
        for kept in lines
        if kept.line.first_date <= day[1] <= kept.line.last_date and kept.count("unplaced")
    )
    doubtful = {(_whose(kept), *calendar.channels_for(kept.line)) for kept in waiting}
    for deal, *channels in sorted(one for one in doubtful if len(one) > 2 and day[0] in one[1:]):
        yield _warning(
            f"Some spots of {deal} are offered to no log, "
            f"since they could be for {' or '.join(channels).upper()}.",
            "Make its plan again with a channel, and book that version.",
        )
