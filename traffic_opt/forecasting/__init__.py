from traffic_opt.model import Log
from traffic_opt.plugins import Plugins


def with_forecast(log: Log, plugins: Plugins) -> Log:
    return log
