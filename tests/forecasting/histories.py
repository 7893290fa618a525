"""Invented ratings."""

import numpy as np
import pandas as pd

from traffic_opt.api import HOUR, MINUTE, Ratings

DATE = pd.Timestamp("2026-08-11")  # a Tuesday, and the date of the builders' logs


def history(viewers, days=28, hours=range(18, 23), step=15, demos=("P18-49",), program=None, noise=0.0):
    """`viewers(date, hour)` on the days that end a week before `DATE`."""
    rows = [
        (date, start, start + step * MINUTE, demo, viewers(date, start / HOUR))
        for date in pd.date_range(end=DATE - pd.Timedelta(days=7), periods=days)
        for hour in hours
        for start in range(hour * HOUR, (hour + 1) * HOUR, step * MINUTE)
        for demo in demos
    ]
    table = pd.DataFrame(rows, columns=["date", "start", "end", "demo", "value"])
    table["value"] *= np.random.default_rng(0).lognormal(0, noise, len(table))
    titles = [program(date, start // HOUR) if program else "" for date, start, *_ in rows]
    return Ratings(table.assign(station="TEST", market="", stream="", program=titles), "impressions")


def targets(*hours, date=DATE, program="", demo="P18-49"):
    starts = np.array(hours) * HOUR + 30 * MINUTE
    return pd.DataFrame(
        {"date": date, "start": starts, "end": starts + 15 * MINUTE, "program": program, "demo": demo}
    )
