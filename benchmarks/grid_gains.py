"""Are the grid's gains real? Run `python benchmarks/grid_gains.py [--seeds N] [--elta telecasts.csv]`.

Invented channels have a known truth, so the gain that is claimed can be set beside the gain that would come.
The baseline is Reddy's regression on the same history. With --elta, a real channel's weeks are planned too.
"""

import argparse
import csv
import datetime as dt
import math
import random
import statistics
import tempfile
from pathlib import Path

from traffic_opt.api import PlanningJob, Site
from traffic_opt.tables import csv_bytes
from traffic_opt_plugins.program_grid import run_planning
from traffic_opt_plugins.program_grid.model import DAYS, clock

WEEKS, EVENING = 26, range(1140, 1380, 30)
# The spread of shows' strengths, that of a show's fit to an hour, lead-in's elasticity, and swaps a week.
CHANNELS = {
    "clock alone, shows never move": (0, 0, 0, 0),
    "clock alone, shows move": (0, 0, 0, 2),
    "shows differ, and never move": (0.3, 0.08, 0.2, 0),
    "shows differ, and move": (0.3, 0.08, 0.2, 2),
}


class Channel:
    def __init__(self, rng, spread, fit, lead_in, swaps):
        self.rng, self.lead_in, self.swaps = rng, lead_in, swaps
        self.hour = {hour: rng.lognormvariate(0, 0.4) for hour in range(19, 23)}
        self.day = [rng.lognormvariate(0, 0.12) for _ in DAYS]
        self.grid, self.minutes = {}, {}
        for day in range(7):
            for hour in self.hour:
                for start in rng.choice([[0], [0], [0, 30]]):
                    self.grid[day, 60 * hour + start] = f"Show {len(self.grid)}"
        for (day, start), show in self.grid.items():
            self.minutes[show] = 30 if start % 60 or (day, start + 30) in self.grid else 60
        self.strength = {show: rng.lognormvariate(0, spread) for show in self.minutes}
        self.fit = {(show, hour): rng.lognormvariate(0, fit) for show in self.minutes for hour in self.hour}

    def ratings(self, grid):
        ending = {(day, start + self.minutes[show]): show for (day, start), show in grid.items()}
        for (day, start), show in grid.items():
            hours = [minute // 60 for minute in range(start, start + self.minutes[show], 30)]
            rating = statistics.fmean(self.hour[hour] * self.fit[show, hour] for hour in hours)
            led = self.strength.get(ending.get((day, start)), 1) ** self.lead_in
            yield day, start, show, rating * self.day[day] * self.strength[show] * led

    def points(self, grid):
        return sum(rating * self.minutes[show] / 30 for _, _, show, rating in self.ratings(grid))

    def history(self):
        for week in range(WEEKS):
            for _ in range(self.swaps):
                here = self.rng.choice(list(self.grid))
                length = self.minutes[self.grid[here]]
                there = self.rng.choice(
                    [at for at, show in self.grid.items() if self.minutes[show] == length]
                )
                self.grid[here], self.grid[there] = self.grid[there], self.grid[here]
            weather = [self.rng.lognormvariate(0, 0.06) for _ in DAYS]
            season = 1 + 0.1 * math.cos(week / 8)
            for day, start, show, rating in self.ratings(self.grid):
                date = dt.date(2026, 1, 5) + dt.timedelta(weeks=week, days=day)
                noisy = rating * season * weather[day] * self.rng.lognormvariate(0, 0.1)
                yield date.isoformat(), clock(start), show, self.minutes[show], round(noisy, 3)


def answer(history, today, hours, settings=()):
    """`history` has date, start, show, minutes and rating; `today` has day, start, show and minutes."""
    tables = {
        "history": csv_bytes(("date", "start", "show", "minutes", "rating"), history),
        "today": csv_bytes(("days", "start", "show"), [row[:3] for row in today]),
        "shows": csv_bytes(("show", "minutes"), list({row[2]: row[3] for row in today}.items())),
        "week": csv_bytes(("days", "hours"), [("Mon-Sun", hours)]),
        "settings": csv_bytes(("setting", "value"), list(settings)),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, data in tables.items():
            Path(folder, f"{name}.csv").write_bytes(data)
        return run_planning(PlanningJob("grid", Path(folder), {"time_limit": 10}), Site(), None).figures


def trial(kind, seed, settings):
    """The gains claimed and true, in percent, and whether the range held the true one."""
    channel = Channel(random.Random(seed), *CHANNELS[kind])
    history = list(channel.history())
    today = [(DAYS[day], clock(at), show, channel.minutes[show]) for (day, at), show in channel.grid.items()]
    found = answer(history, today, "19:00-23:00", settings)
    minute = {clock(start): start for start in EVENING}
    best = {(DAYS.index(one["day"]), minute[one["start"]]): one["show"] for one in found["best_grid"]}
    true = channel.points(best) / channel.points(channel.grid) - 1
    low, high = (found.get(key, math.nan) / found["base"] for key in ("gain_low", "gain_high"))
    return 100 * found["gain"] / found["base"], 100 * true, low - 1e-9 <= true <= high + 1e-9, low > 1e-9


def invented(seeds, methods):
    for kind in CHANNELS:
        for method, settings in methods.items():
            claimed, true, held, sure = zip(*(trial(kind, seed, settings) for seed in seeds), strict=True)
            print(
                f"{kind:30} {method:12} claimed {statistics.fmean(claimed):5.2f}%  true "
                f"{statistics.fmean(true):5.2f}% (least {min(true):5.2f}%)  of {len(seeds)}: range held "
                f"{sum(held)}, above 0 {sum(sure)}",
                flush=True,
            )


def elta(file):
    """The evenings of the last full week of each quarter but the first, each from the history up to it."""
    with file.open(encoding="utf-8-sig") as text:
        rows = list(csv.DictReader(text))
    history = []
    for row in rows:
        start, end = (60 * int(time[:2]) + int(time[3:]) for time in row["Time_Slot"].split("~"))
        history.append((row["Date"], clock(start), row["Cleaned_Series_Name"], end - start, row["Rating"]))
    for sunday in ("2024-06-30", "2024-09-29", "2024-12-29"):
        monday = (dt.date.fromisoformat(sunday) - dt.timedelta(days=6)).isoformat()
        past = [row for row in history if row[0] <= sunday]
        last = [row for row in past if row[0] >= monday and row[1] >= "18"]
        today = [(DAYS[dt.date.fromisoformat(row[0]).weekday()], *row[1:4]) for row in last]
        found = answer(past, today, "18:00-24:00")
        gains = (f"{100 * found[key] / found['base']:.2f}%" for key in ("gain", "gain_low", "gain_high"))
        print(sunday, "gain {} ({} to {})".format(*gains), found["held_out"], flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=12)
    parser.add_argument("--first-seed", type=int, default=100)
    parser.add_argument("--elta", type=Path, metavar="telecasts.csv")
    args = parser.parse_args()
    if args.seeds:
        seeds = range(args.first_seed, args.first_seed + args.seeds)
        invented(seeds, {"learned": (), "regression": [("estimator", "auto")]})
    if args.elta:
        elta(args.elta)
