"""The pooled model's effects: how much two airings have in common, given their days, slots and titles."""

from functools import cache

import numpy as np

from traffic_opt_plugins.forecast.airings import SLOTS, Airings, Array

MAX_DAYS = 182
"""Airings further apart than this count as this far apart, or up to six days more."""

# The standard deviation of each effect. Rows: who shares it. Columns: it lasts for months, for days, or for
# one day, and within each it spans the whole day, a few hours, or neighbouring quarter hours.
# benchmarks/forecast_fit.py fits these and the reaches.
SIZES = np.array(
    [
        [0.12, 2.36, 0.58, 0.04, 0.06, 0.07, 0.09, 0.14, 0.34],  # every airing
        [0.07, 0.09, 0.07, 0.04, 0.05, 0.05, 0.09, 0.14, 0.34],  # the same weekday
        [0.51, 0.73, 0.69, 0.03, 0.06, 0.07, 0.09, 0.14, 0.34],  # weekdays, as far as they are alike
        [1.06, 0.25, 0.22, 0.33, 0.08, 0.1, 0.13, 0.16, 0.23],  # titles with the same first word
        [0.31, 0.58, 0.32, 0.1, 0.07, 0.09, 0.13, 0.17, 0.26],  # titles with the same last word
        [0.35, 0.2, 0.16, 0.13, 0.08, 0.1, 0.17, 0.16, 0.23],  # the same show
    ]
)
REACHES = np.array([1720.47, 34.38, 9.35, 3.08])
"""Days over which the two longer effects fade, and quarter hours over which the two narrower ones do."""
NOISE = 1.08

_DAYS = np.arange(MAX_DAYS + 7)
# Chords of the clock face, so that 23:45 is next to 00:00.
_CHORDS = SLOTS / np.pi * np.sin(np.pi * np.arange(SLOTS) / SLOTS)
_TITLE_MATCHES = np.arange(4)  # none, the first word, the last word, both


def tables(sizes: Array = SIZES, reaches: Array = REACHES) -> tuple[Array, Array]:
    """Covariance for each code of `relations`: the plain part, and the part that like weekdays share."""
    in_days = np.array([np.exp(-_DAYS / reaches[0]), np.exp(-_DAYS / reaches[1]), _DAYS == 0])
    in_slots = np.array([np.ones(SLOTS), np.exp(-_CHORDS / reaches[2]), np.exp(-_CHORDS / reaches[3])])
    everyone, weekday, like_days, first, last, show = in_days.T @ (sizes**2).reshape(-1, 3, 3) @ in_slots
    base = everyone + weekday * (_DAYS % 7 == 0)[:, None]
    plain = np.stack([base, base + first, base + last, base + first + last + show], axis=-1)
    alike = np.repeat(like_days, len(_TITLE_MATCHES))
    return plain.ravel().astype(np.float32), alike.astype(np.float32)


@cache
def one_day_tables() -> tuple[Array, Array]:
    """`tables` of only the effects that last a day."""
    return tables(SIZES * (np.arange(9) >= 6))


def relations(rows: Airings, columns: Airings) -> Array:
    """A code for each pair: the days and slots between them, and how their titles match."""
    days, day_of = np.unique(rows.day, return_inverse=True)
    apart = np.abs(days[:, None] - columns.day)
    apart = np.where(apart > MAX_DAYS, MAX_DAYS + apart % 7, apart)
    codes: Array = (apart * SLOTS * len(_TITLE_MATCHES)).astype(np.int32)[day_of]
    codes += (np.abs(np.arange(SLOTS)[:, None] - columns.slot) * len(_TITLE_MATCHES)).astype(np.int32)[
        rows.slot
    ]
    shows, show_of = np.unique((rows + columns).show, return_inverse=True)
    # The first word tends to name a family of shows, and the last to mark a repeat or a premiere.
    first, last = (np.array([show.split(" ")[end] for show in shows]) for end in (0, -1))
    match = ((first[:, None] == first) + 2 * (last[:, None] == last)).astype(np.int8)
    codes += match[:, show_of[len(rows) :]][show_of[: len(rows)]]
    return codes


def weekday_likeness(past: Airings, values: Array) -> Array:
    """7 x 7, from 0 to 1: how alike the weekdays' hourly profiles are. No weekend is assumed."""
    hour = past.slot // 4
    total, count = np.zeros((7, 24)), np.zeros((7, 24))
    np.add.at(total, (past.day % 7, hour), values)
    np.add.at(count, (past.day % 7, hour), 1)
    usual = total.sum(axis=0) / np.maximum(count.sum(axis=0), 1)
    profile = np.where(count > 0, total / np.maximum(count, 1), usual)
    distance = ((profile[:, None] - profile) ** 2).mean(axis=-1)
    likeness: Array = np.exp(-distance / (distance.mean() + 1e-12))
    return likeness.astype(np.float32)


def pair_likeness(likeness: Array, rows: Airings, columns: Airings) -> Array:
    pairs: Array = likeness[:, columns.day % 7][rows.day % 7]
    return pairs


def covariance(rows: Airings, columns: Airings, likeness: Array, parts: tuple[Array, Array]) -> Array:
    codes = relations(rows, columns)
    shared: Array = parts[1].take(codes)
    shared *= pair_likeness(likeness, rows, columns)
    shared += parts[0].take(codes)
    return shared
