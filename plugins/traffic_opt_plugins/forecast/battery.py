"""The battery of Seshadri et al. (2015), section 6: for each weekday, slot and demo, the best method.

The paper chooses by MAPE. Absolute error is used here, because ratings of zero are common.
"""

import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd

from traffic_opt_plugins.forecast.airings import SLOTS, Airings, Array

HELD_OUT_WEEKS = 4
MAX_WEEKS = 52
BLIND_ERROR = 0.5
"""The paper's coefficient of variation, for a series too short to hold a week out."""

Candidate = Callable[[Array, int, int], Array | None]
"""From a daily series, a count of held-out weeks and a lead in days: forecasts for the target's weekday in
each held-out week and, last, for the target. None if the series is too short."""


def _on_weekday(daily: Array, lead: int) -> Array:
    return daily[(len(daily) - 1 + lead) % 7 :: 7]


def past_average(daily: Array, held: int, lead: int) -> Array:
    weekly = _on_weekday(daily, lead)
    if not len(weekly):
        return np.array([daily.mean()])
    means: Array = np.cumsum(weekly) / np.arange(1, len(weekly) + 1)
    return means[-held - 1 :]


def holt_winters(daily: Array, held: int, lead: int) -> Array | None:
    """A level and a weekly season."""
    if len(daily) - 7 * held < 14:
        return None
    from statsmodels.tsa.holtwinters import ExponentialSmoothing

    level = daily[:14].mean()
    start = {"initial_level": level, "initial_seasonal": (daily[:7] + daily[7:14]) / 2 - level}
    form = {"seasonal": "add", "seasonal_periods": 7, "initialization_method": "known"} | start
    rates = ExponentialSmoothing(daily[: -7 * held], **form).fit(use_brute=False).params
    fit = ExponentialSmoothing(daily, **form).fit(
        smoothing_level=rates["smoothing_level"],
        smoothing_seasonal=rates["smoothing_seasonal"],
        optimized=False,
    )
    return np.append(_on_weekday(fit.level + fit.season, lead)[-held - 1 : -1], fit.forecast(lead)[-1])


def arima(daily: Array, held: int, lead: int) -> Array | None:
    """ARIMA(0,1,1) on the weekday's own weeks."""
    weekly = _on_weekday(daily, lead)
    if len(weekly) - held < 6:
        return None
    from statsmodels.tsa.arima.model import ARIMA

    fitted = ARIMA(weekly[:-held], order=(0, 1, 1), concentrate_scale=True).fit(return_params=True)
    fit = ARIMA(weekly, order=(0, 1, 1), concentrate_scale=True).filter(fitted, cov_type="none")
    return np.asarray(fit.predict(len(weekly) - held, len(weekly)))


def _best(daily: Array, lead: int, candidates: list[Candidate]) -> tuple[float, float]:
    """A forecast, and the standard deviation of its method's held-out errors."""
    weekly = _on_weekday(daily, lead)
    held = min(HELD_OUT_WEEKS, len(weekly) // 2)
    best = past_average(daily, held, lead)
    if not held:
        return best[-1], BLIND_ERROR * best[-1]
    actual, scale = weekly[-held:], daily.mean()
    for candidate in candidates if daily.std() > 0 else []:
        try:
            with warnings.catch_warnings(record=True):  # a poor fit simply loses on the held-out weeks
                guesses = candidate(daily / scale, held, lead)
        except (ValueError, np.linalg.LinAlgError):
            continue
        if (
            guesses is not None
            and np.abs(guesses[:-1] * scale - actual).sum() < np.abs(best[:-1] - actual).sum()
        ):
            best = guesses * scale
    changes = (daily[7:] - daily[:-7])[-7 * HELD_OUT_WEEKS :]  # a few held-out weeks alone say too little
    return best[-1], float(np.sqrt(np.mean(np.r_[best[:-1] - actual, changes] ** 2)))


def _daily_series(past: Airings, values: Array, slot: int) -> Array:
    """Day x demo, from the airings nearest to a slot on each day. A missing day repeats the week before."""
    apart = np.minimum((past.slot - slot) % SLOTS, (slot - past.slot) % SLOTS)
    nearest = (apart == pd.Series(apart).groupby(past.day).transform("min")) & (apart <= apart.min() + 4)
    days = pd.DataFrame(values[nearest]).groupby(past.day[nearest]).mean()
    days = days.reindex(range(days.index[0], past.day[-1] + 1))
    return days.groupby(days.index % 7).ffill().ffill().to_numpy()[-7 * MAX_WEEKS :]


def battery(past: Airings, values: Array, ahead: Airings, *, average_only: bool = False) -> Array:
    candidates: list[Candidate] = [] if average_only else [holt_winters, arima]
    found = np.empty((len(ahead), values.shape[1], 2))
    for slot in np.unique(ahead.slot):
        series = _daily_series(past, values, slot)
        for day in np.unique(ahead.day[ahead.slot == slot]):
            lead = int(day - past.day[-1])
            rows = (ahead.slot == slot) & (ahead.day == day)
            found[rows] = [_best(daily, lead, candidates) for daily in series.T]
    mean, margin = np.maximum(found[..., 0], 0), 1.28 * found[..., 1]
    return np.stack([mean, np.maximum(mean - margin, 0), mean + margin])
