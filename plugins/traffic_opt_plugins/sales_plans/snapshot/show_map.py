"""Which of this year's shows take over each of last year's, and in what shares."""

import math
from collections import defaultdict

import numpy as np

from traffic_opt.api import name_key
from traffic_opt.tables import Column, Row, TableFolder
from traffic_opt_plugins.sales_plans.snapshot.season import Array, Season, scaled

_COLUMNS = [
    Column("last year", ["last year's show", "old show", "from"], required=True, fill_down=True),
    Column("this year", ["this year's show", "new show", "to"], required=True),
    Column("share", ["percent", "weight"]),
]
_ROUNDING = 0.011
"""Three shares of 33% make a whole."""


def share_in(row: Row) -> float | None:
    share = row.percent("share")
    if share is not None and not 0 <= share <= 100:
        raise row.error("share", "is not between 0 and 100%")
    return share


def is_whole(total: float) -> bool:
    """Shares may be written as percentages or as fractions."""
    return any(math.isclose(total, whole, rel_tol=_ROUNDING) for whole in (1, 100))


def read_show_map(folder: TableFolder, season: Season) -> dict[str, Array]:
    """Shares of this year's shows, by the `name_key` of last year's. A show that is not listed carries on."""
    shares = dict(zip(map(name_key, season.shows), np.eye(len(season.shows)), strict=True))
    listed: dict[str, list[Row]] = defaultdict(list)
    for row in folder.optional("show-map", _COLUMNS) or ():
        listed[name_key(row.need(row.text, "last year"))].append(row)
    for key, rows in listed.items():
        if len(rows) == 1 and not rows[0].text("this year"):
            shares.pop(key, None)  # nothing takes it over, even if its name lives on
        else:
            shares[key] = _successors(rows, season)
    return shares


def _successors(rows: list[Row], season: Season) -> Array:
    given = [share_in(row) for row in rows]
    weights = np.zeros(len(season.shows))
    seen: set[int] = set()
    for row, share in zip(rows, given, strict=True):
        at = season.show_at[season.market.show_in(row, "this year")]
        if at in seen:
            raise row.error("this year", f"is listed for {row.text('last year')!r} already")
        if share is None and any(other is not None for other in given):
            raise row.error("share", "is empty. Give all the shares of a show, or none.")
        seen.add(at)
        # The paper weights by length, for which a show's inventory stands in.
        weights[at] = max(season.capacity[at].sum(), 1e-9) if share is None else share
    if given[0] is not None and not is_whole(weights.sum()):
        cause = f"the shares of {rows[0].text('last year')!r} add up to {weights.sum():g}%, not 100%"
        raise rows[-1].error(None, cause)
    return scaled(weights)
