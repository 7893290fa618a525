"""What each deal could be offered, and the time and the breaks that those choices share."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from statistics import fmean
from typing import NamedTuple

from traffic_opt.base.clock import UNIT, Ticks
from traffic_opt.model.make_goods import MakeGoodChoice, MakeGoodLimit, MakeGoodProblem
from traffic_opt.stewardship.make_goods.break_sets import BreakSets, members
from traffic_opt.stewardship.make_goods.needs import Need
from traffic_opt.stewardship.make_goods.supply import Cell
from traffic_opt.stewardship.open_breaks import Tenant
from traffic_opt.stewardship.sold_terms import Sold


class Option(NamedTuple):
    """What a choice stands for. Its sets of breaks are bits, from the first of its cell."""

    need: Need
    sold: Sold
    tenant: Tenant
    cell: Cell
    allowed: int
    """The breaks that its terms allow."""
    open: int
    """Those of them that have room, and no competitor."""
    impressions: float
    value: float
    after_flight: bool


def _periods(need: Need, sets: BreakSets) -> list[tuple[int, bool]]:
    """The week in which a flight ends is offered as two, so that the agency sees which units are late."""
    deal = need.deal
    whole = sets.between(deal.first_date, need.last_date)
    in_flight = whole & sets.between(None, deal.last_date or dt.date.max)
    return [(bits, late) for bits, late in ((in_flight, False), (whole & ~in_flight, True)) if bits]


def options_of(needs: Sequence[Need], sets: BreakSets) -> list[Option]:
    @cache
    def worth(cell: Cell, allowed: int, demo: str) -> tuple[float, float]:
        breaks = [cell.breaks[number] for number in members(allowed)]
        viewers = (sets.supply.viewers(cell, brk, demo) or 0 for brk in breaks)
        return fmean(viewers), fmean(brk.price for brk in breaks)

    options: list[Option] = []
    for need in needs:
        best: dict[tuple[Cell, Ticks, bool], Option] = {}
        demo = need.deal.demo
        for period, late in _periods(need, sets):
            for sold in need.sold:
                tenant = Tenant.of(sold.spot.replace(origin="make-good"))
                permitted = period & sets.within_terms(sold) & sets.with_audience(demo)
                free = permitted & sets.with_room(tenant.length) & ~sets.clashing(tenant)
                units = tenant.length / UNIT
                for cell, start, open_ in sets.cells_in(free):
                    whole = (1 << len(cell.breaks)) - 1
                    allowed, key = permitted >> start & whole, (cell, tenant.length, late)
                    viewers, price = worth(cell, allowed, demo)
                    wider = key not in best or open_.bit_count() > best[key].open.bit_count()
                    if wider and viewers * units <= need.owed:
                        figures = viewers * units, price * units, late
                        best[key] = Option(need, sold, tenant, cell, allowed, open_, *figures)
        options += best.values()
    return options


def _time_limits(own: dict[int, Option], room: Sequence[Ticks]) -> Iterator[MakeGoodLimit]:
    """For the whole cell, and for each part of it to which some terms are confined."""
    lengths = sorted({option.tenant.length for option in own.values()})
    for part in {-1, *(option.allowed for option in own.values())}:
        inside = {at: one.tenant.length for at, one in own.items() if not one.allowed & ~part}
        times = [time for number, time in enumerate(room) if part >> number & 1]
        if part > 0 and len(inside) == len(own) and sum(times) == sum(room):
            continue
        for shortest in lengths:
            # Two gaps of 15 seconds hold no :30.
            fit = sum(time // shortest for time in times)
            if shortest == lengths[0] or fit * shortest < sum(times):
                yield MakeGoodLimit(
                    {at: length // shortest for at, length in inside.items() if length >= shortest}, fit
                )
        if any(length % lengths[0] for length in lengths):
            yield MakeGoodLimit(inside, sum(times))


def _break_limits(own: dict[int, Option]) -> Iterator[MakeGoodLimit]:
    """A break holds one spot of a category, and one of an advertiser."""
    groups: dict[tuple[str, str], list[int]] = defaultdict(list)
    for at, option in own.items():
        groups["advertiser", option.tenant.advertiser].append(at)
        if option.tenant.category:
            groups["category", option.tenant.category].append(at)
    for group in dict.fromkeys(tuple(group) for group in groups.values() if len(group) > 1):
        breaks = 0
        for at in group:
            breaks |= own[at].open
        yield MakeGoodLimit(dict.fromkeys(group, 1), breaks.bit_count())


def problem_of(options: Sequence[Option], sets: BreakSets) -> MakeGoodProblem:
    by_cell: dict[Cell, dict[int, Option]] = defaultdict(dict)
    choices, owed, first = [], {}, sets.supply.first
    for at, option in enumerate(options):
        need = option.need
        by_cell[option.cell][at] = option
        most = min(option.open.bit_count(), int(need.owed / option.impressions))
        weeks = ((option.cell.week - first).days + 6) // 7
        cleared, owed[need.deal.id] = need.price * option.impressions, need.price * need.owed
        choices.append(MakeGoodChoice(need.deal.id, cleared, option.value, most, weeks, option.after_flight))
    limits = [
        limit
        for cell, own in by_cell.items()
        for limit in (*_time_limits(own, [*map(sets.room, cell.breaks)]), *_break_limits(own))
        if len(limit.amounts) > 1
    ]
    return MakeGoodProblem(choices, limits, owed)
