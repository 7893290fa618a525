"""An offer's spot and terms, and why a deal gets none."""

import datetime as dt
from collections.abc import Collection, Iterator

from traffic_opt.base.clock import DAY, SECOND
from traffic_opt.model import Spot, Window, name_key
from traffic_opt.settings.site import Site
from traffic_opt.stewardship.make_goods.break_sets import BreakSets
from traffic_opt.stewardship.make_goods.choices import Option
from traffic_opt.stewardship.make_goods.needs import Need
from traffic_opt.stewardship.open_breaks import Tenant


def _overlaps(one: Window, other: Window, weekdays: Collection[int]) -> Iterator[Window]:
    if not (days := one.weekdays & other.weekdays & frozenset(weekdays)):
        return
    spans = [(w.start % DAY, min(w.end - w.start, DAY) % DAY or DAY) for w in (one, other)]
    (start, length), (other_start, other_length) = sorted(spans, key=lambda span: span[1])
    if other_length == DAY:
        yield Window(start=start, end=start + length, weekdays=days)
        return
    for begins in (other_start - DAY, other_start, other_start + DAY):
        first, last = max(start, begins), min(start + length, begins + other_length)
        if first < last:
            yield Window(start=first % DAY, end=first % DAY + last - first, weekdays=days)


def offered_spot(site: Site, option: Option, weekdays: Collection[int]) -> Spot:
    """The deal's terms, narrowed to the show, the daypart and the days that have room."""
    spot, cell = option.sold.spot, option.cell
    wanted = [window for window in spot.windows if not window.excluded] or [Window()]
    dayparts = site.daypart_windows(cell.daypart) or [Window()]
    windows = [both for one in wanted for other in dayparts for both in _overlaps(one, other, weekdays)]
    windows = [window for window in dict.fromkeys(windows or wanted) if window != Window()]
    return spot.replace(
        id=option.need.deal.id,
        windows=[*windows, *(window for window in spot.windows if window.excluded)],
        programs=[cell.show] if name_key(cell.show) else [],
        barred_programs=[] if name_key(cell.show) else spot.barred_programs,
    )


def _terms_in_words(need: Need) -> str:
    terms = dict.fromkeys(
        " ".join(filter(None, (f":{spot.length // SECOND}", spot.ordered_for, channel and f"on {channel}")))
        for channel, spot in need.sold
    )
    return "; ".join([*terms][:3]) + "; and others" * (len(terms) > 3)


def why_nothing(need: Need, sets: BreakSets) -> str:
    """For a deal that had no choice at all."""
    deal, supply = need.deal, sets.supply
    if need.booking_cancelled:
        return "Its booking was cancelled."
    if not deal.cpm:
        return "It has no CPM, so nothing says what its shortfall is worth. Give it one in the `deals` table."
    if need.last_date < supply.first:
        return (
            f"Its make-goods had to air by {need.last_date}, by the setting `make_goods.weeks_after_flight`."
        )
    if (deal.first_date or dt.date.min) > supply.last:
        return f"Its flight begins after {supply.last}, the last day that `make_goods.weeks_ahead` reaches."
    if not supply.cells:
        return "No unsold time is known. Record logs that show it, or book a plan with an inventory table."
    if not need.sold:
        return "None of its spots is on record, so its lengths and terms are not known."
    period = sets.between(deal.first_date, need.last_date)
    breaks = [period & sets.within_terms(sold) for sold in need.sold]
    if not any(breaks):
        return f"No coming break is within its terms: {_terms_in_words(need)}."
    breaks = [bits & sets.with_room(one.spot.length) for bits, one in zip(breaks, need.sold, strict=True)]
    if not any(breaks):
        return f"The breaks within its terms are sold out: {_terms_in_words(need)}."
    breaks = [bits & sets.with_audience(deal.demo) for bits in breaks]
    if not any(breaks):
        return (
            f"No {deal.demo} audience is known for the unsold time within its terms. Supply ratings for it."
        )
    breaks = [bits & ~sets.clashing(Tenant.of(one.spot)) for bits, one in zip(breaks, need.sold, strict=True)]
    if not any(breaks):
        return "Every break that has room for it already has its own spot or a competitor's."
    return f"It is owed {need.short:,.0f} impressions, and one unit would give it more."
