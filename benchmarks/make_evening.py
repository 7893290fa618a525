"""Invented oversold evenings: a few long breaks, audiences by the minute, and more spots than fit.

Each spot may take only some breaks, in some of them only certain positions, and never stands next to a
competitor. An hour holds twelve minutes of spots, and a break 24 spots. Every spot starts in the bin.
"""

import argparse
import json
import math
import random
from pathlib import Path

DEMOS = ("P18-49", "F25-54", "M18-34")
UNIVERSE = 10_000_000
HOURLY_CAP, MOST_SPOTS = 720, 24
POSITION_CODES = ([1], [2], [3], [-1], [-2], [-3], [1, 2], [1, 2, 3], [-1, -2], [-1, -2, -3], [1, -1])
# Spots and breaks.
SIZES = ((36, 8), (50, 8), (64, 9), (80, 10), (100, 10), (120, 8), (140, 12), (160, 14), (180, 9), (200, 18))
SETTINGS = """\
# For an invented evening.
min_gain_per_move = 0
split_breaks_at_the_hour = false
price_at_starting_minute = {starting_minute}

[allow]
binning = true

[plugins.spread]
enabled = false

[plugins.hourly_cap]
max_seconds = {cap}

[[rules]]
name = "spots_in_a_break"
at_most = {{ spots = {most}, per = "break" }}
"""


def _minutes(rng: random.Random, count: int) -> dict[str, list[int]]:
    """Viewers leave as a break goes on, and come back toward its end. Each minute also strays by chance."""
    level, dip = rng.uniform(1.5, 6), rng.uniform(0.05, 0.3)
    shape = [(1 - dip * math.sin(math.pi * n / count)) * rng.gauss(1, 0.05) for n in range(count)]
    tastes = {demo: level * rng.lognormvariate(0, 0.2) * UNIVERSE / 100 for demo in DEMOS}
    return {
        demo: [round(size * share * rng.gauss(1, 0.03)) for share in shape] for demo, size in tastes.items()
    }


def _breaks(rng: random.Random, count: int, seconds: float) -> list[dict]:
    weights = [rng.uniform(0.6, 1.4) for _ in range(count)]
    breaks = []
    for number, weight in enumerate(weights):
        length = min(round(seconds * weight / sum(weights)), 600)
        start = 19 * 60 + number * (20 if seconds / count < 270 else 30)
        minutes = _minutes(rng, math.ceil(length / 60))
        breaks.append(
            {
                "id": f"B{number}",
                "start": f"{start // 60}:{start % 60:02}:00",
                "length": length,
                "program": f"Program {number}",
                "audience": {demo: sum(each) / len(each) for demo, each in minutes.items()},
                "audience_by_minute": minutes,
                "spots": [],
            }
        )
    return breaks


def make_evening(spot_count: int, break_count: int, seed: int) -> dict:
    rng = random.Random(f"evening {spot_count} {break_count} {seed}")
    lengths = [rng.choice([rng.randint(5, 45), rng.choice([10, 15, 20, 30])]) for _ in range(spot_count)]
    breaks = _breaks(rng, break_count, sum(lengths) / rng.uniform(1.1, 1.5))
    spots, deals = [], []
    for number, length in enumerate(lengths):
        open_to = rng.sample(breaks, rng.randint(break_count // 3, break_count))
        choosy = rng.random() < 0.35
        spot = {
            "id": f"S{number}",
            "deal": f"D{number}",
            "length": length,
            "advertiser": f"Advertiser {number}",
            "category": f"Category {int(15 * rng.random() ** 1.5)}",
            "no_rival_adjacent": True,
            "programs": [brk["program"] for brk in open_to],
            "position_by_break": {
                brk["id"]: rng.choice(POSITION_CODES) for brk in open_to if choosy and rng.random() < 0.7
            },
        }
        price = round(300 * rng.lognormvariate(0, 0.4) * (1.2 if choosy else 1), 2)
        if rng.random() < 0.7:
            deals.append({"id": spot["deal"], "demo": rng.choice(DEMOS), "cpp": price, "universe": UNIVERSE})
        else:
            deals.append({"id": spot["deal"], "guaranteed": False})
            spot["rate"] = round(3.3 * price * length / 30, 2)
        spots.append(spot)
    return {
        "format": "traffic-day/1",
        "channel": "INVENTED",
        "date": "2026-08-11",
        "policy": {"max_moved_share": 1, "category_limit": MOST_SPOTS},
        "breaks": breaks,
        "deals": deals,
        "spots": spots,
    }


def write_evening(folder: Path, day: dict, starting_minute: bool) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    settings = SETTINGS.format(starting_minute=str(starting_minute).lower(), cap=HOURLY_CAP, most=MOST_SPOTS)
    (folder / "traffic-opt.toml").write_text(settings, encoding="utf-8")
    (folder / "day.json").write_text(json.dumps(day, indent=1), encoding="utf-8")
    return folder / "day.json"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="gets day.json and traffic-opt.toml")
    parser.add_argument("--spots", type=int, default=120)
    parser.add_argument("--breaks", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--starting-minute", action="store_true", help="price each spot at its first minute")
    options = parser.parse_args()
    evening = make_evening(options.spots, options.breaks, options.seed)
    write_evening(options.folder, evening, options.starting_minute)
