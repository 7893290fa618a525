"""A replay's figures, and the sentences that the page and the screen share."""

import datetime as dt
from dataclasses import asdict, dataclass
from typing import Any

from traffic_opt.base.text import count, dollars
from traffic_opt.replay.judging import DayRow, DealRow


@dataclass(frozen=True)
class Outcome:
    """Dollars are of make-goods, unless said otherwise."""

    channels: tuple[str, ...]
    first_date: dt.date
    last_date: dt.date
    ratings_lag: int
    invented: bool
    placed_revenue: float
    """The rates of the spots that left the bin, less those that went to it."""
    audience_value: float
    """The price of the audience gained by spots that count toward no guarantee."""
    deals: tuple[DealRow, ...]
    """The largest saving comes first."""
    days: tuple[DayRow, ...]
    notes: tuple[str, ...]
    """What the figures had to assume or leave out."""
    warnings: tuple[str, ...]
    """What the readers and the runs found in the inputs."""

    @property
    def owed_without(self) -> float:
        return round(sum(row.owed_without for row in self.deals), 2)

    @property
    def owed_with(self) -> float:
        return round(sum(row.owed_with for row in self.deals), 2)

    @property
    def saved(self) -> float:
        return round(self.owed_without - self.owed_with, 2)

    @property
    def claimed(self) -> float:
        return round(sum(day.claimed for day in self.days), 2)

    @property
    def moves_a_day(self) -> float:
        """On one channel."""
        return round(sum(day.moves for day in self.days) / len(self.days), 1)

    @property
    def share_moved(self) -> float:
        return sum(day.moves for day in self.days) / max(sum(day.spots for day in self.days), 1)

    @property
    def title(self) -> str:
        return f"Replay of {', '.join(self.channels)}, {self.first_date} to {self.last_date}"

    @property
    def headline(self) -> str:
        invented = ", on invented data" if self.invented else ""
        if not self.saved:
            return f"Make-goods would have been the same{invented}"
        share = f" ({abs(self.saved) / self.owed_without:.0%})" if self.owed_without else ""
        way = "lower" if self.saved > 0 else "higher"
        return f"Make-goods would have been {dollars(abs(self.saved))} {way}{share}{invented}"

    @property
    def deals_line(self) -> str:
        less, more = sum(row.saved > 0 for row in self.deals), sum(row.saved < 0 for row in self.deals)
        lost = f", by {dollars(-sum(min(row.saved, 0) for row in self.deals))} in all" if more else ""
        deals = count(len(self.deals), "deal")
        return f"Of {deals}, {less:,} would be owed less, and {more:,} would be owed more{lost}."

    @property
    def other_money_lines(self) -> list[str]:
        parts = (
            ("Revenue from spots placed from the bin", self.placed_revenue),
            ("Audience for spots that count toward no guarantee, at its price", self.audience_value),
        )
        return [
            f"{name}: {dollars(amount, signed=True)}, not counted above." for name, amount in parts if amount
        ]

    def as_dict(self) -> dict[str, Any]:
        totals = ("owed_without", "owed_with", "saved", "claimed", "moves_a_day")
        fields = asdict(
            self, dict_factory=lambda pairs: {k: str(v) if isinstance(v, dt.date) else v for k, v in pairs}
        )
        return {name: getattr(self, name) for name in totals} | fields
