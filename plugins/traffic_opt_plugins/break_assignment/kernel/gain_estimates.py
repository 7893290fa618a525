"""Each item's gain estimates: what it would add to the score in each of its places, all else staying put.

A row is renewed whenever its item has its turn, so it is a little out of date. It only picks moves worth
trying; the score comes from trying them.
"""

from traffic_opt.api import SECOND
from traffic_opt_plugins.break_assignment.arrays import HARD, ILLEGAL, NOWHERE, SHORTLIST, Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import below, inlined
from traffic_opt_plugins.break_assignment.kernel.costs import (
    cell_cost,
    crowds_neighbours,
    placement,
    shift,
    soft_pair_cost,
)
from traffic_opt_plugins.break_assignment.kernel.curves import curve_worth, fed

MOST_OWED = ILLEGAL // 64  # for filling a group's hard minimum; small enough to leave a barred place barred
RENT_STEP = 0.2  # temperatures, for 30 seconds
SHORTLIST_NOISE = 3  # temperatures


@inlined
def _subtract_tallies(s: Arrays, item: int) -> None:
    record = s.items[item]
    for index in range(record.tallies_start, record.tallies_stop):
        tally = s.tallies[index]
        if tally.partner != NOWHERE:
            continue
        cells, groups, weight, unless_in = tally.cells, tally.groups, tally.weight, tally.unless_in
        first, last, row, bin_ = record.first, record.last, record.row, s.run[0].bin
        for offset in range(last - first + 2):
            place = first + offset if first + offset <= last else bin_
            group = s.groups[groups + place]
            if group != NOWHERE and place != unless_in:
                cell = s.cells[cells + group]
                cost = cell_cost(cell, cell.load + weight) - cell_cost(cell, cell.load)
                s.estimates[row + offset] = max(s.estimates[row + offset] - max(cost, -MOST_OWED), -HARD)


@inlined
def _subtract_crowds(s: Arrays, item: int) -> None:
    record, cells = s.items[item], s.crowd_cells
    first, row = record.first, record.row
    for index in range(record.crowds_start, record.crowds_stop):
        start, share = s.crowds[index].cells + first, s.crowds[index].share
        for offset in range(record.last - first + 1):
            at = start + offset
            if cells[at - 1].count + cells[at + 1].count:
                s.estimates[row + offset] -= int(share * s.value[row + offset]) + crowds_neighbours(s, at, 0)


@inlined
def _add_curves(s: Arrays, item: int, here: int) -> None:
    record = s.items[item]
    for feed in range(record.feeds_start, record.feeds_stop):
        curve = s.feeds[feed].curve
        now, without = curve_worth(s, curve, s.curves[curve].load), s.curves[curve].load - fed(s, feed, here)
        for index in range(record.choices_start, record.choices_stop):
            place = s.choices[index]
            s.estimates[placement(s, item, place)] += (
                curve_worth(s, curve, without + fed(s, feed, place)) - now
            )


@inlined
def _bar_rivals(s: Arrays, item: int) -> None:
    record = s.items[item]
    first, last, row = record.first, record.last, record.row
    for index in range(record.rivals_start, record.rivals_stop):
        reach, there = s.rivals[index].reach, s.place_of[s.rivals[index].other]
        place = min(s.reach[reach + there], last)
        while place >= first and s.reach[reach + place] >= there:
            s.estimates[row + place - first] = -HARD
            place -= 1


@inlined
def renew_estimates(s: Arrays, item: int) -> None:
    record, here = s.items[item], s.place_of[item]
    row, price = record.row, s.run[0].move_price * record.counted
    relief = -shift(s, item, NOWHERE)
    record.relief = max(relief, 0) + s.places[here].order_cost
    if record.companion == item:
        for index in range(row, row + record.last - record.first + 2):
            s.estimates[index] = s.worth[index] - price
        s.estimates[placement(s, item, record.home)] += price
        _add_curves(s, item, here)
        _subtract_crowds(s, item)
        _subtract_tallies(s, item)
        _bar_rivals(s, item)
        if record.soft_pairs_stop > record.soft_pairs_start:
            for index in range(record.choices_start, record.choices_stop):
                s.estimates[placement(s, item, s.choices[index])] -= soft_pair_cost(s, item, s.choices[index])
        record.estimate_here = record.here - max(relief, -MOST_OWED) - price * (here != record.home)
        record.estimate_here -= s.places[here].order_cost
    shift(s, item, here)


@inlined
def estimated_gain(s: Arrays, item: int, place: int) -> int:
    """What the item seems to gain by going there."""
    return int(s.estimates[placement(s, item, place)] - s.items[item].estimate_here)


@inlined
def rent(s: Arrays, place: int, length: int) -> int:
    return int(s.places[place].rent * length)


@inlined
def draw_shortlist(s: Arrays, item: int, temperature: float) -> None:
    """Note the item's best other places, net of rent, and raise the rent of one that it prefers to its own.

    Everyone would rather be in prime time. Rents say who gains more there than whoever must leave.
    """
    record, here, ranks = s.items[item], s.place_of[item], s.parts
    noise = int(SHORTLIST_NOISE * temperature)
    for rank in range(SHORTLIST):
        ranks[rank].item, ranks[rank].gain = here, -ILLEGAL
    for index in range(record.choices_start, record.choices_stop):
        place, rank = s.choices[index], SHORTLIST - 1
        net = (
            s.estimates[placement(s, item, place)]
            - rent(s, place, record.length)
            + (noise * below(s, 256) >> 8)
        )
        if net > ranks[rank].gain and place != here:
            while rank and net > ranks[rank - 1].gain:
                ranks[rank].item, ranks[rank].gain = ranks[rank - 1].item, ranks[rank - 1].gain
                rank -= 1
            ranks[rank].item, ranks[rank].gain = place, net
    for rank in range(SHORTLIST):
        s.shortlist[item * SHORTLIST + rank] = ranks[rank].item
    if ranks[0].gain > record.estimate_here - rent(s, here, record.length) + noise // 2:
        step = RENT_STEP * temperature * record.length / (30 * SECOND) ** 2
        s.places[ranks[0].item].rent += step
        s.places[here].rent -= step
