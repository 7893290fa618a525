"""Oversold evenings: the whole command beside a plain annealer that has as long for its search alone."""

import argparse
import tempfile
from pathlib import Path

import plain_annealer
import referee
from commands import optimize, table
from make_evening import SIZES, make_evening, write_evening


def row(folder: Path, number: int, options: argparse.Namespace):
    day, starting_minute = make_evening(*SIZES[number], options.seed), number % 3 != 2
    file = write_evening(folder, day, starting_minute)
    ours = optimize(file, "--time-limit", options.seconds)
    theirs = referee.judge(file, plain_annealer.anneal(day, starting_minute, options.annealer_seconds)[1])
    yield from (*SIZES[number], "starting minute" if starting_minute else "minutes aired")
    yield from (f"{theirs:,.0f}", f"{ours['score']:,.0f}", f"{ours['score'] / theirs - 1:+.2%}")
    yield from (f"{ours['gap_percent']:.1f}%", f"{ours['seconds']:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--annealer-seconds", type=float, default=2)
    parser.add_argument("--seed", type=int, default=0, help="of the days")
    given = parser.parse_args()
    header = ["Spots", "Breaks", "Priced by", "Plain annealer", "Ours", "Lead", "Stated gap", "Took"]
    with tempfile.TemporaryDirectory() as temporary:
        optimize(write_evening(Path(temporary), make_evening(10, 3, 0), False), "--work-limit", 1)  # compiles
        table("Oversold evenings", header, (row(Path(temporary), n, given) for n in range(len(SIZES))))
