"""Fits the pooled model's effect sizes to the weeks before the test weeks: forecast_fit.py DATA_FOLDER.

Stochastic gradient descent on the absolute error of forecasts a week ahead. It prints the constants of
traffic_opt_plugins/forecast/effects.py.
"""

import sys
from pathlib import Path

import numpy as np
from forecast_data import RealSet, real_sets
from scipy.linalg import cho_factor, cho_solve

from traffic_opt_plugins.forecast import effects
from traffic_opt_plugins.forecast.airings import LAG_DAYS, Airings, Array

STEPS, ROWS, RATE = 260, 1400, 0.09
START = np.log([*[0.3] * 54, 90, 8, 10, 2, 0.5])


def tables(logs: Array) -> tuple[Array, Array]:
    return effects.tables(np.exp(logs[:54]), np.exp(logs[54:58]))


def cases(real: RealSet) -> list[tuple[Airings, Array, Array, Array]]:
    """Each earlier day, forecast from the past and, since the model has no arrow of time, from the future."""
    found = []
    for station in real.stations:
        table = station.table[station.table["date"] <= real.earlier[1]].sort_values(["date", "start"])
        rows, values = Airings.of(table), table["value"].to_numpy() / table["value"].mean()
        for day in np.unique(rows.day):
            for age in (day - rows.day, rows.day - day):
                if age.max() >= 2 * LAG_DAYS:
                    past = np.flatnonzero(age >= LAG_DAYS)
                    past = past[np.argsort(age[past], kind="stable")[:ROWS]]
                    found.append((rows, values, past, np.flatnonzero((age <= 0) & (age >= -1))))
    return found


def slopes(logs: Array, rows: Airings, values: Array, past: Array, ahead: Array) -> tuple[Array, float]:
    """Of the mean absolute error: by each entry of the two tables, and by the noise's logarithm."""
    parts, noise = tables(logs), np.exp(2 * logs[58])
    roots, known, both = np.sqrt(values[past]), rows[past], rows[np.r_[past, ahead]]
    codes = effects.relations(both, known).astype(np.intp)
    like = effects.pair_likeness(effects.weekday_likeness(known, roots), both, known)
    shared = parts[0].take(codes) + like * parts[1].take(codes)
    own, cross = shared[: len(past)], shared[len(past) :]
    own[np.diag_indices(len(past))] += noise
    factor = cho_factor(own.T, lower=True, check_finite=False, overwrite_a=True)
    weights = cho_solve(factor, (roots - roots.mean()).astype(np.float32), check_finite=False)
    guess = np.maximum(cross @ weights + roots.mean(), 0)
    pull = (np.sign(guess**2 - values[ahead]) * 2 * guess / len(ahead)).astype(np.float32)
    back = cho_solve(factor, cross.T @ pull, check_finite=False)
    outer = np.outer(np.r_[-back, pull], weights)
    by_entry = [np.bincount(codes.ravel(), part.ravel(), len(parts[0])) for part in (outer, outer * like)]
    return np.concatenate(by_entry), float(-2 * noise * back @ weights)


def fit(sets: list[RealSet]) -> Array:
    chance, logs = np.random.default_rng(0), START.copy()
    elta, titled, untitled = map(cases, sets)
    mean, square, trail = np.zeros_like(logs), np.zeros_like(logs), []
    for step in range(1, STEPS + 1):
        pools = (elta, elta, titled, titled if step % 2 else untitled)
        found = [slopes(logs, *pool[chance.integers(len(pool))]) for pool in pools]
        if step % 10 == 1:  # the tables' own slopes change slowly
            here = np.concatenate(tables(logs))
            shifts = 0.02 * np.eye(len(logs))
            table_slopes = np.array([np.concatenate(tables(logs + shift)) - here for shift in shifts]) / 0.02
        slope = table_slopes @ sum(entry for entry, _ in found).astype(np.float32)
        slope[58] = sum(noise for _, noise in found)
        mean, square = 0.9 * mean + 0.1 * slope, 0.99 * square + 0.01 * slope**2  # Adam
        logs = logs - RATE * mean / (np.sqrt(square / (1 - 0.99**step)) + 1e-4)
        trail.append(logs)
    return np.exp(np.mean(trail[STEPS // 2 :], axis=0))


if __name__ == "__main__":
    fitted = fit(real_sets(Path(sys.argv[1]))).round(2)
    print(f"SIZES = np.array({fitted[:54].reshape(6, 9).tolist()})")
    print(f"REACHES = np.array({fitted[54:58].tolist()})\nNOISE = {fitted[58]}")
