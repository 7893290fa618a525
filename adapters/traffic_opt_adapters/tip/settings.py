"""The format's name, and the table [plugins.tip]."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from pydantic import Field

from traffic_opt.api import Frozen, name_key

FORMAT = "tip"
RULE = "TIP orders"


class Settings(Frozen):
    folder: Path | None = None
    """Where the order messages are, counted from the settings file. By default, beside the log."""
    impressions: Literal["total", "per-spot"] = "total"
    """What a line's impressions count, where its cost and CPM do not show it."""
    outlets: Mapping[str, str] = Field(default_factory=dict)
    """Each channel's mediaOutletId, by its name in the log, where the two differ."""
    outlet_type: str = "Local TV"
    """The mediaOutletType of log times and of orders."""
    buyer: str = ""
    """The agency in an order that is written, where neither `--buyer` nor the plan's request names one."""
    seller: str = ""
    """Who sends such an order, where neither `--seller` nor the plan's request says."""
    commission: float | None = Field(None, ge=0, le=100)
    """The agency's commission in such an order, in percent."""
    business_type: str = "Advertising"
    """Its businessType, which TIP requires and leaves to the two parties to word."""

    def outlet_of(self, channel: str) -> str:
        named = (outlet for name, outlet in self.outlets.items() if name_key(name) == name_key(channel))
        return next(named, channel)
