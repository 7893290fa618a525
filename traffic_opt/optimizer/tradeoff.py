"""What fewer moves would gain: short further runs, each under a tighter limit on moves."""

import time
from dataclasses import dataclass, replace

from traffic_opt.checker import Verdict
from traffic_opt.model.constraints import AtMost
from traffic_opt.model.money import money
from traffic_opt.model.notes import Note
from traffic_opt.model.problem import Budget
from traffic_opt.model.proposal import Proposal
from traffic_opt.optimizer.precheck import Precheck
from traffic_opt.optimizer.run import Run
from traffic_opt.plugins.manager import Plugins

PERCENTS = (5, 10, 25, 50)
EFFORT = 0.25  # of the main run's time or work, for each further run
LEAST_SECONDS = 1.0


@dataclass(frozen=True)
class Step:
    """The best verified log found that moves at most `percent` of the spots."""

    percent: int
    max_moves: int
    moves: int
    gain: float
    """In the score."""
    saved: float = 0.0


def tradeoff(proposal: Proposal, plugins: Plugins, budget: Budget) -> tuple[Step, ...]:
    """A step for each share that the site allows, or for those reached before `budget.stop` was set."""
    log = proposal.original
    allowed = _most_moves(Precheck.of(log, plugins).under(proposal.holds))
    limits = {share: limit for share in PERCENTS if (limit := share * len(log.spots) // 100) <= allowed}
    moved = sum(move.kind == "move" for move in proposal.moves)
    found, reached = [(0, 0.0, 0.0), (moved, proposal.gain, proposal.money.saved)], {}
    for percent, limit in limits.items():
        if 0 < limit < moved:
            holds = proposal.holds.replace(max_moves=limit)
            run = Run.of(log, plugins, _short(budget, percent), holds)
            verdict = run.best()
            if budget.stop.is_set():  # a search cut short would understate the gain
                break
            budget.notes += [
                Note.of(f"{note} (At {percent}% of spots moved.)", is_warning=True) for note in _warnings(run)
            ]
            found.append(
                (
                    _moved(run, verdict),
                    verdict.score.total - proposal.before.total,
                    money(log, log.with_lineup(verdict.layout.lineup)).saved,
                )
            )
        reached[percent] = limit
    return tuple(_best_within(found, percent, limit) for percent, limit in reached.items())


def _most_moves(precheck: Precheck) -> float:
    """The tightest rule that counts the moves of all spots, to anywhere."""
    log = precheck.log
    limits = [
        rule.range_of(number)[1]
        for rule in precheck.constraints
        if isinstance(rule, AtMost)
        and rule.counting == "moves"
        and rule.penalty is None
        and log.spot_by_id.keys() <= set(rule.spots)
        for number, group in enumerate(rule.groups)
        if log.break_by_id.keys() <= set(group)
    ]
    return min(limits, default=len(log.spots))


def _short(budget: Budget, percent: int) -> Budget:
    return replace(
        budget,
        seconds=max(EFFORT * budget.seconds, LEAST_SECONDS) + budget.reserve,
        work=budget.work and max(int(EFFORT * budget.work), 1),
        started=time.monotonic(),
        notes=[],
        on_progress=lambda message, done: budget.on_progress(f"Trying {percent}% of spots moved", done),
    )


def _warnings(run: Run) -> list[str]:
    return [note for note in run.budget.notes if Note.of(note).is_warning]


def _moved(run: Run, verdict: Verdict) -> int:
    return sum(verdict.layout.place[spot] != run.log.place_of[spot] for spot in run.log.spot_by_id)


def _best_within(found: list[tuple[int, float, float]], percent: int, limit: int) -> Step:
    """A log that keeps a tighter limit keeps this one too, so the gain never falls as the share grows."""
    moves, gain, saved = max((one for one in found if one[0] <= limit), key=lambda one: (one[1], -one[0]))
    return Step(percent, limit, moves, round(gain, 2), saved)
