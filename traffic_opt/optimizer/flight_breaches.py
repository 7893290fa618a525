"""Whether a change to a log would break a hard rule over a week or a flight, given the other days."""

from collections.abc import Collection, Iterator

from traffic_opt.checker import judge
from traffic_opt.flights.today import firm_constraints
from traffic_opt.model import Lineup, Log
from traffic_opt.model.constraints import Constraint
from traffic_opt.model.trades import Override
from traffic_opt.plugins.manager import Plugins


def flight_breaches(
    log: Log, lineup: Lineup, plugins: Plugins, overrides: Collection[Override] = ()
) -> Iterator[str]:
    """A sentence for each rule that the lineup breaks, or breaks further than the log does.

    An override was given under the counts of its own time, so it is matched by its rule and its size.
    """
    labels: dict[Constraint, str] = {
        constraint: label for label, constraint in firm_constraints(log, plugins)
    }
    if not labels:
        return
    for found in judge(log, labels, lineup).new_violations(judge(log, labels)):
        said = f"{labels[found.constraint]}, which "
        if not any(one.says.startswith(said) and found.amount <= one.amount for one in overrides):
            yield found.as_finding().message
