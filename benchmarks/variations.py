"""Invented days with other rule mixes than make_day.py's, so that nothing is tuned to one kind of day."""

import random


def ragged(day: dict, seed: int = 0) -> dict:
    """Lengths of 6 to 55 s, as in real logs, and no slack in any break."""
    rng = random.Random(seed)
    for spot in day["spots"]:
        spot["length"] = rng.choice([rng.randint(6, 55), rng.choice([6, 10, 12, 15, 20, 25, 30])])
    lengths = {spot["id"]: spot["length"] for spot in day["spots"]}
    for brk in day["breaks"]:
        brk["length"] = sum(lengths[spot] for spot in brk["spots"])
    return day


def few_rules(day: dict) -> dict:
    """No separations, two of a category in a break, and every spot free to move."""
    return day | {"separations": [], "policy": day["policy"] | {"category_limit": 2, "max_moved_share": 1}}


def cautious(day: dict) -> dict:
    """A tenth of the spots may move, and spread counts double."""
    doubled = {key: 2 * figure for key, figure in day["policy"].items() if key.endswith("_penalty")}
    return day | {"policy": day["policy"] | doubled | {"max_moved_share": 0.1}}
