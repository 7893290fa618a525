"""The delivery records' side of rules over a week or a flight. Importing this does not import SQLAlchemy."""

from traffic_opt import store
from traffic_opt.flights.stating import has_flight_rules
from traffic_opt.model import Log
from traffic_opt.plugins.manager import Plugins


def with_other_days(log: Log, plugins: Plugins) -> Log:
    """The log with what the other logs of its week and its flights hold. Writes nothing."""
    if not has_flight_rules(plugins):
        return log
    with store.reading(plugins.site) as session:
        if session is None:
            return log
        from traffic_opt.stewardship.flights.counted_days import recounted

        return recounted(session, log, plugins)
