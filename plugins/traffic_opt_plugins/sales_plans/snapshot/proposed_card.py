"""The rate card with each marked show and week raised or cut, as a table that a plan reads."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from traffic_opt.api import PlanningResult
from traffic_opt.tables import csv_bytes
from traffic_opt_plugins.sales_plans.inputs.rate_card import Rate, RateCard
from traffic_opt_plugins.sales_plans.snapshot.rates import RAISE, Threshold
from traffic_opt_plugins.sales_plans.snapshot.season import Season

FILE = "rate-card.csv"


def _changes(
    result: PlanningResult, season: Season, thresholds: Sequence[Threshold]
) -> Iterator[dict[str, Any]]:
    for move in result.figures["rate_moves"]:
        show, threshold = move["show"], thresholds[season.show_at[move["show"]]]
        percent = threshold.raise_by if move["rate"] == RAISE else -threshold.cut_by
        for week in season.weeks:
            if percent and move["first_week"] <= str(week) <= move["last_week"]:
                old = season.market.stock[show, week].price
                price = max(round(old * (1 + percent / 100), 0 if old >= 100 else 2), 0.01)
                sell_out = result.figures["sell_out"][show][season.week_at[week]]
                yield {"show": show, "week": str(week), "price": price, "was": old, "sell_out_pct": sell_out}


def _number(value: float | None) -> float | None:
    return int(value) if value is not None and float(value).is_integer() else value


def _card_bytes(card: RateCard, changes: Sequence[dict[str, Any]]) -> bytes:
    """Every row of the old card stays. An audience that it left to the forecast stays blank."""
    rows: dict[tuple[str, dt.date | None], tuple[Rate, str]] = {
        key: (rate, "") for key, rate in card.rates.items()
    }
    for one in changes:
        key = one["show"], dt.date.fromisoformat(one["week"])
        rate = card.rates.get(key) or card.rates[one["show"], None]
        note = f"Was ${one['was']:,.2f}, at an expected sell-out of {one['sell_out_pct']:g}%"
        rows[key] = rate._replace(price=one["price"]), note
    demos = list(dict.fromkeys(demo for rate in card.rates.values() for demo in rate.audience))
    times = [
        column for column in ("days", "time") if any(rate.row.text(column) for rate in card.rates.values())
    ]
    order = {show: at for at, show in enumerate(card.spelling.values())}
    listed = sorted(rows.items(), key=lambda item: (order[item[0][0]], item[0][1] or dt.date.min))
    return csv_bytes(
        ["show", "week", "price", *(demo or "audience" for demo in demos), *times, "note"],
        (
            [
                show,
                week,
                *map(_number, [rate.price, *map(rate.audience.get, demos)]),
                *map(rate.row.text, times),
                note,
            ]
            for (show, week), (rate, note) in listed
        ),
    )


def with_proposed_card(
    result: PlanningResult, season: Season, thresholds: Sequence[Threshold]
) -> PlanningResult:
    assert season.market.card is not None
    changes = list(_changes(result, season, thresholds))
    return replace(
        result,
        lines=[
            *result.lines,
            f"The proposed rate card changes {len(changes):,} of the rates by show and week.",
        ],
        figures={**result.figures, "proposed_rates": changes},
        files={FILE: _card_bytes(season.market.card, changes)},
    )
