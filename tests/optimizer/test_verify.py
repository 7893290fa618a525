import pytest

from tests.builders import plugins
from tests.random_days import random_day
from traffic_opt import pipeline
from traffic_opt.api import Budget, TrafficOptError
from traffic_opt.model.proposal import Holds


def proposed(seed, holds=None):
    day, site = random_day(seed, breaks=30)
    found = plugins(**site | {"min_gain_per_move": 1})
    return pipeline.optimize(day, found, Budget(work=200_000), holds=holds), found


def test_closed_breaks_are_never_touched():
    free, found = proposed(2)
    closed = Holds(closed_breaks={brk.id for brk in free.original.breaks[:10]})
    proposal, _ = proposed(2, closed)
    assert proposal.result.breaks[:10] == proposal.original.breaks[:10] != free.result.breaks[:10]
    assert proposal.gain > 0
    with pytest.raises(TrafficOptError, match="has aired"):
        pipeline.verify(free, found, closed)


def test_a_stored_proposal_with_an_altered_spot_is_refused():
    proposal, found = proposed(3)
    first, *rest = proposal.result.spots
    altered = proposal.replace(result=proposal.result.replace(spots=[first.replace(title="other"), *rest]))
    with pytest.raises(TrafficOptError, match="more than the places"):
        pipeline.verify(altered, found)
