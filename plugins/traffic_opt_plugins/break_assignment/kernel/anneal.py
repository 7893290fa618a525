"""The annealing loop."""

from traffic_opt_plugins.break_assignment.arrays import Arrays
from traffic_opt_plugins.break_assignment.kernel.basics import below, inlined, one_in, outlined
from traffic_opt_plugins.break_assignment.kernel.blind_moves import build_blind_move
from traffic_opt_plugins.break_assignment.kernel.gain_estimates import draw_shortlist, renew_estimates
from traffic_opt_plugins.break_assignment.kernel.guided_moves import build_guided_move
from traffic_opt_plugins.break_assignment.kernel.legal_order import GREAT_PATIENCE, NO_PATIENCE, PATIENCE
from traffic_opt_plugins.break_assignment.kernel.move import clear_move, finish_move
from traffic_opt_plugins.break_assignment.kernel.seated_moves import build_seated_move
from traffic_opt_plugins.break_assignment.kernel.state import try_move
from traffic_opt_plugins.break_assignment.records import LOSS_LEVELS

TRIES_PER_TURN = 20
SHIFT_HOPE = 2  # temperatures that the items which shift to make way for a seated move may gain
PERSISTENT = 100  # one chain in so many looks hard for a legal order, so none is out of reach for good
UNFILTERED = 32  # relief is an estimate, so one move in so many is tried whatever it says


@inlined
def _draw_loss(s: Arrays, temperature: float) -> int:
    """The Metropolis rule: the loss that this try may make, as a negative gain."""
    return int(temperature * s.losses[below(s, LOSS_LEVELS)])


@inlined
def _draw_item(s: Arrays) -> int:
    return int(s.movable[below(s, s.run[0].movable_count)])


@inlined
def _adjust_move_price(s: Arrays, step: int) -> None:
    """Higher while the limit is nearly used up, so that a good move always finds one to spare."""
    run = s.run[0]
    spare = min(3, run.move_limit // 20)
    scarce = run.moved >= run.move_limit - spare
    run.move_price = max(0, run.move_price + (step if scarce else -step))


@inlined
def _try_if_promising(s: Arrays, loss: int, estimated: bool, patience: int) -> None:
    """A move that was `estimated` as it was built has passed a test of its promise already."""
    run = s.run[0]
    finish_move(s)
    least_gain = loss + run.move_price * run.extra_moves
    if estimated or run.gain + run.hope + run.relief > least_gain or one_in(s, UNFILTERED):
        try_move(s, least_gain, patience)


@outlined
def _try_chains(s: Arrays, item: int, temperature: float) -> None:
    linked = s.items[item].companion != item
    for attempt in range(TRIES_PER_TURN):
        loss = _draw_loss(s, temperature)
        guided = attempt < s.run[0].guided_tries and not linked
        if guided:
            built = build_guided_move(s, _draw_item(s) if attempt else item, loss)
        else:
            built = build_blind_move(s, item)
        if built:
            patience = GREAT_PATIENCE if one_in(s, PERSISTENT) else PATIENCE
            _try_if_promising(s, loss, guided, patience)
        clear_move(s)


@outlined
def _try_seated_moves(s: Arrays, temperature: float) -> None:
    run = s.run[0]
    for _ in range(run.seated_tries):
        if build_seated_move(s, _draw_item(s)):
            run.hope += int(SHIFT_HOPE * temperature)
            _try_if_promising(s, _draw_loss(s, temperature), False, NO_PATIENCE)
        clear_move(s)


@outlined
def anneal(s: Arrays, tries: int, temperature: float, price_step: int) -> None:
    """Try this many moves, in turns that each begin by renewing one item's gain estimates."""
    run = s.run[0]
    while tries > 0:
        item = _draw_item(s)
        renew_estimates(s, item)
        if s.items[item].companion == item:
            draw_shortlist(s, item, temperature)
        _adjust_move_price(s, price_step)
        _try_chains(s, item, temperature)
        _try_seated_moves(s, temperature)
        tries -= TRIES_PER_TURN + run.seated_tries
