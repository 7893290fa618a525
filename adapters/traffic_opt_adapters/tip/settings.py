"""The format's name, and the table [plugins.tip]."""

from pathlib import Path
from typing import Literal

from traffic_opt.api import Frozen

FORMAT = "tip"


class Settings(Frozen):
    folder: Path | None = None
    """Where the order messages are, counted from the settings file. By default, beside the log."""
    impressions: Literal["total", "per-spot"] = "total"
    """What a line's impressions count, where its cost and CPM do not show it."""
    outlet_type: str = "Local TV"
    """The mediaOutletType of log times."""
