"""Pictures of a forecast and of a backtest."""

import io
import warnings

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from traffic_opt.base.clock import HOUR

MAX_PANELS = 6
MAX_DAYS = 14


def _panel(axes: Axes, rows: pd.DataFrame, title: str) -> None:
    rows = rows.sort_values(["date", "start"])
    when = rows["date"] + pd.to_timedelta(rows["start"] / HOUR, unit="h")
    axes.fill_between(when, rows["low"], rows["high"], color="#c6dbef", linewidth=0, label="80% interval")
    axes.plot(when, rows["mean"], color="#08519c", linewidth=1.2, label="Forecast")
    if "actual" in rows:
        axes.plot(when, rows["actual"], color="#d94801", linewidth=0.8, label="Actual")
    axes.set_title(title, loc="left", parse_math=False)
    axes.set_ylim(bottom=0)
    axes.spines[["top", "right"]].set_visible(False)


def plot(results: pd.DataFrame, unit: str, image_format: str) -> bytes:
    """The last two weeks of the first six demos, a panel each."""
    results = results[results["date"] > results["date"].max() - pd.Timedelta(days=MAX_DAYS)]
    demos = results["demo"].unique()[:MAX_PANELS]
    figure = Figure(figsize=(12, 1 + 2.4 * len(demos)), layout="constrained")
    panels = figure.subplots(len(demos), sharex=True, squeeze=False)[:, 0]
    for axes, demo in zip(panels, demos, strict=True):
        _panel(axes, results[results["demo"] == demo], demo)
        axes.set_ylabel("Rating, %" if unit == "rating" else "Impressions")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=3, frameon=False)
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a demo's name may be in a script that the font lacks
        figure.savefig(image, format=image_format)
    return image.getvalue()
