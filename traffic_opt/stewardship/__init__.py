"""Keeps deals to their guarantees. Importing this package imports neither SQLAlchemy nor numpy.

`standing`, `lift` and `weighing` are arithmetic. `posting`, `books` and `weights` take a session from
`traffic_opt.store`, so that a caller can make them part of a transaction of its own.
"""

from traffic_opt import store
from traffic_opt.model import Log
from traffic_opt.plugins.manager import Plugins


def with_weights(log: Log, plugins: Plugins) -> Log:
    """The log with staff's weights, this week's, or ones worked out from the log alone. Writes nothing."""
    if all(deal.guarantee is None for deal in log.deals):
        return log
    from traffic_opt.stewardship.compute_weights import weigh, weighted

    with store.reading(plugins.site) as session:
        if session is None:
            return weighted(log, weigh([log], {}, plugins))
        from traffic_opt.stewardship.stored_weights import with_stored_weights

        return with_stored_weights(session, log, plugins)
