"""Who is served, in which breaks, and what a higher service level would cost each of them."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from traffic_opt_plugins.sales_plans.uncertain.case import Case, Placements
from traffic_opt_plugins.sales_plans.uncertain.requests import Airtime, Plan, Request, prepare, total_cost
from traffic_opt_plugins.sales_plans.uncertain.solving import Search

HIGHER_LEVELS = (0.9, 0.95, 0.99, 0.999)
_LEVELS_SHOWN = 3
Cause = Literal["inventory", "other clients", "time"]


@dataclass(frozen=True)
class Refusal:
    cause: Cause
    open_breaks: int
    """Once the other clients have theirs."""
    assured: float
    """Impressions that those breaks can promise at the client's level."""


@dataclass(frozen=True)
class Step:
    """A higher service level for one client, while the others keep their breaks."""

    level: float
    chosen: Sequence[int] | None
    impossible: bool = False


@dataclass(frozen=True)
class JointPlan:
    placements: Placements
    bound: float
    refusals: Mapping[int, Refusal]
    steps: Mapping[int, Sequence[Step]]


def make_plan(case: Case, seconds: float, seed: int) -> JointPlan:
    start = time.monotonic()
    airtime, requests = prepare(case)
    search, causes = _admit(airtime, requests, seed, start + 0.5 * seconds)
    plan: Plan = {}
    if search is not None:
        search.finish(start + 0.6 * seconds)
        plan = search.plan or {}
    left = [replace(r, allowed=airtime.open_to(r, requests, plan)) for r in requests]
    served = [request for request in left if request.key in plan]
    return JointPlan(
        {key: np.flatnonzero(chosen).tolist() for key, chosen in plan.items()},
        min(search.bound, total_cost(served, plan)) if search else 0,
        {key: _refusal(left[key], cause, case.clients[key].target) for key, cause in sorted(causes.items())},
        {
            request.key: _steps(airtime, request, plan, seed, start + seconds)
            for request in served
            if request.shortfall is None
        },
    )


def _admit(
    airtime: Airtime, requests: Sequence[Request], seed: int, deadline: float
) -> tuple[Search | None, dict[int, Cause]]:
    """Everyone if that can be done. If not, clients come in the table's order, each if it still fits."""

    def attempt(group: Sequence[Request], share_of_time: float) -> Search:
        now = time.monotonic()
        return Search(airtime, group, seed).find(now + max(deadline - now, 0) * share_of_time)

    everyone = attempt(requests, 0.4)
    if everyone.plan is not None:
        return everyone, {}
    causes: dict[int, Cause] = {r.key: "inventory" for r in requests if attempt([r], 0.1).impossible}
    hopeful = [request for request in requests if request.key not in causes]
    if causes and hopeful and (rest := attempt(hopeful, 0.4)).plan is not None:
        return rest, causes
    best: Search | None = None
    for request in hopeful:
        search = attempt([*(best.requests if best else ()), request], 0.5)
        if search.plan is not None:
            best = search
        else:
            causes[request.key] = (
                "time" if not search.impossible else "other clients" if best else "inventory"
            )
    return best, causes


def _refusal(request: Request, cause: Cause, target: float) -> Refusal:
    assured = 0.0
    for caution in (0, 0.25, 0.5, 1):
        merit = request.mean - caution * request.z * request.sd
        order = np.argsort(-merit)
        useful = request.allowed if request.units else request.allowed & (merit > 0)
        chosen = np.zeros_like(useful)
        chosen[order[useful[order]][: request.units]] = True
        assured = max(assured, request.assured(chosen))
    return Refusal(cause, int(request.allowed.sum()), math.floor(assured * target))


def _steps(airtime: Airtime, request: Request, plan: Plan, seed: int, deadline: float) -> list[Step]:
    steps: list[Step] = []
    chosen = plan[request.key]
    for level in [level for level in HIGHER_LEVELS if level > request.level + 1e-9][:_LEVELS_SHOWN]:
        higher = replace(request, level=level)
        if higher.served_by(chosen):
            steps.append(Step(level, np.flatnonzero(chosen).tolist()))
        elif (steps and steps[-1].impossible) or time.monotonic() > deadline:
            steps.append(Step(level, None, bool(steps) and steps[-1].impossible))
        else:
            search = Search(airtime, [higher], seed)
            search.find(deadline if search.tiny else 0)
            if search.tiny:
                search.finish(deadline)
            if search.plan is None:
                steps.append(Step(level, None, search.impossible))
            else:
                chosen = search.plan[request.key]
                steps.append(Step(level, np.flatnonzero(chosen).tolist()))
    return steps
