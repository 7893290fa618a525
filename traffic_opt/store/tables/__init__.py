"""One module for each topic. Importing this package puts every table in `Base.metadata`."""

from traffic_opt.store.tables import service, stewardship

__all__ = ["service", "stewardship"]
