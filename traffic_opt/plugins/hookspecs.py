"""The hooks, in the order of a run. An implementation takes only the arguments that it needs.

Besides those listed, every hook offers `site`, and `settings`: an instance of the plugin's own `Settings`
class, filled from its table in traffic-opt.toml.
"""

# mypy: disable-error-code="empty-body"

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pluggy

from traffic_opt.model import Copy, Finding, Lineup, Log
from traffic_opt.model.as_run import AsRun
from traffic_opt.model.constraints import Constraint
from traffic_opt.model.flight_rules import FlightRule
from traffic_opt.model.make_goods import MakeGoodProblem
from traffic_opt.model.order_export import OrderFiles, SalesOrder
from traffic_opt.model.planning import PlanningJob, PlanningResult
from traffic_opt.model.problem import Budget, Problem
from traffic_opt.model.ratings import Ratings
from traffic_opt.model.rotation import Rotated, Rotation
from traffic_opt.model.source import Source
from traffic_opt.model.table_reading import TableReading
from traffic_opt.model.weighting import Week, Weight
from traffic_opt.settings.site import Site

if TYPE_CHECKING:
    import pandas as pd

API_VERSION = "1.1"
"""The second number rises when something is added, and the first if anything is ever changed or removed."""

PROJECT = "traffic_opt"
hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)
"""The decorator that marks a function of a plugin as its answer to the hook of that name."""


@hookspec
def read_log(source: Source, site: Site, settings: Any) -> Log | None:
    """Read a log, or return None if the file is not in this plugin's format."""


@hookspec
def read_orders(log: Log, source: Source, site: Site, settings: Any) -> Log | None:
    """Add what the log's file cannot carry, from files beside it."""


@hookspec
def read_ratings(source: Source, site: Site, settings: Any) -> Ratings | None:
    """Read a ratings file, or return None if it is not in this plugin's format."""


@hookspec
def read_as_run(source: Source, site: Site, settings: Any) -> Sequence[AsRun] | None:
    """Read an as-run file's days, or return None if it is not in this plugin's format."""


@hookspec
def describe_table(source: Source, kind: str, site: Site, settings: Any) -> TableReading | None:
    """For `inspect`: the columns of a "log", an "as-run" or "ratings". The first answer is taken."""


@hookspec
def forecast_ratings(
    history: Ratings, targets: "pd.DataFrame", site: Site, settings: Any
) -> "pd.DataFrame | None":
    """Forecast one station's audiences, in the history's unit. The first answer is taken.

    `targets` has the columns date, start, end, program and demo. Return a row for each, in order, with
    `mean`, `sd`, and `low` and `high` for an 80% interval; NaN where nothing can be said.
    """


@hookspec
def weigh_deals(week: Week, site: Site, settings: Any) -> Mapping[str, Weight] | None:
    """Weights by deal id, for the needs that have an `owed`. The first answer is taken."""


@hookspec
def precheck(log: Log, site: Site, settings: Any) -> Iterable[Finding]:
    """Find faults in the data. The items of a fault are frozen."""


@hookspec
def constraints(log: Log, site: Site, settings: Any) -> Iterable[Constraint]:
    """Say what this rule demands of the day, or what it is worth."""


@hookspec
def flight_rules(log: Log, site: Site, settings: Any) -> Iterable[FlightRule]:
    """Say what this rule demands of a week or a flight. It is asked of every day's log in the period."""


@hookspec
def assign_breaks(problem: Problem, budget: Budget, site: Site, settings: Any) -> Lineup | None:
    """Choose each item's break, with a legal order in every break. The first answer is taken."""


@hookspec
def order_positions(
    problem: Problem, lineup: Lineup, budget: Budget, site: Site, settings: Any
) -> Lineup | None:
    """Improve the order inside the breaks of a legal placement. The first answer is taken."""


@hookspec
def veto(original: Log, result: Log, site: Site, settings: Any) -> Iterable[Finding]:
    """Object to a finished log by naming spots. They go back, are pinned, and the run repeats."""


@hookspec
def rotate_copy(
    log: Log, keep: Collection[str], budget: Budget, site: Site, settings: Any
) -> Mapping[str, Copy] | None:
    """New copy by spot id, after the moves. The spots in `keep` get none. The first answer is taken."""


@hookspec
def solve_rotation(rotation: Rotation, site: Site, settings: Any) -> Rotated | None:
    """The most even sequence of a feasible rotation, for `rotate --counts`. The first answer is taken."""


@hookspec
def bound_score(
    problem: Problem, lineup: Lineup, seconds: float, budget: Budget, site: Site, settings: Any
) -> float | None:
    """A score that no legal log exceeds. Be quick if `seconds` is 0. The lowest answer is taken."""


@hookspec
def write_log(source: Source, original: Log, result: Log, site: Site, settings: Any) -> bytes | None:
    """The source's bytes with the result's changes, or None if `original.format` is another plugin's."""


@hookspec
def write_orders(orders: Sequence[SalesOrder], format: str, site: Site, settings: Any) -> OrderFiles | None:
    """Orders as files for a traffic system, or None if the format is another plugin's."""


@hookspec
def run_planning(job: PlanningJob, site: Site, settings: Any) -> PlanningResult | None:
    """Do a planning job, outside the daily run, or return None if its kind is not this plugin's."""


@hookspec
def choose_make_goods(problem: MakeGoodProblem, site: Site, settings: Any) -> Mapping[int, int] | None:
    """How many units to offer, by the number of each choice that gets any. The first answer is taken."""
