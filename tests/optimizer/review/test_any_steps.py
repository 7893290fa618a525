"""Whatever staff do, in whatever order, the proposal stays legal and their decisions stay."""

import random

import pytest

from tests.builders import plugins
from tests.optimizer.reviewing import assert_sound, moved, revised
from tests.optimizer.trades.test_finding import swaps
from tests.random_days import random_day, random_rule
from traffic_opt import pipeline
from traffic_opt.api import Budget
from traffic_opt.checker import judge
from traffic_opt.model.trades import Trade
from traffic_opt.optimizer.gate import Gate
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.optimizer.review import hand_edits, lost_breaks, refusals, repairs
from traffic_opt.optimizer.review.revision import NotDone
from traffic_opt.optimizer.review.ways import Ways


def any_step(chance, proposal):
    log, known = proposal.original, [*proposal.trades, *proposal.set_aside]
    spot, place = chance.choice(log.spots).id, chance.choice(log.breaks).id
    number = chance.choice(known).number if known else 0
    offers = [trade.number for trade in known if trade.state == "offered"]
    return chance.choice(
        [
            (refusals.refuse_trade, number, "ann"),
            (refusals.undo, number),
            (refusals.fewer_trades, chance.choice([None, 2, 5])),
            (refusals.find_more,),
            (repairs.take_repair, chance.choice(offers or [0]), "ann"),
            (lost_breaks.lose_breaks, [place], "ann"),
            (lost_breaks.restore_break, next(iter(proposal.holds.decisions.lost_breaks), place)),
            (hand_edits.lock_spot, spot, "ann"),
            (hand_edits.unlock_spot, spot, "ann", "Sales agreed"),
            *[(hand_edits.move_spot, spot, place, "ann")] * 4,
        ]
    )


@pytest.mark.parametrize("seed", range(8))
def test_any_steps_leave_a_sound_proposal(seed):
    day, site = random_day(seed, breaks=10)
    found, chance = plugins(random_rule(seed) if seed % 2 else None, **site, trades={}), random.Random(seed)
    proposal, done = assert_sound(pipeline.optimize(day, found, Budget(work=20_000)), found), 0
    for _ in range(30):
        step, *arguments = any_step(chance, proposal)
        named = {"reason": chance.choice(["", "The client asked"])} if step is hand_edits.move_spot else {}
        try:
            before, proposal = proposal, revised(proposal, found, step, *arguments, work=4000, **named)
        except NotDone:
            continue
        done, now, decisions = done + 1, proposal.result.place_of, proposal.holds.decisions
        stayed = [item for item in decisions.refused if day.place_of[item] not in decisions.lost_breaks]
        assert all(now[item] == day.place_of[item] for item in stayed)
        assert all(now[one.id] not in decisions.lost_breaks for one in day.spots)
        assert all(one.reason for one in decisions.overrides)
        assert not [note for note in proposal.notes if "checker refused" in note or "raised" in note]
        if step is hand_edits.move_spot:
            assert now[arguments[0]] == arguments[1]
        elif step is refusals.find_more:
            assert moved(proposal) >= moved(before)
            assert all(now[spot] == before.result.place_of[spot] for spot in decisions.locked)
    assert done > 8


@pytest.mark.parametrize("seed", range(3))
def test_what_is_shown_for_a_break_is_what_the_move_then_does(seed):
    day, site = random_day(seed, breaks=8)
    found = plugins(**site, trades={})
    proposal = pipeline.optimize(day, found, Budget(work=20_000))
    gate, kinds = Gate.of(Precheck.of(day, found), found, proposal.holds), set()
    verdict = judge(day, gate.constraints, proposal.result.lineup)
    for spot in [one.id for one in day.spots if not hand_edits.why_fixed(gate, one.id)][:5]:
        for way in (way for way in Ways(gate, verdict, spot).best() if way.dollars is not None):
            move = hand_edits.move_spot, spot, way.break_id, "ann"
            kinds.add(bool(way.rules))
            if way.rules:
                with pytest.raises(NotDone, match="verrid"):
                    revised(proposal, found, *move, exchange=way.exchange, along=way.along)
            else:
                after = revised(proposal, found, *move, exchange=way.exchange, along=way.along)
                assert after.money.saved - proposal.money.saved == pytest.approx(way.dollars, abs=0.03)
    assert kinds == {True, False}


@pytest.mark.parametrize("seed", range(3))
def test_fewer_moves_adds_none_and_can_be_lifted(seed):
    day, site = random_day(seed, breaks=30)
    found = plugins(**site | {"min_gain_per_move": 1})
    proposal = pipeline.optimize(day, found, Budget(work=200_000))
    fewer = revised(proposal, found, refusals.fewer_moves, 10, work=100_000)
    assert 0 < sum(move.kind == "move" for move in fewer.moves) <= 10 and moved(fewer) < moved(proposal)
    assert not any(trade.new for trade in fewer.trades)
    assert moved(revised(fewer, found, refusals.fewer_moves, None)) == moved(proposal)


def test_part_of_a_large_trade_is_kept_when_a_spot_is_refused_or_moves_are_limited():
    found = plugins(min_gain_per_move=1)
    proposal = pipeline.optimize(swaps(*range(1000, 9000, 1000)), found, Budget(work=20_000))
    slots = {item: slot for trade in proposal.trades for item, slot in trade.slots.items()}
    tangled = proposal.replace(trades=[Trade(number=1, items=list(slots), slots=slots)])
    without = revised(tangled, found, refusals.refuse_items, ["dear8"], None, "ann")
    assert {item for item, _ in moved(proposal) - moved(without)} == {"dear8", "cheap8"}
    assert revised(tangled, found, refusals.fewer_moves, 4).money.saved == 80 + 70
