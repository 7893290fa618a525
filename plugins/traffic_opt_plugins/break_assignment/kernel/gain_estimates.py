"""Each item's gain estimates: what it would add to the score in each of its places, all else staying put.

A row is renewed whenever its item has its turn, so it is a little out of date. It only picks moves worth
trying; the score comes from trying them.
"""

from traffic_opt.api import SECOND
from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import below, inlined, outlined
from traffic_opt_plugins.break_assignment.kernel.costs import (
    cell_cost,
    crowds_neighbours,
    placement,
    shift,
    soft_pair_cost,
)
from traffic_opt_plugins.break_assignment.kernel.curves import curve_worth, fed
from traffic_opt_plugins.break_assignment.kernel.lengths import rent
from traffic_opt_plugins.break_assignment.records import HARD, ILLEGAL, NOWHERE, SHORTLIST

MOST_OWED = ILLEGAL // 64  # for filling a group's hard minimum; small enough to leave a barred place barred
ROOMY = 5  # a hard limit that holds so many such items bars no place, since any trade may make room under it
RENT_STEP = 0.2  # temperatures, for 30 seconds
SHORTLIST_NOISE = 3  # temperatures


@inlined
def _subtract_tallies(s: Arrays, item: int) -> None:
    # Copies, since the compiler cannot know that writing an estimate leaves the records as they are.
    first = s.items[item].first
    span = s.items[item].last - first + 1
    row = s.items[item].row
    bin_ = s.run[0].bin
    for index in range(s.items[item].tallies_start, s.items[item].tallies_stop):
        tally = s.tallies[index]
        if tally.partner != NOWHERE:
            continue
        cells = tally.cells
        groups = tally.groups
        weight = tally.weight
        unless_in = tally.unless_in
        for offset in range(span + 1):
            place = first + offset if offset < span else bin_
            group = s.groups[groups + place]
            if group == NOWHERE or place == unless_in:
                continue
            cell = s.cells[cells + group]
            cost = cell_cost(cell, cell.load + weight) - cell_cost(cell, cell.load)
            if cost and (cost < HARD or cell.high < ROOMY * weight):
                s.estimates[row + offset] = max(s.estimates[row + offset] - max(cost, -MOST_OWED), -HARD)


@inlined
def _subtract_crowds(s: Arrays, item: int) -> None:
    record = s.items[item]
    cells = s.crowd_cells
    row = record.row
    for index in range(record.crowds_start, record.crowds_stop):
        start = s.crowds[index].cells + record.first
        share = s.crowds[index].share
        for offset in range(record.last - record.first + 1):
            at = start + offset
            if cells[at - 1].count + cells[at + 1].count:
                own_stake = int(share * s.value[row + offset])
                s.estimates[row + offset] -= own_stake + crowds_neighbours(s, at, 0)


@inlined
def _add_curves(s: Arrays, item: int, here: int) -> None:
    record = s.items[item]
    for feed in range(record.feeds_start, record.feeds_stop):
        curve = s.feeds[feed].curve
        load_without = s.curves[curve].load - fed(s, feed, here)
        for index in range(record.choices_start, record.choices_stop):
            place = s.choices[index]
            worth = curve_worth(s, curve, load_without + fed(s, feed, place))
            s.estimates[placement(s, item, place)] += worth - s.curves[curve].worth


@inlined
def _bar_rivals(s: Arrays, item: int) -> None:
    first = s.items[item].first
    last = s.items[item].last
    row = s.items[item].row
    for index in range(s.items[item].rivals_start, s.items[item].rivals_stop):
        reach = s.rivals[index].reach
        there = s.place_of[s.rivals[index].other]
        # From the last break that is too close after the rival, back to the first that is too close before.
        place = min(s.reach[reach + there], last)
        while place >= first and s.reach[reach + place] >= there:
            s.estimates[row + place - first] = -HARD
            place -= 1


@inlined
def _subtract_soft_pairs(s: Arrays, item: int) -> None:
    record = s.items[item]
    if record.soft_pairs_stop > record.soft_pairs_start:
        for index in range(record.choices_start, record.choices_stop):
            place = s.choices[index]
            s.estimates[placement(s, item, place)] -= soft_pair_cost(s, item, place)


@outlined
def renew_estimates(s: Arrays, item: int) -> None:
    """With the item taken out of the counters, see what each place would charge it."""
    record = s.items[item]
    here = s.place_of[item]
    price = s.run[0].move_price * record.counted
    relief = -shift(s, item, NOWHERE)
    record.relief = max(relief, 0) + s.places[here].rule_cost
    if record.companion == item:
        for index in range(record.row, record.row + record.last - record.first + 2):
            s.estimates[index] = s.worth[index] - price
        s.estimates[placement(s, item, record.home)] += price
        _add_curves(s, item, here)
        _subtract_crowds(s, item)
        _subtract_tallies(s, item)
        _bar_rivals(s, item)
        _subtract_soft_pairs(s, item)
        penalties = max(relief, -MOST_OWED) + s.places[here].rule_cost
        record.estimate_here = record.here - penalties - price * (here != record.home)
    shift(s, item, here)


@inlined
def estimated_gain(s: Arrays, item: int, place: int) -> int:
    """What the item seems to gain by going there."""
    return int(s.estimates[placement(s, item, place)] - s.items[item].estimate_here)


@inlined
def shortlisted(s: Arrays, item: int) -> int:
    """One of the item's promising places."""
    return int(s.shortlist[item * SHORTLIST + below(s, SHORTLIST)])


@inlined
def _rank_place(s: Arrays, place: int, gain: int) -> None:
    """Insert it among the best so far, which `parts` holds in falling order."""
    ranks = s.parts
    rank = SHORTLIST - 1
    while rank and gain > ranks[rank - 1].gain:
        ranks[rank].item = ranks[rank - 1].item
        ranks[rank].gain = ranks[rank - 1].gain
        rank -= 1
    ranks[rank].item = place
    ranks[rank].gain = gain


@outlined
def draw_shortlist(s: Arrays, item: int, temperature: float) -> None:
    """Note the item's best other places, net of rent, and raise the rent of one that it prefers to its own.

    Everyone would rather be in prime time. Rents say who gains more there than whoever must leave.
    """
    record = s.items[item]
    here = s.place_of[item]
    ranks = s.parts
    noise = int(SHORTLIST_NOISE * temperature)
    for rank in range(SHORTLIST):
        ranks[rank].item = here
        ranks[rank].gain = -ILLEGAL
    for index in range(record.choices_start, record.choices_stop):
        place = s.choices[index]
        net = s.estimates[placement(s, item, place)] - rent(s, place, record.length)
        if net + noise > ranks[SHORTLIST - 1].gain and place != here:
            net += noise * below(s, 256) >> 8
            if net > ranks[SHORTLIST - 1].gain:
                _rank_place(s, place, net)
    for rank in range(SHORTLIST):
        s.shortlist[item * SHORTLIST + rank] = ranks[rank].item

    net_here = record.estimate_here - rent(s, here, record.length)
    if ranks[0].gain > net_here + noise // 2:
        step = RENT_STEP * temperature * record.length / (30 * SECOND) ** 2
        s.places[ranks[0].item].rent += step
        s.places[here].rent -= step
