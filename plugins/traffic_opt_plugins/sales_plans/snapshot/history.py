"""Last year's buying, moved to this year's shows and weeks."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from traffic_opt.api import did_you_mean, name_key
from traffic_opt.tables import Column, TableFolder
from traffic_opt_plugins.sales_plans.inputs import amount, monday
from traffic_opt_plugins.sales_plans.snapshot.season import Array, Notice, Season, scaled
from traffic_opt_plugins.sales_plans.snapshot.show_map import read_show_map

_COLUMNS = [
    Column("client", ["advertiser"], required=True, fill_down=True),
    Column("show", ["program", "programme", "title"], required=True, fill_down=True),
    Column("week", ["week of", "week starting", "monday", "date"], required=True),
    Column("dollars", ["spend", "amount", "cost"], required=True),
]


@dataclass
class Buying:
    """One client's dollars of last year."""

    name: str
    mapped: Array
    """By this year's show and week."""
    unmapped: Array
    """By week: those of shows that nothing takes over."""


History = Mapping[str, Buying]
"""By the `name_key` of the client."""


def _place_in_year(week: dt.date) -> int:
    """Mondays 52 weeks apart share a place."""
    return week.toordinal() // 7 % 52


def read_history(folder: TableFolder, season: Season) -> tuple[History, list[Notice]]:
    table = folder.table("last-year", _COLUMNS)
    shares = read_show_map(folder, season)
    weeks_at: dict[int, list[int]] = defaultdict(list)
    for week, at in season.week_at.items():
        weeks_at[_place_in_year(week)].append(at)
    history: dict[str, Buying] = {}
    unmapped: dict[str, float] = defaultdict(float)
    spelling: dict[str, str] = {}
    outside = 0.0
    for row in table:
        client, show = row.need(row.text, "client"), row.need(row.text, "show")
        weeks = weeks_at[_place_in_year(monday(row.need(row.date, "week")))]
        dollars = row.need(partial(amount, row), "dollars")
        client_key, show_key = name_key(client), name_key(show)
        if client_key not in history:
            history[client_key] = Buying(client, season.zeros(), np.zeros(len(season.weeks)))
        if not weeks:
            outside += dollars
        for at in weeks:
            if show_key in shares:
                history[client_key].mapped[:, at] += dollars * shares[show_key]
            else:
                history[client_key].unmapped[at] += dollars
        if weeks and show_key not in shares:
            unmapped[spelling.setdefault(show_key, show)] += dollars
    spread = "Spread over each buyer's other shows, in the same weeks."
    notices = [
        Notice("unmapped show", show, dollars, spread + did_you_mean(show, season.shows))
        for show, dollars in unmapped.items()
    ]
    if outside:
        notices.append(
            Notice("other weeks", "last year", outside, "Left out: the inventory has no such weeks.")
        )
    return history, notices


def pattern(buyings: Iterable[Buying], season: Season) -> Array:
    """The share of the dollars in each show and week. All zeros if nothing was bought."""
    mapped, unmapped = season.zeros(), np.zeros(len(season.weeks))
    for buying in buyings:
        mapped += buying.mapped
        unmapped += buying.unmapped
    # A buyer of cancelled shows alone still has its weeks.
    mix = (mapped if mapped.any() else season.capacity * season.price).sum(axis=1)
    return scaled(mapped + np.outer(scaled(mix), unmapped))
