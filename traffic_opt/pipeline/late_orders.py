"""Spots that staff add to a log under review. The order files apply to them as to a spot of the bin."""

from collections.abc import Sequence
from dataclasses import dataclass

from traffic_opt.model import BIN, Log, Spot, name_key
from traffic_opt.model.source import Source
from traffic_opt.model.trades import LateOrder
from traffic_opt.optimizer.review.late_bookings import doubt_about
from traffic_opt.optimizer.review.naming import removal_named
from traffic_opt.optimizer.review.revision import NotDone, Revision
from traffic_opt.pipeline import steps
from traffic_opt.plugins.manager import Plugins
from traffic_opt.stewardship.booked import Bookings

_TYPED_TERMS = ("brand", "category", "house_number", "copy_code", "title", "rate")


@dataclass(frozen=True)
class Export:
    """All that it takes to read a log's orders again."""

    source: Source
    booked: Bookings


def _like_its_contract(spot: Spot, log: Log) -> Spot:
    """What staff left blank is taken from the log's other spots of the contract line, where those agree."""
    own = (name_key(spot.contract), name_key(spot.line))
    mates = [
        s for s in log.spots if own[0] and name_key(s.contract) == own[0] and own[1] in ("", name_key(s.line))
    ]
    shared: dict[str, object] = {}
    places = ("windows", "programs", "barred_programs", "not_in_or_next_to")
    for name in ("advertiser", "brand", "category", "deal", "line", *places):
        values = {getattr(mate, name) for mate in mates}
        shared |= {name: values.pop()} if len(values) == 1 and not getattr(spot, name) else {}
    deal = next((one.id for one in log.deals if name_key(one.id) == name_key(spot.deal or "")), spot.deal)
    return spot.replace(**{"deal": deal} | shared)


def _as_typed(ordered: Spot, typed: Spot) -> Spot:
    """What staff typed for this spot goes before the orders of its line. Their exclusions still hold."""
    own = {name: getattr(typed, name) for name in _TYPED_TERMS if getattr(typed, name)}
    barred = [window for window in ordered.windows if window.excluded]
    windows = [*typed.windows, *barred] if typed.windows else ordered.windows
    return ordered.replace(**own, windows=windows, late_order=True)


def with_late_orders(log: Log, spots: Sequence[Spot], export: Export, plugins: Plugins) -> Log:
    """The log has its own orders and audiences already, so only what concerns these spots is taken.

    A spot of its bin that has a late order's id is that order.
    """
    if not spots:
        return log
    ids, added = {spot.id for spot in spots}, [_like_its_contract(spot, log) for spot in spots]
    others = [spot for spot in log.spots if spot.id not in ids]
    bare = log.replace(spots=[*others, *added], findings=(), copy_orders=(), blackouts=())
    ordered = steps.with_orders(bare, export.source, plugins, Bookings(export.booked.deals))
    rotated = any(spot in ids for order in ordered.copy_orders for slot in order.slots for spot in slot)
    return log.replace(
        spots=[*others, *(_as_typed(ordered.spot_by_id[spot.id], spot) for spot in spots)],
        deals=[*log.deals, *(deal for deal in ordered.deals if deal.id not in log.deal_by_id)],
        separations=list(dict.fromkeys([*log.separations, *ordered.separations])),
        copy_orders=ordered.copy_orders if rotated else log.copy_orders,
        findings=[
            *log.findings,
            *(one.replace(items=sorted(own)) for one in ordered.findings if (own := ids & set(one.items))),
        ],
    )


def _check_client(typed: Spot, spot: Spot, log: Log) -> None:
    if typed.deal and name_key(typed.deal) != name_key(spot.deal or ""):
        raise NotDone(f"The orders do not put this spot on the deal {typed.deal!r:.80}. Leave it blank.")
    mates = [
        one for one in log.spots if name_key(one.contract) == name_key(spot.contract) and one is not spot
    ]
    clients = {name_key(one.advertiser): one.advertiser for one in mates if one.contract and one.advertiser}
    if typed.advertiser and clients and name_key(typed.advertiser) not in clients:
        raise NotDone(f"Contract {spot.contract} is {min(clients.values())}'s, not {typed.advertiser}'s.")


def add_late_order(revision: Revision, typed: Spot, export: Export, who: str) -> str:
    """The spot goes into the bin, and from there to a break if room can be made."""
    if any(
        name_key(typed.id) in (name_key(one.id), name_key(getattr(one, "reference", "")))
        for one in revision.log.item_by_id.values()
    ):
        raise NotDone(f"The log has a spot {typed.id!r:.80} already.")
    revision.amend(with_late_orders(revision.log, [typed], export, revision.plugins))
    spot, decisions = revision.log.spot_by_id[typed.id], revision.holds.decisions
    revision.holds = revision.holds.replace(max_moves=None)
    revision.decide(late_orders=[*decisions.late_orders, LateOrder(spot=typed, who=who)])
    if why := revision.hold().gate.frozen().get(spot.id):
        raise NotDone(f"The order was not added. {why}")
    _check_client(typed, spot, revision.log)
    if not spot.advertiser:
        raise NotDone("Give the order's advertiser, so that it can be kept apart from its other spots.")
    if not (spot.programs or any(not window.excluded for window in spot.windows)):
        raise NotDone("Say when the spot may air. Its contract gives no window or program.")
    rotated = any(spot.id in slot for order in revision.log.copy_orders for slot in order.slots)
    if not (spot.own_copy.mark or rotated) and any(other.own_copy.mark for other in revision.log.spots):
        raise NotDone("Give the spot's house number or copy code, or playout cannot find its copy.")
    had = revision.numbers
    revision.find_room([spot.id])
    layout = revision.hold().verdict.layout
    outcome = (
        "No break has room for it" if layout.place[spot.id] == BIN else f"It airs {layout.when(spot.id)}"
    )
    gone = removal_named(had - revision.numbers)
    return f"{spot.advertiser}, spot {spot.id}. {outcome}.{gone}"


def withdraw_late_order(revision: Revision, spot: str) -> str:
    log, decisions = revision.log, revision.holds.decisions
    if spot not in (order.spot.id for order in decisions.late_orders):
        raise NotDone(f"Spot {spot!r:.80} is not a late order of this log.")
    revision.trades = [trade for trade in revision.trades if spot not in trade.slots]
    revision.aside = [trade for trade in revision.aside if spot not in trade.slots]
    revision.decide(
        late_orders=[order for order in decisions.late_orders if order.spot.id != spot],
        locked={item: who for item, who in decisions.locked.items() if item != spot},
        refused={item: who for item, who in decisions.refused.items() if item != spot},
    )
    notes = [note for note in revision.seen.notes if doubt_about(spot) not in note]
    revision.seen = revision.seen.replace(notes=notes)
    orders = [one.replace(slots=[slot for slot in one.slots if spot not in slot]) for one in log.copy_orders]
    revision.amend(
        log.replace(
            spots=[one for one in log.spots if one.id != spot],
            copy_orders=orders,
            findings=[found for found in log.findings if spot not in found.items],
        )
    )
    return f"{log.spot_by_id[spot].advertiser}, spot {spot}."
