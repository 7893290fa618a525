"""A bound in a fraction of a second, by Lagrangian relaxation.

Put a price on each limit and let each item take its best place: at any prices that gives a true bound. Good
prices are found by sharing each item softly among its places, and sharpening the shares step by step.
"""

import numpy as np

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.bounds.conflicts import Conflicts
from traffic_opt_plugins.break_assignment.bounds.curves import Lines
from traffic_opt_plugins.break_assignment.bounds.options import Floats, Indices, Options, plain_options
from traffic_opt_plugins.break_assignment.bounds.priced_rules import certain_losses, priced_rules
from traffic_opt_plugins.break_assignment.bounds.seats import Seats

SOFTEST, SHARPEST = 0.15, 0.003  # shares of the mean gain
STEPS_PER_REVIEW = 8


class _Choices:
    """Runs of columns, of which one each is taken."""

    def __init__(self, owners: Indices) -> None:
        self.starts = np.flatnonzero(np.diff(owners, prepend=-1))
        self.sizes = np.diff(self.starts, append=len(owners))

    def choose(self, gains: Floats, softness: float) -> tuple[Floats, Floats]:
        """The best gain of each run, and each column's share of its run."""
        best = np.maximum.reduceat(gains, self.starts)
        shares = np.exp(np.maximum((gains - np.repeat(best, self.sizes)) / softness, -30), dtype=np.float32)
        shares /= np.repeat(np.add.reduceat(shares, self.starts), self.sizes)
        return best, shares.astype(float)


class _Rings:
    """Linked items choose together: each one's options stand for those of its ring's first item."""

    def __init__(self, s: Arrays, options: Options) -> None:
        leader = np.arange(len(s.items))
        while (leader > leader[s.items["companion"]]).any():
            leader = np.minimum(leader, leader[s.items["companion"]])
        width, leaders = len(s.places), leader[options.items]
        in_bin = options.places == width - 1
        places = options.places + ~in_bin * (s.items["step"][leaders] - s.items["step"][options.items])
        keys, wanted = options.items * width + options.places, leaders * width + places
        joint = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        matched = (keys[joint] == wanted) & (in_bin | ((places >= 0) & (places < width - 1)))
        open_to_all = np.bincount(joint, matched, len(keys)) == np.bincount(leader)[leaders]
        open_to_all &= leaders == options.items
        self.count = int(np.count_nonzero(open_to_all))
        # An option that some companion cannot follow goes to one more joint option, which nothing takes.
        self.joint = np.where(matched & open_to_all[joint], np.cumsum(open_to_all)[joint] - 1, self.count)
        self.choices = _Choices(options.items[open_to_all])

    def choose(self, gains: Floats, softness: float) -> tuple[float, Floats]:
        best, shares = self.choices.choose(
            np.asarray(np.bincount(self.joint, gains), float)[: self.count], softness
        )
        return float(best.sum()), np.append(shares, 0.0)[self.joint]


def quick_bound(s: Arrays, conflicts: Conflicts | None, steps: int) -> tuple[float, Options]:
    """The bound, and options for a proof: their gains allow for seats and curves at the best prices found."""
    options = plain_options(s)
    if not len(options.items):
        return 0.0, options
    rings = _Rings(s, options)
    losses = certain_losses(s, options)
    seats = Seats(s, options)
    seat_choices = _Choices(seats.option)
    seated = seats.option[seat_choices.starts]
    edges = seats.edges()
    lines = Lines(s, options, seats) if len(s.curves) else None
    first_gains = options.gains + (lines.option_gains() if lines else 0)
    rules = priced_rules(s, options._replace(gains=first_gains), conflicts)
    lowest, best_options = np.inf, options
    seat_shares = np.zeros(0)
    scale = np.abs(first_gains).mean() + 1e-6
    for step, softness in enumerate(np.geomspace(SOFTEST, SHARPEST, steps) * scale):
        gains, constant = options.gains.copy(), 0.0
        if lines:
            gains += lines.option_gains()
            constant += lines.height()
        if len(seated):
            seat_gains = edges - seats.limits.charges() + (lines.seat_gains() if lines else 0)
            best_seats, seat_shares = seat_choices.choose(seat_gains, softness)
            gains[seated] += best_seats
            constant += seats.limits.refund()
        total, shares = rings.choose(gains - losses - rules.charges(), softness)
        if (bound := total + rules.refund() + constant) < lowest:
            lowest, best_options = bound, options._replace(gains=gains, constant=constant)

        seat_shares *= shares[seats.option]
        for limits, taken in ((rules, shares), (seats.limits, seat_shares))[: 1 + bool(len(seated))]:
            if step % STEPS_PER_REVIEW == 0:
                limits.review(taken)
            limits.reprice(taken, softness)
        if lines:
            lines.reprice(shares, seat_shares, softness)
    return float(lowest), best_options
