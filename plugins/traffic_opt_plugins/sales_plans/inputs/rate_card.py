"""The table `rate-card`: each show's price, and whatever it says of its audiences and times."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from traffic_opt.api import name_key
from traffic_opt.tables import Column, Row, Table, TableFolder, is_demo, normal_demo
from traffic_opt_plugins.sales_plans.inputs.air_times import AIR_TIME_COLUMNS, AirTime, air_time
from traffic_opt_plugins.sales_plans.inputs.cells import amount, week_of

SHOW = Column("show", ["program", "programme", "title"], required=True, fill_down=True)
WEEK_NAMES = ["week of", "week starting", "monday", "date"]
_COLUMNS = [
    SHOW,
    Column("week", WEEK_NAMES),
    Column("price", ["rate", "unit price", "unit rate", "cost"], required=True),
    Column("audience", ["impressions"]),
    *AIR_TIME_COLUMNS,
]


class Rate(NamedTuple):
    price: float
    audience: dict[str, float]
    air_time: AirTime
    row: Row


@dataclass(frozen=True)
class RateCard:
    table: Table
    spelling: Mapping[str, str]
    """Each show's name as it is first written, by its `name_key`."""
    rates: Mapping[tuple[str, dt.date | None], Rate]
    """By show and week. None stands for every other week."""
    unreadable: Sequence[str]
    """The days and times that could not be read."""

    @cached_property
    def _usual_air_times(self) -> dict[str, AirTime]:
        """From a show's row with no week, or else from its first that tells."""
        usual: dict[str, AirTime] = defaultdict(AirTime)
        for (show, _), rate in sorted(self.rates.items(), key=lambda item: item[0][1] is not None):
            usual[show] = usual[show].otherwise(rate.air_time)
        return usual

    def rate(self, show: str, week: dt.date) -> Rate | None:
        """What a week's row leaves blank comes from the show's other rows."""
        general = self.rates.get((show, None))
        if (rate := self.rates.get((show, week)) or general) is None:
            return None
        # A week's figure for any demo is nearer to the truth than the show's usual one for this demo.
        usual = general.audience if general and "" not in rate.audience else {}
        when = rate.air_time.otherwise(self._usual_air_times[show])
        return rate._replace(audience=usual | rate.audience, air_time=when)


def read_rate_card(folder: TableFolder) -> RateCard:
    table = folder.table("rate-card", _COLUMNS)
    demos: dict[str, str | int] = {"": "audience"}
    for index, heading in table.others.items():
        if is_demo(heading) and demos.setdefault(normal_demo(heading), index) != index:
            raise table.error(f"two columns give the audience in {normal_demo(heading)}")
    spelling: dict[str, str] = {}
    rates: dict[tuple[str, dt.date | None], Rate] = {}
    unreadable: list[str] = []
    for row in table:
        name = row.need(row.text, "show")
        key = spelling.setdefault(name_key(name), name), week_of(row)
        if key in rates:
            raise row.error("show", "has a rate for this week already")
        price = amount(row, "price", 1e8)
        if not price:
            raise row.error("price", "must be a price above zero")
        found = {demo: amount(row, column) for demo, column in demos.items()}
        audience = {demo: value for demo, value in found.items() if value is not None}
        rates[key] = Rate(price, audience, air_time(row, unreadable), row)
    return RateCard(table, spelling, rates, unreadable)
