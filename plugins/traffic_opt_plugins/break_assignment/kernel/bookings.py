"""Keeps a position booked for every waiting spot that was sold one.

Spots and positions form a bipartite matching. While one exists, the spots that wait can all be placed, so the
search for an order never has to turn back for a position rule.
"""

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import inlined, outlined
from traffic_opt_plugins.break_assignment.kernel.order_rules import allows_position
from traffic_opt_plugins.break_assignment.records import END, HARD, NOWHERE, STANDS


@inlined
def _may_stand(s: Arrays, member: int, position: int, spots: int) -> bool:
    index = s.candidates[member].rules
    while s.order_rules[index].kind != END:
        rule = s.order_rules[index]
        if rule.kind == STANDS and rule.cost >= HARD and not allows_position(rule, position, spots):
            return False
        index += 1
    return True


@inlined
def _pass_bookings_on(s: Arrays, member: int, position: int) -> None:
    """From a free position back to the member: each spot on the way takes the one it wanted."""
    while True:
        taker = s.bookings[position].wanted_by
        released = s.candidates[taker].booked
        s.bookings[position].holder = taker
        s.candidates[taker].booked = position
        if taker == member:
            return
        position = released


@outlined
def book(s: Arrays, member: int, earliest: int, spots: int) -> bool:
    """Book it a position from `earliest` on, rebooking others if need be. A failure changes nothing."""
    bookings = s.bookings
    for position in range(earliest, spots + 1):
        bookings[position].wanted_by = NOWHERE
    # A breadth-first search for an augmenting path.
    bookings[0].queued = member
    served = 0
    queued = 1
    while served < queued:
        asking = bookings[served].queued
        served += 1
        for position in range(earliest, spots + 1):
            booking = bookings[position]
            if booking.wanted_by != NOWHERE or not _may_stand(s, asking, position, spots):
                continue
            booking.wanted_by = asking
            if booking.holder == NOWHERE:
                _pass_bookings_on(s, member, position)
                return True
            bookings[queued].queued = booking.holder
            queued += 1
    return False


@inlined
def take_position(s: Arrays, member: int, position: int, spots: int) -> bool:
    """Give the next position to a spot, if whoever had booked it can still be placed later."""
    holder = s.bookings[position].holder
    own = s.candidates[member].booked
    if holder == member:
        return True
    s.bookings[own].holder = NOWHERE  # position 0 stands for no booking
    if holder != NOWHERE and not book(s, holder, position + 1, spots):
        s.bookings[own].holder = member
        return False
    # The spot keeps this booking, so the matching still holds if the search turns back.
    s.bookings[position].holder = member if own else NOWHERE
    s.candidates[member].booked = position if own else 0
    return True
