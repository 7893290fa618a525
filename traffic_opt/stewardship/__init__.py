"""Keeps deals to their guarantees. Importing this package imports neither SQLAlchemy nor numpy.

`airtime`, `delivery`, `projection`, `standing`, `lift` and `compute_weights` are arithmetic. The others take
a session from `traffic_opt.store`, so that a caller can make them part of a transaction of its own.
"""

from traffic_opt import store
from traffic_opt.model import Log
from traffic_opt.plugins.manager import Plugins


def with_deal_values(log: Log, plugins: Plugins) -> Log:
    """The log with what past days teach of its audiences, and its deals' projections. Writes nothing."""
    forecast = any(brk.quarter_hour_audience for brk in log.breaks)
    if not forecast and all(deal.guarantee is None for deal in log.deals):
        return log
    from traffic_opt.stewardship.valuing import valued

    with store.reading(plugins.site) as session:
        if session is None:
            return valued(log, {}, plugins)
        from traffic_opt.stewardship.spot_audience import with_spot_audiences
        from traffic_opt.stewardship.stored_weights import valued_from_records

        return valued_from_records(session, with_spot_audiences(session, log), plugins)
