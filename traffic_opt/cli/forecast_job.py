"""The work and the output of `traffic-opt forecast` and `traffic-opt backtest`."""

import datetime as dt
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from traffic_opt import store
from traffic_opt.base.clock import format_clock
from traffic_opt.base.errors import InputError, TrafficOptError
from traffic_opt.base.files import write_atomically
from traffic_opt.base.outputs import guard_output
from traffic_opt.cli.render import terminal
from traffic_opt.forecasting.backtest import Accuracy, backtest
from traffic_opt.forecasting.days import forecast_days
from traffic_opt.forecasting.history import BACKTEST_LAG, in_demos
from traffic_opt.forecasting.schedule import Schedule
from traffic_opt.planning.records import schedule_of
from traffic_opt.plugins.manager import Plugins
from traffic_opt.ratings import library
from traffic_opt.ratings.averages import WithAverages
from traffic_opt.settings.site import load_site
from traffic_opt.tables import csv_bytes, normal_demo

SHOWN_DEMOS = 4
BACKTEST_DAYS = 14


def _records(results: pd.DataFrame) -> list[dict[Any, Any]]:
    clocks = {name: results[name].map(format_clock) for name in ("start", "end")}
    rows = results.round(dict.fromkeys(("mean", "sd", "low", "high", "actual"), 4))
    rows = rows.assign(date=results["date"].dt.strftime("%Y-%m-%d"), **clocks).astype(object)
    return rows.where(rows.notna(), None).to_dict("records")


def _accuracy_row(name: str, found: Accuracy) -> list[str]:
    shares = ((found.wape, ".1%"), (found.mape, ".1%"), (found.bias, "+.1%"), (found.coverage, ".1%"))
    return [
        name,
        f"{found.rows:,}",
        *("-" if share is None else format(share, form) for share, form in shares),
    ]


class ForecastJob:
    """One station's history, with the files that were asked for."""

    def __init__(
        self,
        files: Sequence[Path],
        folder: Path | None,
        channel: str | None,
        demos: Sequence[str],
        method: str | None,
        out: Path | None,
        plot: Path | None,
    ) -> None:
        site = load_site(folder, near=files[0] if files else None)
        if method:
            if method not in ("pooled", "battery", "average"):
                raise TrafficOptError(f"--method must be pooled, battery or average, not {method!r:.40}.")
            settings = {**site.plugins.get("forecast", {}), "method": method}
            site = site.model_copy(update={"plugins": {**site.plugins, "forecast": settings}})
        paths = files or library.ratings_files(site)
        if not paths:
            raise TrafficOptError(f"Name a ratings file, or put some in {site.folder / library.FOLDER}.")
        for option, output in {"--out": out, "--plot": plot}.items():
            if output:
                guard_output(
                    output, option, taken=dict.fromkeys(paths, "a ratings file, which is never overwritten")
                )
        self.plugins, self.out, self.plot = Plugins(site), out, plot
        self.channel, self.is_the_sites = channel, not files
        ratings = library.history_in(paths, self.plugins, channel)
        self.history = in_demos(ratings, sorted(set(map(normal_demo, demos))) or ratings.demos)
        if lacking := [demo for demo in demos if normal_demo(demo) not in self.history.demos]:
            cause = f"it has no {lacking[0]} ratings, nor cells for it, only {', '.join(ratings.demos)}"
            raise InputError(paths[0], None, cause)
        if not self.history.demos:
            raise InputError(paths[0], None, "it has no measured audience")
        dates = [date.date() for date in self.history.table["date"].unique()]
        if not dates and isinstance(self.history, WithAverages):
            dates = [week.last_date for week in self.history.weeks]
        self.first, self.last = min(dates), max(dates)

    def _save(self, results: pd.DataFrame) -> None:
        if results["mean"].isna().all():
            span = f"The ratings run from {self.first} to {self.last}"
            raise TrafficOptError(
                f"Nothing to forecast on those days. {span}. A day needs older ones, in a backtest by a week."
            )
        if self.out:
            rows = [list(row.values()) for row in _records(results)]
            write_atomically(self.out, csv_bytes(list(results.columns), rows))
        if self.plot:
            from traffic_opt.forecasting.plots import plot

            write_atomically(self.plot, plot(results, self.history.unit, self.plot.suffix[1:].lower()))

    def _close(self, screen: terminal.Screen, results: pd.DataFrame) -> None:
        screen.line()
        if unknown := results["mean"].isna().sum():
            screen.line(f"{unknown:,} of {len(results):,} rows had too little history to forecast.")
        for path in filter(None, (self.out, self.plot)):
            screen.line(f"Wrote {path}")

    def _schedule(self, first: dt.date) -> Schedule:
        """Files that were named may be anybody's, so the site's logs and grids say nothing of them."""
        site, unsold = self.plugins.site, None
        with store.reading(site) if self.is_the_sites else nullcontext() as session:
            if session:
                from traffic_opt.planning.unsold_time import read_unsold_time

                unsold = read_unsold_time(session, site, since=first)
        return schedule_of(site.day_start, self.history, unsold, self.channel)

    def forecast(self, first: dt.date | None, days: int, *, as_json: bool) -> None:
        first = first or self.last + BACKTEST_LAG.to_pytimedelta()
        schedule = self._schedule(first)
        results = forecast_days(self.plugins, self.history, first, days, schedule)
        dates = [first + dt.timedelta(days=day) for day in range(days)]
        sources = sorted({one.source for date in dates for one in schedule.day(date).values() if one.show})
        self._save(results)
        if as_json:
            terminal.print_json(
                {"unit": self.history.unit, "forecast": _records(results), "shows_from": sources}
            )
            return
        demos, form = self.history.demos[:SHOWN_DEMOS], ".2f" if self.history.unit == "rating" else ",.0f"
        shown = results[(results["date"] == pd.Timestamp(first)) & results["demo"].isin(demos)]
        rows: dict[str, list[str]] = {}
        for row in _records(shown):
            mean, low, high = row["mean"], row["low"], row["high"]
            cell = "-" if mean is None else f"{mean:{form}} ({low:{form}}-{high:{form}})"
            rows.setdefault(row["start"], [row["start"][:5], row["program"]]).append(cell)
        screen = terminal.Screen()
        title = f"Forecast {self.history.unit} for {first:%A} {first}, with 80% intervals"
        screen.table(title, ["Time", "Program", *demos], list(rows.values()))
        if set(sources) - {"ratings"}:
            screen.line(f"The shows are those of the {' and the '.join(sources)}.")
        if len(shown) < len(results):
            screen.line("This is part of the forecast; --out and --json give all of it.")
        self._close(screen, results)

    def backtest(self, first: dt.date | None, last: dt.date | None, *, as_json: bool) -> None:
        last = last or self.last
        first = first or last - dt.timedelta(days=BACKTEST_DAYS - 1)
        results = backtest(self.plugins, self.history, first, last)
        self._save(results)
        overall = Accuracy.of(results)
        by_demo = {str(demo): Accuracy.of(rows) for demo, rows in results.groupby("demo")}
        if as_json:
            demos = {demo: asdict(found) for demo, found in by_demo.items()}
            terminal.print_json({"from": str(first), "to": str(last), **asdict(overall), "demos": demos})
            return
        rows = [_accuracy_row(*entry) for entry in by_demo.items()]
        screen = terminal.Screen()
        screen.table(
            f"Forecasts made a week ahead, {first} to {last}",
            ["Demo", "Rows", "WAPE", "MAPE", "Bias", "In 80% interval"],
            rows + ([_accuracy_row("All", overall)] if len(rows) > 1 else []),
            right=range(1, 6),
        )
        self._close(screen, results)
