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
    """The order messages are in this folder, relative to the settings file. By default they are beside the
    log."""
    impressions: Literal["total", "per-spot"] = "total"
    """A line's impressions are read this way, unless its cost and CPM show which is meant."""
    outlets: Mapping[str, str] = Field(default_factory=dict)
    """Give each channel's mediaOutletId under its name in the log, where the two differ."""
    outlet_type: str = "Local TV"
    """Log times and orders are written with this mediaOutletType."""
    buyer: str = ""
    """An order names this agency, unless `--buyer` or the plan's request names one."""
    seller: str = ""
    """An order names this sender, unless `--seller` or the plan's request names one."""
    commission: float | None = Field(None, ge=0, le=100)
    """An order gives the agency this commission, in percent."""
    business_type: str = "Advertising"
    """An order has this businessType. TIP requires one, and leaves its wording to the two parties."""

    def outlet_of(self, channel: str) -> str:
        named = (outlet for name, outlet in self.outlets.items() if name_key(name) == name_key(channel))
        return next(named, channel)
