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
    """The mediaOutletType of log times."""

    def outlet_of(self, channel: str) -> str:
        named = (outlet for name, outlet in self.outlets.items() if name_key(name) == name_key(channel))
        return next(named, channel)
