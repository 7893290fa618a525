"""Turns a forecast of quarter hours into one of commercials, by what the channel's posted spots drew.

Viewers leave during a break, and more of them leave a long one. So the share of its quarter hour that a spot
keeps is fitted to the length of its break, its time into the break, and the hour.
"""

import datetime as dt
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import select
from sqlalchemy.orm import Session

from traffic_opt.base.clock import HOUR, MINUTE, SECOND, Ticks
from traffic_opt.model import Break, Log, name_key
from traffic_opt.store.tables.stewardship import AiringRow

Floats = NDArray[np.float64]
DAYS = 21
FEWEST_BREAKS = 20
SAME_BREAK = 45 * SECOND
"""Commercials this close together are one break to a viewer, whatever airs between them."""
USUAL_LENGTH = 150 * SECOND
LEAVING = 70 * SECOND
"""The time in which 63% of those who leave a break have left."""
BREAK_NOISE = 0.12
"""How far one break's share strays by chance."""
# How far each effect is expected to go, before any spot is seen: the level, the length, the opening, an hour.
EFFECT_SIZES = np.array([0.15, 0.05, 0.3, *[0.06] * 24])
SHARES = 0.3, 1.5
LEVEL_DAYS = 3
"""The forecaster's level counts for as much as so many days of its own errors."""
FLAT = 0.01


def _viewers_breaks(starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """For stretches of commercials in time order, when each one's whole break opens and closes."""
    reached = np.maximum.accumulate(ends)
    opens = np.r_[True, starts[1:] - reached[:-1] > SAME_BREAK]
    number = np.cumsum(opens) - 1
    return starts[opens][number], reached[np.r_[opens[1:], True]][number]


def _effects(times: Floats, opens: Floats, closes: Floats) -> Floats:
    length = np.log(np.maximum(closes - opens, 5 * SECOND) / USUAL_LENGTH)
    opening = np.exp(-np.maximum(times - opens, 0) / LEAVING)
    # The opening is measured against its own break, so that it says nothing of short and long ones.
    mean_opening = LEAVING / np.maximum(closes - opens, 1) * (1 - np.exp(-(closes - opens) / LEAVING))
    hours_away = np.abs(((opens + closes)[:, None] / 2 / HOUR - np.arange(24) + 12) % 24 - 12)
    return np.column_stack([np.ones(len(times)), length, opening - mean_opening, (1 - hours_away).clip(0)])


class SpotAudience:
    """What was learned from the spots of one channel."""

    def __init__(self, spots: Sequence[Any]) -> None:
        """`spots` are in airing order, and at least one has a rating."""
        day = np.array([row.date.toordinal() for row in spots], float)
        figures = [
            (r.clock, r.length, r.audience, r.quarter_hour_audience, r.quarter_hour_forecast) for r in spots
        ]
        clock, length, audience, quarter_hour, forecast = np.array(figures, float).T
        starts = (day - day[0]) * 48 * HOUR + clock
        opens, closes = _viewers_breaks(starts, starts + length)
        rated = (quarter_hour > 0) & ~np.isnan(audience)
        self.breaks = len(set(opens[rated]))
        effects = _effects(starts + length / 2, opens, closes)[rated]
        # A spot counts by its impressions, so that the totals come out right.
        weights = (length * quarter_hour)[rated]
        weights *= self.breaks / max(weights.sum(), 1) / BREAK_NOISE**2
        known = effects.T * weights @ effects + np.diag(EFFECT_SIZES**-2)
        self.sizes = np.linalg.solve(known, effects.T * weights @ (audience[rated] / quarter_hour[rated] - 1))
        both = rated & (forecast > 0)
        days, expected = len(set(day[both])), (length * forecast)[both].sum()
        drew = (length * quarter_hour)[both].sum() / expected if expected else 1.0
        self.level = 1 + (float(np.clip(drew, *SHARES)) - 1) * days / (days + LEVEL_DAYS)

    def by_minute(self, start: Ticks, end: Ticks, opens: float, closes: float) -> tuple[float, Floats]:
        """A break's audience over its quarter hour's forecast: as a whole, and in each clock minute."""
        edges = np.array(
            [start, *range(start - start % MINUTE + MINUTE, end, MINUTE), max(end, start + 1)], float
        )
        middles = (edges[:-1] + edges[1:]) / 2
        effects = _effects(middles, np.full(len(middles), opens), np.full(len(middles), closes))
        shares = self.level * (1 + effects @ self.sizes).clip(*SHARES)
        return float(np.average(shares, weights=np.diff(edges))), shares


def _learn(session: Session, log: Log) -> SpotAudience | None:
    row, date = AiringRow, log.day.date
    columns = (
        row.date,
        row.clock,
        row.length,
        row.audience,
        row.quarter_hour_audience,
        row.quarter_hour_forecast,
    )
    recent = select(*columns).where(row.date < date, row.date >= date - dt.timedelta(days=DAYS), row.aired)
    spots = session.execute(
        recent.where(row.channel == name_key(log.channel)).order_by(row.date, row.clock)
    ).all()
    if not any(spot.quarter_hour_audience for spot in spots):
        return None
    learned = SpotAudience(spots)
    return learned if learned.breaks >= FEWEST_BREAKS else None


def _commercial_spans(log: Log) -> dict[str, tuple[float, float]]:
    """By break id, when the viewer's break that holds its commercials opens and closes, on the clock."""
    spans = {}
    for brk in log.breaks:
        edges = log.day.clock(brk.start) + np.cumsum(
            [0, *(log.item_by_id[item].length for item in brk.items)]
        )
        if paid := [slot for slot, item in enumerate(brk.items) if item in log.spot_by_id]:
            spans[brk.id] = edges[paid[0]], edges[paid[-1] + 1]
    names = sorted(spans, key=spans.__getitem__)  # the clocks may go back
    opens, closes = (
        _viewers_breaks(*np.array([spans[name] for name in names], float).T) if spans else ((), ())
    )
    return dict(zip(names, zip(opens, closes, strict=True), strict=True))


def _corrected(brk: Break, whole: float, by_minute: Floats) -> Break:
    means, sds, minutes = dict(brk.audience), dict(brk.audience_sd), dict(brk.audience_by_minute)
    for demo, viewers in brk.quarter_hour_audience.items():
        if demo in sds and means[demo]:
            sds[demo] *= viewers * whole / means[demo]
        means[demo] = viewers * whole
        minutes.pop(demo, None)
        if np.ptp(by_minute) > FLAT and demo not in brk.audience_by_position:
            minutes[demo] = tuple(viewers * by_minute)
    return brk.replace(audience=means, audience_sd=sds, audience_by_minute=minutes)


def with_spot_audiences(session: Session, log: Log) -> Log:
    """Audiences that the log or the order files gave are kept."""
    learned = _learn(session, log) if any(brk.quarter_hour_audience for brk in log.breaks) else None
    if learned is None:
        return log
    spans, breaks = _commercial_spans(log), []
    for brk in log.breaks:
        start = log.day.clock(brk.start)
        span = spans.get(brk.id, (start, start + brk.length))
        breaks.append(_corrected(brk, *learned.by_minute(start, start + brk.length, *span)))
    return log.replace(breaks=breaks)
