"""Whole units leave each deal a remainder. Trading one unit for one or two others brings it down."""

import numpy as np

from traffic_opt_plugins.make_good_offers.packing import ROUNDING, Counts, Selection

MOST_SIZES = 60
MOST_EXCHANGES = 4
"""For each deal."""
LEAST_GAIN = 0.01
"""Dollars."""


def _one_of_each_size(selection: Selection, deal: int) -> Counts:
    """The best open choice of each audience, and of many audiences an even spread."""
    packing, choices = selection.packing, selection.open_to(deal)
    choices = choices[np.argsort(-(packing.gain / packing.liability)[choices], kind="stable")]
    sizes = np.log(packing.liability[choices])
    steps = (sizes - sizes.min()) / (np.ptp(sizes) or 1) * MOST_SIZES if len(choices) else sizes
    found: Counts = choices[np.unique(steps.round(), return_index=True)[1]]
    return found


def _exchange(selection: Selection, deal: int) -> bool:
    packing, own = selection.packing, selection.packing.choices_of[deal]
    held, others = own[selection.units[own] > 0], _one_of_each_size(selection, deal)
    if not len(held) or not len(others):
        return False
    # A last entry of nothing lets a pair be a single unit.
    share, gain = np.append(packing.share[others], 0), np.append(packing.gain[others], 0)
    room = (selection.left[deal] + packing.share[held] + ROUNDING)[:, None, None]
    gains = np.where(np.add.outer(share, share) <= room, np.add.outer(gain, gain), 0)
    gains -= packing.gain[held][:, None, None]
    while gains.max() > LEAST_GAIN:
        best = out, *pair = np.unravel_index(gains.argmax(), gains.shape)
        wanted, added = [others[one] for one in pair if one < len(others)], []
        selection.add(held[out], -1)
        for choice in wanted:
            if selection.room_for(choice) > 0:
                selection.add(choice, 1)
                added.append(choice)
        if len(added) == len(wanted):
            return True
        for choice in added:  # the two wanted the same time
            selection.add(choice, -1)
        selection.add(held[out], 1)
        gains[:, best[1], best[2]] = 0
    return False


def improve(selection: Selection) -> Counts:
    packing = selection.packing
    merit, deals = (
        packing.gain / packing.liability,
        np.argsort(-packing.owed * selection.left[: len(packing.owed)]),
    )
    for deal in deals:
        selection.fill(deal, merit)
    for deal in deals:
        for _ in range(MOST_EXCHANGES):
            if not _exchange(selection, deal):
                break
    for deal in deals:
        selection.fill(deal, merit)
    return selection.units
