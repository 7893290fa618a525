"""The baseline: each deal in turn, the largest liability first, takes the time that is cheapest for it."""

import numpy as np

from traffic_opt_plugins.make_good_offers.packing import Counts, Packing, Selection


def greedy(packing: Packing) -> Counts:
    selection = Selection(packing, np.zeros(len(packing.deal), np.int64))
    merit = packing.gain / packing.liability
    for deal in np.argsort(-packing.owed, kind="stable"):
        selection.fill(deal, merit)
    return selection.units
