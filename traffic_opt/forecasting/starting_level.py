"""Averages over a range of dates carry a forecast until there are enough days of ratings."""

import numpy as np
import pandas as pd

from traffic_opt.forecasting.history import LAG
from traffic_opt.model.ratings import Ratings
from traffic_opt.ratings.averages import WithAverages

ENOUGH_DAYS = 14
# An average shows no spread. This is about what the pooled model allows when it has a single day.
SD_SHARE = 0.5
SDS_TO_LIMIT = 1.28  # of an 80% interval


def with_starting_level(answer: pd.DataFrame, history: Ratings) -> pd.DataFrame:
    """Each measured day takes an equal share of the weight. Where nothing is forecast, the average has it."""
    if not isinstance(history, WithAverages):
        return answer
    dates = pd.to_datetime(answer["date"])
    measured = np.zeros(len(answer))
    for demo, days in history.table.groupby("demo")["date"]:
        rows = (answer["demo"] == demo).to_numpy()
        measured[rows] = np.searchsorted(np.unique(days), (dates - LAG).to_numpy()[rows], side="right")
    weight = np.where(answer["mean"].isna(), 1, 1 - measured / ENOUGH_DAYS)
    targets = zip(answer["demo"], dates.dt.date, answer["start"], answer["end"], strict=True)
    level = np.array(
        [
            history.average_at(*target) if share > 0 else None
            for target, share in zip(targets, weight, strict=True)
        ],
        float,
    )
    margin = SDS_TO_LIMIT * SD_SHARE
    figures = {
        "mean": level,
        "sd": level * SD_SHARE,
        "low": level * (1 - margin),
        "high": level * (1 + margin),
    }
    blended = {name: weight * own + (1 - weight) * answer[name].fillna(0) for name, own in figures.items()}
    return answer.assign(**{name: np.where(np.isnan(level), answer[name], blended[name]) for name in blended})
