"""The forecast's speed and, given the real sets' folder, its accuracy: see docs/measurements/forecasts.md."""

import argparse
import datetime as dt
import time
from pathlib import Path

import numpy as np
import pandas as pd
from forecast_data import BREAK_TITLE, RealSet, israeli_minutes, israeli_programs, real_sets

from traffic_opt.api import HOUR, MINUTE, Ratings, Site
from traffic_opt.demo.filling import fill_day
from traffic_opt.demo.network import QUARTER_HOUR, Network
from traffic_opt.forecasting import dip, with_forecast
from traffic_opt.forecasting.backtest import Accuracy, backtest
from traffic_opt.forecasting.days import forecast_days
from traffic_opt.forecasting.history import LAG
from traffic_opt.plugins.manager import Plugins


def plugins(method: str) -> Plugins:
    return Plugins(Site(plugins={"forecast": {"method": method}}))


def baseline(real: RealSet, days: tuple[str, str], keys: list[str]) -> float:
    """The WAPE of the mean of all earlier ratings with the same keys."""
    errors = total = 0.0
    for station in real.stations:
        slot = station.table["start"] // (HOUR if real.name == "ELTA" else QUARTER_HOUR)
        table = station.table.assign(slot=slot, weekday=station.table["date"].dt.day_of_week)
        for date in pd.date_range(*days):
            means = table[table["date"] <= date - LAG].groupby(keys)["value"].mean().rename("guess")
            day = table[table["date"] == date].join(means, on=keys)
            errors += (day["guess"].fillna(means.mean()) - day["value"]).abs().sum()
            total += day["value"].sum()
    return errors / total


def accuracy(real: RealSet, days: tuple[str, str], methods: list[str]) -> None:
    print(f"{real.name}, {days[0]} to {days[1]}")
    for keys in (["slot"], ["slot", "weekday"]):
        print(f"  mean by {' and '.join(keys)}: WAPE {baseline(real, days, keys):.2%}")
    first, last = map(dt.date.fromisoformat, days)
    for method in methods if real.name != "Israel, no titles" else set(methods) & {"pooled"}:
        rows = [backtest(plugins(method), station, first, last) for station in real.stations]
        found = Accuracy.of(pd.concat(rows, ignore_index=True))
        print(
            f"  {method}: WAPE {found.wape:.2%}, MAPE {found.mape:.1%}, bias {found.bias:+.1%},"
            f" coverage {found.coverage:.1%}, {found.rows} rows, {found.not_forecast} not forecast",
            flush=True,
        )


def dips(folder: Path, days: tuple[str, str]) -> None:
    """How each real break's audience is shared among its minutes: flat, against the learnt dip."""
    breaks = israeli_programs(folder)
    breaks = breaks[breaks["Title"] == BREAK_TITLE]
    for station in israeli_minutes(folder):
        table, errors, depths = station.table, np.zeros(2), []
        channel = table["station"].iloc[0]
        for date in pd.date_range(*days):
            aired = breaks[(breaks["Channel"] == channel) & (breaks["date"] == date)]
            spans = list(zip(aired["start"], aired["end"], strict=True))
            if not spans:
                continue
            depths.append(dip.depth(table[table["date"] <= date - LAG], spans))
            minutes = table[table["date"] == date].set_index("start")["value"]
            for (start, _), (_, shape) in zip(spans, dip.factors(depths[-1], spans), strict=True):
                actual = minutes.reindex(start // MINUTE * MINUTE + MINUTE * np.arange(len(shape))).to_numpy()
                for at, guess in enumerate((np.ones(len(shape)), np.array(shape) / np.mean(shape))):
                    errors[at] += np.nansum(np.abs(guess * actual.mean() - actual))
        print(f"Dip, {channel}: depth {np.mean(depths):.1%}, error vs flat {errors[1] / errors[0] - 1:+.0%}")


def speed(methods: list[str]) -> None:
    network, date = Network(), dt.date(2026, 10, 13)
    rows = [
        (pd.Timestamp(day), clock, clock + QUARTER_HOUR, str(cell), viewers)
        for day in (date - dt.timedelta(days=7 + back) for back in range(365))
        for clock, cells in network.audience(day).items()
        for cell, viewers in cells.items()
    ]
    table = pd.DataFrame(rows, columns=["date", "start", "end", "demo", "value"])
    history = Ratings(table.assign(station="", market="", stream="", program=""), "impressions")
    for method in methods:
        began = time.perf_counter()
        count = len(forecast_days(plugins(method), history, date, 1))
        print(f"{method}: {count} series from an invented year in {time.perf_counter() - began:.2f} s")
    log = fill_day(network, date)
    log = log.replace(breaks=[brk.replace(audience={}, audience_by_position={}) for brk in log.breaks])
    began = time.perf_counter()
    demos = with_forecast(log, plugins("pooled"), history).breaks[0].audience
    print(
        f"{len(demos)} demos from cells onto {len(log.breaks)} breaks in {time.perf_counter() - began:.2f} s"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="holds elta-2024 and israel-2024-11")
    parser.add_argument("--methods", nargs="+", default=["pooled", "average", "battery"])
    parser.add_argument("--weeks", choices=["test", "earlier"], default="test")
    options = parser.parse_args()
    if options.data:
        for real_set in real_sets(options.data):
            accuracy(real_set, getattr(real_set, options.weeks), options.methods)
        dips(options.data, getattr(real_set, options.weeks))
    else:
        speed(options.methods)
