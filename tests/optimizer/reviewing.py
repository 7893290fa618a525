"""Takes staff's steps on a proposal with no service, and holds what every proposal promises."""

from functools import partial

import pytest

from traffic_opt import pipeline
from traffic_opt.api import Budget
from traffic_opt.model.trades import falling_with
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.optimizer.review.revision import Revision


def revised(proposal, found, step, *arguments, work=20_000, **named):
    precheck = Precheck.of(proposal.original, found)
    revision = Revision(proposal, precheck, found, Budget(work=work), proposal.holds)
    partial(step, revision, *arguments, **named)()
    return assert_sound(revision.proposal(), found)


def assert_sound(proposal, found):
    pipeline.verify(proposal, found)
    changed = {move.item for move in proposal.moves} | proposal.new_copy.keys()
    assert sorted(item for trade in proposal.trades for item in trade.items) == sorted(changed)
    dollars = [trade.dollars for trade in proposal.trades]
    assert dollars == sorted(dollars, reverse=True)
    assert sum(dollars) == pytest.approx(proposal.money.saved, abs=0.005)
    numbers = [trade.number for trade in (*proposal.trades, *proposal.set_aside)]
    assert len(set(numbers)) == len(numbers) and all(0 < number <= proposal.last_trade for number in numbers)
    return proposal


def moved(proposal):
    return {(move.item, move.to_break) for move in proposal.moves if move.to_break != move.from_break}


def with_its_dependents(proposal, number):
    return {number} | falling_with([number], proposal.trades)
