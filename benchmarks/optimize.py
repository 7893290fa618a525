"""The speed benchmark: whole `traffic-opt optimize` processes, beside the published method.

Prints the tables of docs/measurements/performance.md and draws its plot.
Needs Linux or macOS, and an idle machine.
"""

import argparse
import json
import statistics
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import variations
from commands import COMMAND, ENVIRONMENT, optimize, table, timed
from make_day import make_day

HERE = Path(__file__).parent
*REFERENCE_DAYS, TEN_DAYS = json.loads((HERE / "reference.json").read_text())
PARTS = ("start", "short", "long", "proof", "growth", "unseen", "ragged", "seeds", "moves", "published")
UNSEEN = {
    "tight 3, seed 4": lambda: make_day(3, "tight", 4),
    "wide 29, seed 5, weights and overrides": lambda: make_day(29, "wide", 5, overrides=5, weighted=True),
    "wide 8, seed 6, few rules": lambda: variations.few_rules(make_day(8, "wide", 6)),
    "wide 16, seed 7, 10% may move": lambda: variations.cautious(make_day(16, "wide", 7)),
    "tight 9, seed 8, ragged, no slack": lambda: variations.ragged(make_day(9, "tight", 8)),
    "wide 24, seed 9, ragged, no slack": lambda: variations.ragged(make_day(24, "wide", 9)),
}
RAGGED = {
    "wide 24, seed 9": lambda: variations.ragged(make_day(24, "wide", 9)),
    "wide 11, seed 1": lambda: variations.ragged(make_day(11, "wide", 1)),
    "wide 5, seed 12": lambda: variations.ragged(make_day(5, "wide", 12)),
}
OTHER_SEEDS = ((7, "tight", 21), (18, "tight", 22), (4, "wide", 23), (20, "wide", 24))


def name_of(reference):
    return f"{reference['day']['family']} {reference['day']['day']}"


def against(score, reference):
    return 100 * (score / reference["best_known"] - 1)


class Benchmark:
    def __init__(self, folder, options):
        self.folder, self.options, self.points, self.published_points = folder, options, {}, {}
        self.files = {
            name_of(day): self.write(name_of(day), make_day(**day["day"])) for day in REFERENCE_DAYS
        }

    def write(self, name, day):
        file = self.folder / f"{name}.json"
        file.write_text(json.dumps(day, indent=1))
        return file

    def optimize(self, file, seconds, *flags, **options):
        return optimize(file, "--time-limit", seconds, *flags, **options)

    def on_reference(self, day, seconds, seed=0):
        result = self.optimize(self.files[name_of(day)], seconds, "--seed", str(seed))
        self.points.setdefault(name_of(day), []).append((seconds, against(result["score"], day)))
        return result

    def start(self):
        empty_cache = ENVIRONMENT | {"NUMBA_CACHE_DIR": str(self.folder / "cache")}
        first = self.optimize(self.files["tight 22"], 2, env=empty_cache)["seconds"]
        helping = statistics.median(timed([*COMMAND, "--help"])[1] for _ in range(5))
        rows = [("first run, `--time-limit 2`", f"{first:.1f} s"), ("`--help`", f"{helping:.2f} s")]
        table("Starting", ["Case", "Took"], rows)

    def short(self):
        def row(day):
            two, tens = self.on_reference(day, 2), [self.on_reference(day, 10, seed) for seed in range(3)]
            yield from (name_of(day), f"{day['published_600s']:,}", f"{two['score']:,.0f}")
            yield from (f"{two['seconds']:.2f} s", f"{day['best_known']:,}")
            yield ", ".join(f"{against(ten['score'], day):+.3f}%" for ten in tens)
            yield f"{max(ten['gap_percent'] for ten in tens):.2f}%"
            yield f"{max(t['seconds'] for t in tens):.2f} s, {max(t['megabytes'] for t in tens):.0f} MB"

        header = [
            "Day",
            "Published, 600 s (on record)",
            "Ours, 2 s",
            "Took",
            "Best known",
            "Ours, 10 s",
            "Stated gap",
            "Took",
        ]
        table("Two and ten seconds", header, map(row, REFERENCE_DAYS))

    def long(self):
        results = ((day, self.on_reference(day, self.options.long_seconds)) for day in REFERENCE_DAYS)
        rows = (
            (name_of(day), f"{r['score']:,.0f}", f"{against(r['score'], day):+.3f}%") for day, r in results
        )
        table(f"{self.options.long_seconds} seconds", ["Day", "Ours", "Against best known"], rows)

    def proved(self, name, file):
        result = self.optimize(file, 10, "--prove", str(self.options.prove))
        figures = (f"{result[key]:,.0f}" for key in ("score", "bound"))
        return name, *figures, f"{result['gap_percent']:.2f}%", f"{result['seconds']:.0f} s"

    def proof(self):
        rows = (self.proved(name, file) for name, file in self.files.items())
        table(f"--time-limit 10 --prove {self.options.prove}", ["Day", "Score", "Bound", "Gap", "Took"], rows)

    def unseen(self):
        rows = (self.proved(name, self.write(name, make())) for name, make in UNSEEN.items())
        table("Other seeds and rule mixes", ["Day", "Score", "Bound", "Gap", "Took"], rows)

    def ragged(self):
        def row(name):
            result = self.optimize(self.write("ragged", RAGGED[name]()), 10)
            return (
                name,
                f"{result['score']:,.0f}",
                f"{result['gap_percent']:.2f}%",
                f"{result['seconds']:.2f} s",
            )

        table("Ragged lengths, 10 s", ["Day", "Score", "Stated gap", "Took"], map(row, RAGGED))

    def seeds(self):
        def row(day):
            file = self.write("seed", make_day(*day))
            ten, long = self.optimize(file, 10), self.optimize(file, self.options.long_seconds, "--seed", 1)
            short = ten["score"] / max(ten["score"], long["score"]) - 1
            yield from ("{1} {0}, seed {2}".format(*day), f"{ten['score']:,.0f}", f"{long['score']:,.0f}")
            yield from (f"{short:+.3%}", f"{ten['gap_percent']:.2f}%")

        header = ["Day", "10 s", f"{self.options.long_seconds} s", "Against the better", "Stated gap"]
        table("Other seeds", header, map(row, OTHER_SEEDS))

    def growth(self):
        def row(days):
            result = self.optimize(
                self.write("days", make_day(**TEN_DAYS["day"] | {"days": days})), 10 * days
            )
            best = f"{against(result['score'], TEN_DAYS):+.3f}%" if days == TEN_DAYS["day"]["days"] else ""
            took = f"{result['seconds']:.1f} s", f"{result['megabytes']:.0f} MB"
            return days, f"{result['score']:,.0f}", best, f"{result['gap_percent']:.1f}%", *took

        header = ["Days", "Score", "Against best known", "Stated gap", "Took", "Memory"]
        table("Longer logs, 10 s a day", header, map(row, (1, 3, 10)))

    def moves(self):
        def row(name):
            day = json.loads(self.files[name].read_text())
            yield name
            for share in (0.05, 0.1, 0.25, 0.5):
                day["policy"]["max_moved_share"] = share
                yield f"{self.optimize(self.write('share', day), 2.5)['gain_percent']:+.1f}%"

        table(
            "Gain by share of spots moved",
            ["Day", "5%", "10%", "25%", "50%"],
            map(row, ("tight 11", "wide 11")),
        )

    def published(self):
        seconds = self.options.published_seconds

        def row(day):
            command = [sys.executable, HERE / "baseline.py", self.files[name_of(day)], "--solver", "highs"]
            output, took, _ = timed([*command, "--seconds", str(seconds)])
            score = json.loads(output.splitlines()[-1])["score"]
            self.published_points[name_of(day)] = (took, against(score, day))
            return name_of(day), f"{score:,.0f}", f"{against(score, day):+.2f}%", f"{took:.0f} s"

        with ThreadPoolExecutor(2) as pool:  # HiGHS uses one core
            header = ["Day", "Score", "Against best known", "Took"]
            table(f"The published method, {seconds} s", header, pool.map(row, REFERENCE_DAYS))

    def plot(self, file):
        from matplotlib.figure import Figure

        axes = Figure((7.5, 4.2), layout="constrained").subplots()
        for number, day in enumerate(REFERENCE_DAYS):
            points, colour = self.points[name_of(day)], f"C{number}"
            limits = sorted({limit for limit, _ in points})
            means = [statistics.mean(score for at, score in points if at == limit) for limit in limits]
            axes.plot(limits, means, "o-", color=colour, label=name_of(day))
            axes.plot(600, against(day["published_600s"], day), "s", color=colour, fillstyle="none")
            if name_of(day) in self.published_points:
                axes.plot(*self.published_points[name_of(day)], "s", color=colour)
        axes.axhline(0, color="grey", linewidth=0.8)
        axes.set_yscale("symlog", linthresh=0.1)
        axes.set(xscale="log", xlabel="Seconds", ylabel="Score against best known")
        axes.xaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_major_formatter("{x:+g}%")
        axes.set_title(
            "Synthetic days. Lines: traffic-opt. Squares: the published method (hollow: on record)", size=10
        )
        axes.legend(ncols=2, frameon=False, loc="lower left")
        axes.figure.savefig(file, dpi=110)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--prove", type=int, default=110, help="seconds for each proof")
    parser.add_argument("--published-seconds", type=int, default=600)
    parser.add_argument("--long-seconds", type=int, default=60, help="for the long runs")
    parser.add_argument("--plot", type=Path, help="a PNG file to draw")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        benchmark = Benchmark(Path(folder), options)
        benchmark.optimize(benchmark.files["tight 22"], 2)  # compiles the search if need be
        for part in options.parts:
            getattr(benchmark, part)()
        if options.plot and benchmark.points:
            benchmark.plot(options.plot)
