"""Sequences that are sure to be feasible, and what feasibility alone rules out."""

from dataclasses import replace

import numpy as np

from traffic_opt_plugins.isci_rotation.solver.flight import NO_CODE, Flags, Flight, Ints

FITTING_ROUNDS = 20


def paced(flight: Flight) -> Ints:
    """A feasible order in which each code keeps up with its share of the slots that it may take."""
    share = flight.allowed.astype(float)
    for _ in range(1 if flight.allowed.all() else FITTING_ROUNDS):
        share /= np.maximum(share.sum(axis=0), 1e-12)
        share *= (flight.left / np.maximum(share.sum(axis=1), 1e-12))[:, None]
    due = np.where(flight.allowed, share.cumsum(axis=1), -np.inf)
    order, placed = np.full(flight.slots, NO_CODE), np.zeros(flight.codes)
    for slot in range(flight.slots):
        behind = due[:, slot] - placed
        code = behind.argmax()
        if behind[code] > -np.inf:
            order[slot] = code
            placed[code] = placed[code] + 1 if placed[code] + 1 < flight.left[code] else np.inf
    return _completed(flight, order)


def kept(flight: Flight) -> Ints:
    """A feasible order that starts from the current one, and is the current one if that is feasible."""
    order = np.full(flight.slots, NO_CODE)
    for code in range(flight.codes):
        order[np.flatnonzero((flight.current == code) & flight.allowed[code])[: flight.left[code]]] = code
    return _completed(flight, order)


def narrowed(flight: Flight, order: Ints) -> Flight:
    """The flight without the choices that no feasible order makes. `order` is any feasible one."""
    # A slot can change its code only if a chain of other changes gives that code a slot back.
    yields = np.array([flight.allowed[:, order == code].any(axis=1) for code in range(flight.codes)])
    for code in range(flight.codes):
        yields |= yields[:, [code]] & yields[[code], :]
    return replace(flight, allowed=flight.allowed & yields[:, order])


def _completed(flight: Flight, order: Ints) -> Ints:
    spare = flight.left - np.bincount(order[order != NO_CODE], minlength=flight.codes)
    for slot in np.flatnonzero(order == NO_CODE).tolist():
        spare[_augment(flight, order, slot, spare > 0)] -= 1
    return order


def _augment(flight: Flight, order: Ints, empty: int, spare: Flags) -> int:
    """Fill a slot by the shortest chain of changes that ends in a code with airings to spare; name it."""
    taker = dict.fromkeys(np.flatnonzero(flight.allowed[:, empty]).tolist(), empty)
    queue: list[int] = list(taker)
    for code in queue:
        if spare[code]:
            taken = code
            while taken != NO_CODE:
                slot = taker[taken]
                order[slot], taken = taken, int(order[slot])
            return code
        held = np.flatnonzero(order == code)
        held = held[np.argsort(np.abs(held - empty), kind="stable")]
        options = flight.allowed[:, held]
        for other in np.flatnonzero(options.any(axis=1)).tolist():
            if other not in taker:
                taker[other] = int(held[options[other].argmax()])
                queue.append(other)
    raise ValueError("no sequence gives every slot a code that it may take")
