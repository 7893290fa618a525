"""Audiences from ratings history. Importing this package does not import pandas."""

from typing import TYPE_CHECKING

from traffic_opt.model import Log
from traffic_opt.model.ratings import Ratings
from traffic_opt.plugins.manager import Plugins
from traffic_opt.ratings import library

if TYPE_CHECKING:
    import pandas as pd


def forecast(plugins: Plugins, history: Ratings, targets: "pd.DataFrame") -> "pd.DataFrame":
    """The targets (date, start, end, program, demo) with `mean`, `sd`, `low` and `high`; NaN if unknown.

    Each date is forecast from one station's ratings of earlier days.
    """
    from traffic_opt.forecasting.forecaster import ask_by_date
    from traffic_opt.forecasting.history import by_quarter_hour, in_demos
    from traffic_opt.tables import normal_demo

    demos = targets["demo"].map(normal_demo)
    known = by_quarter_hour(in_demos(history, demos.unique()))
    return ask_by_date(plugins, known, targets.assign(demo=demos)).assign(demo=targets["demo"].to_numpy())


def with_forecast(log: Log, plugins: Plugins, history: Ratings | None = None) -> Log:
    """The log with a forecast for each audience that its deals need and its breaks lack."""
    demos = sorted({deal.demo for deal in log.deals if deal.by_audience and deal.demo})
    demos = [demo for demo in demos if any(demo not in brk.audience for brk in log.breaks)]
    if not demos or not plugins.implementing("forecast_ratings"):
        return log
    history = history or library.history(plugins, log.channel)
    if history is None:
        return log
    from traffic_opt.forecasting.breaks import onto_breaks

    return onto_breaks(log, plugins, history, demos)
