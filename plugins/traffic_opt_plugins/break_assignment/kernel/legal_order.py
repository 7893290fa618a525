"""Finds a legal order for a break, so that the search never fills one that cannot be aired.

The paper's (13b) is not enough for that, which is why its Stage 3 may bin a spot. This is a depth-first
search that keeps as much of the trial order as it can. For position rules it is exact and never turns back
(see `bookings`). Exact times and neighbours make the question NP-hard, so there it may give up.
"""

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import inlined, outlined
from traffic_opt_plugins.break_assignment.kernel.bookings import book, take_position
from traffic_opt_plugins.break_assignment.kernel.order_rules import cost_of_airing, rules_of
from traffic_opt_plugins.break_assignment.records import (
    END,
    HARD,
    MAX_POSITION,
    NOWHERE,
    PIGGYBACK,
    STANDS,
    VISITS,
)

# How often the search may turn back. With none, the trial order must stand as it is.
NO_PATIENCE = 0
PATIENCE = 100
GREAT_PATIENCE = 10_000


@inlined
def _list_candidates(s: Arrays, place: int) -> bool:
    """Note each member's rules. Returns whether any asks for an exact time."""
    brk = s.places[place]
    timed = False
    for member in range(brk.trial_count):
        candidate = s.candidates[member]
        candidate.item = s.trial[brk.members_start + member]
        candidate.rules = rules_of(s, candidate.item, place)
        candidate.aired = 0
        candidate.booked = 0
        candidate.urgent = 0
        s.seats[candidate.item].trial_position = NOWHERE
        index = candidate.rules
        while s.order_rules[index].kind != END:
            rule = s.order_rules[index]
            has_time = max(rule.time_before, rule.time_after) >= 0
            timed |= has_time
            if has_time or rule.kind == PIGGYBACK or rule.cost < HARD:
                candidate.urgent = 1
            if rule.cost >= HARD and rule.from_front | rule.from_back:
                candidate.booked = NOWHERE  # it needs a booking
            index += 1
    return timed


@inlined
def _book_positions(s: Arrays, place: int) -> bool:
    brk = s.places[place]
    for position in range(brk.trial_spots + 1):
        s.bookings[position].holder = NOWHERE
    for member in range(brk.trial_count):
        if s.candidates[member].booked == NOWHERE and not book(s, member, 1, brk.trial_spots):
            return False
    return True


@inlined
def _find_twin(s: Arrays, member: int, timed: bool) -> int:
    """The latest member before this one that no rule tells from it. Twins air in the order they came in."""
    item = s.candidates[member].item
    for earlier in range(member - 1, -1, -1):
        other = s.candidates[earlier].item
        if (
            s.candidates[earlier].rules == s.candidates[member].rules
            and s.seats[other].kin == s.seats[item].kin
            and s.items[other].paid == s.items[item].paid
            and (not timed or s.items[other].length == s.items[item].length)
        ):
            return earlier
    return NOWHERE


@inlined
def _cost_of_missed_turn(s: Arrays, place: int, member: int, depth: int) -> int:
    """The rules that a waiting member can no longer keep."""
    level = s.levels[depth]
    latest = s.candidates[s.levels[depth - 1].chosen].item
    time_left = s.places[place].load + s.places[place].pending - level.time
    length = s.items[s.candidates[member].item].length
    cost = 0
    index = s.candidates[member].rules
    while s.order_rules[index].kind != END:
        rule = s.order_rules[index]
        missed = False
        if rule.kind == STANDS:
            only_early = rule.from_front != 0 and rule.from_back == 0
            missed = only_early and rule.from_front >> min(level.spots + 1, MAX_POSITION + 1) == 0
            missed |= 0 <= rule.time_before < level.time
            missed |= rule.time_after > time_left - length
        elif rule.kind == PIGGYBACK and s.place_of[rule.other] == place:
            missed = rule.other != latest and s.seats[rule.other].trial_position != NOWHERE
        if missed:
            cost = min(cost + rule.cost, HARD)
        index += 1
    return cost


@inlined
def _cost_to_come(s: Arrays, place: int, depth: int) -> int:
    """What the waiting members must cost, whichever order they take."""
    cost = 0
    for member in range(s.places[place].trial_count):
        if s.candidates[member].urgent and not s.candidates[member].aired:
            cost = min(cost + _cost_of_missed_turn(s, place, member, depth), HARD)
    return cost


@inlined
def _was_reached_before(s: Arrays, depth: int, latest: int) -> bool:
    """Beginnings that hold the same items and end alike have the same future, so only the cheapest counts."""
    level = s.levels[depth]
    key = level.aired_key ^ (s.seats[latest].key >> 1)
    if level.last_spot != NOWHERE:  # a sandwich asks about it
        key ^= s.seats[level.last_spot].key >> 2
    visit = s.visits[key & (VISITS - 1)]
    if visit.search == s.run[0].order_searches and visit.key == key and visit.cost <= level.cost:
        return True
    visit.search = s.run[0].order_searches
    visit.key = key
    visit.cost = level.cost
    return False


@inlined
def _take_back(s: Arrays, member: int) -> None:
    s.candidates[member].aired = 0
    s.seats[s.candidates[member].item].trial_position = NOWHERE


@inlined
def _air_next(s: Arrays, place: int, depth: int, best: int) -> bool:
    """Air the level's chosen member and fill in the next level, unless that cannot lead below `best`."""
    level = s.levels[depth]
    candidate = s.candidates[level.chosen]
    if candidate.aired or (candidate.twin != NOWHERE and not s.candidates[candidate.twin].aired):
        return False
    item = candidate.item
    paid = s.items[item].paid
    position = level.spots + 1
    previous = s.candidates[s.levels[depth - 1].chosen].item if depth else NOWHERE
    cost = level.cost + cost_of_airing(s, place, item, previous, position, level.time)
    if cost >= best:
        return False
    if paid and not take_position(s, level.chosen, position, s.places[place].trial_spots):
        return False

    candidate.aired = 1
    s.seats[item].trial_position = position
    deeper = s.levels[depth + 1]
    deeper.chosen = NOWHERE
    deeper.cost = cost
    deeper.time = level.time + s.items[item].length
    deeper.spots = level.spots + paid
    deeper.last_spot = item if paid else level.last_spot
    deeper.aired_key = level.aired_key ^ s.seats[item].key
    if paid and position == 1:  # a bookend asks about it
        deeper.aired_key ^= s.seats[item].key >> 3
    deeper.floor = cost + _cost_to_come(s, place, depth + 1)
    if deeper.floor >= best or _was_reached_before(s, depth + 1, item):
        _take_back(s, level.chosen)
        return False
    return True


@outlined
def improve_trial_order(s: Arrays, place: int, best: int, patience: int) -> int:
    """Replace a trial order that costs `best` with a cheaper one. Returns its cost, or HARD if it is illegal.

    `patience` is the number of times that the search may turn back.
    """
    brk = s.places[place]
    count = brk.trial_count
    timed = _list_candidates(s, place)
    if not _book_positions(s, place):
        return HARD
    for member in range(count):
        s.candidates[member].twin = _find_twin(s, member, timed)
    s.run[0].order_searches += 1
    s.levels[0].chosen = NOWHERE  # the rest of the first level never changes
    s.levels[0].last_spot = NOWHERE

    depth = 0
    while best > 0 and patience >= 0:
        level = s.levels[depth]
        if depth == count:
            best = level.cost
            for slot in range(count):
                s.trial[brk.members_start + slot] = s.candidates[s.levels[slot].chosen].item
        level.chosen += 1
        if level.chosen < count and level.floor < best:
            depth += _air_next(s, place, depth, best)
        elif depth:
            depth -= 1
            patience -= 1
            _take_back(s, s.levels[depth].chosen)
        else:
            break
    return best
