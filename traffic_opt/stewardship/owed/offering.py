"""Puts the spots that are due on a day into its log's bin. It opens no database, so a worker can do it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from traffic_opt.base.text import count
from traffic_opt.model import BIN, Deal, Finding, Log, Spot, name_key
from traffic_opt.model.order_lines import KeptLine, LineSpot
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.airtime import ChannelDay, channel_day
from traffic_opt.stewardship.owed import notices
from traffic_opt.stewardship.owed.calendar import Calendar
from traffic_opt.stewardship.owed.due_dates import with_due_dates
from traffic_opt.stewardship.owed.recognition import Owed, Recognition
from traffic_opt.stewardship.owed.sightings import own_id, sightings_in
from traffic_opt.stewardship.owed.terms import as_offered, under_orders, with_the_deals_copy


@dataclass(frozen=True)
class Ledger:
    """The order lines that bear on one date."""

    lines: Sequence[KeptLine] = ()
    calendar: Calendar = field(default_factory=Calendar)
    deals: Mapping[str, Deal] = field(default_factory=dict)
    """The lines' own, by `name_key`, for a log whose order files no longer have them."""


def _as_seen_from(kept: KeptLine, day: ChannelDay) -> KeptLine:
    """A day that is run again gets another chance at the spots that it lost."""

    def again(spot: LineSpot) -> LineSpot:
        others = (one for one in spot.placements if one.stands or (one.channel, one.date) != day)
        return replace(spot, placements=tuple(others))

    extra = {other: spots for other, spots in kept.extra.items() if other != day}
    return replace(kept, spots=tuple(map(again, kept.spots)), extra=extra)


def _is_offered(kept: KeptLine, site: Site, channel: str) -> bool:
    if kept.cancelled:
        return False
    if kept.line.origin != "pre-emption":
        return site.order_lines.place_spots
    if site.order_lines.offer_pre_emptions is not None:
        return site.order_lines.offer_pre_emptions
    # Only a person can know that the traffic system has not rebooked the spot under a new number.
    watched = [one for name, one in site.channels.items() if name_key(one.name_in_log or name) == channel]
    return not any(one.auto_approve for one in watched or site.channels.values())


def _due(lines: Sequence[KeptLine], day: ChannelDay, calendar: Calendar) -> Iterator[Owed]:
    """With those that an earlier result put into this day, and that its new export lacks."""
    for kept in lines:
        on_this_channel = calendar.channels_for(kept.line) == [day[0]]
        for owed in (Owed(kept, spot) for spot in kept.spots):
            was = owed.placement_on(day)
            if (was and was.stands and not kept.extra) or (on_this_channel and owed.spot.due == day[1]):
                yield owed


def _recognized(spot: Spot, owed: Owed, log: Log) -> Spot:
    """It gets back the terms that its format could not carry."""
    own, brk = owed.kept.as_spot(owed.spot), log.break_by_id.get(log.place_of[spot.id])
    blanks = {name: getattr(spot, name) or getattr(own, name) for name in ("deal", "advertiser", "category")}
    in_its_show = brk is not None and name_key(brk.program) in map(name_key, own.programs)
    # Where the traffic system placed a plan's spot, the site's rules for silent orders decide.
    is_ours = own.origin != "plan" or own_id(spot)
    programs = spot.programs or (own.programs if in_its_show and is_ours else ())
    spot = spot.replace(origin=own.origin, programs=programs, **blanks)
    return (
        under_orders(spot, own.replace(programs=programs)).replace(locked=spot.locked)
        if own.origin == "make-good"
        else spot
    )


def _with_their_deals(log: Log, deals: Mapping[str, Deal]) -> Log:
    ids = {name_key(deal.id): deal.id for deal in log.deals}
    wanted = {name_key(spot.deal or "") for spot in log.spots if spot.origin}
    added = [deals[key] for key in sorted(wanted - ids.keys()) if key in deals]
    ids |= {name_key(deal.id): deal.id for deal in added}
    spots = [
        spot.replace(deal=ids.get(name_key(spot.deal), spot.deal)) if spot.origin and spot.deal else spot
        for spot in log.spots
    ]
    return log.replace(spots=spots, deals=[*log.deals, *added])


def _without(log: Log, spots: set[str]) -> Log:
    """Rows of the bin table that are our own spots, due on other days."""
    if not spots:
        return log
    message = (
        f"The bin table lists {count(len(spots), 'spot')} of the site's order lines that this log may not "
        "take. Each is offered on its own day."
    )
    findings = [one for one in log.findings if not (one.items and spots.issuperset(one.items))]
    orders = [
        one.replace(slots=[slot for slot in one.slots if spots.isdisjoint(slot)]) for one in log.copy_orders
    ]
    return log.replace(
        spots=[spot for spot in log.spots if spot.id not in spots],
        copy_orders=orders,
        findings=[*findings, Finding(kind="assumption", rule=notices.RULE, message=message)],
    )


def with_owed_spots(bare: Log, ledger: Ledger, site: Site, add_orders: Callable[[Log], Log]) -> Log:
    """The log with its orders. They are read again if spots are added, so that they apply to those too."""
    log, day = add_orders(bare), channel_day(bare)
    if not ledger.lines:
        return log
    calendar = ledger.calendar.with_log(log)
    lines = with_due_dates((_as_seen_from(kept, day) for kept in ledger.lines), calendar)
    found = Recognition(lines, sightings_in(log), day)
    offering = [] if calendar.has_aired(*day) else [kept for kept in lines if _is_offered(kept, site, day[0])]
    seen = {owed.spot.id for owed in found.matches.values()}
    due = [owed for owed in _due(offering, day, calendar) if owed.spot.id not in seen]
    spots = {
        owed.spot.id: as_offered(owed.kept.as_spot(owed.spot), owed.kept.line, log, site, calendar)
        for owed in due
    }
    homeless = [owed for owed in due if not log.breaks_open_to(spots[owed.spot.id])]
    offered = [owed for owed in due if owed not in homeless and log.place_of.get(owed.spot.id, BIN) == BIN]
    own = {owed.spot.id: spots[owed.spot.id] for owed in offered}
    if own:
        log = add_orders(
            bare.replace(spots=[*(one for one in bare.spots if one.id not in own), *own.values()])
        )
    known = {(kept.id, spot.number) for kept in lines for spot in kept.spots}
    listed = {one.id for one in log.spots if log.place_of[one.id] == BIN and own_id(one) in known}
    log = _without(log, listed - own.keys())

    def settled(spot: Spot) -> Spot:
        if spot.id in own:
            return with_the_deals_copy(under_orders(spot, own[spot.id]), log)
        return _recognized(spot, found.matches[spot.id], log) if spot.id in found.matches else spot

    log = _with_their_deals(log.replace(spots=list(map(settled, log.spots))), ledger.deals)
    findings = [
        *notices.of_offers(offered, log),
        *notices.of_homeless(homeless),
        *notices.of_surplus(found, log),
        *notices.of_other_shows(found, log, calendar),
        *notices.of_doubtful_channels(offering, calendar, day),
    ]
    return log.replace(findings=[*log.findings, *findings])
