"""The `[plugins.silent_orders]` table."""

from pydantic import Field

from traffic_opt.api import Frozen


class Settings(Frozen):
    keep_daypart: bool = True
    """A spot whose order gives no times and no program stays in its daypart."""
    keep_program: bool = True
    """A fixed-rate spot whose order gives no times and no program also stays in its program."""
    min_audience_share: float = Field(0.9, ge=0, le=1)
    """A fixed-rate spot with a window keeps at least this share of its audience. With 0 it may take any break
    in the window."""
    keep_booked_shows: bool = True
    """A booked plan's spot stays in the shows that were sold, unless its order names programs."""
    keep_sponsorships: bool = True
    """A billboard and its sponsor's spots in the same break stay as they are."""
    keep_locked_position: bool = True
    """A locked spot keeps its position and its time. If false, it keeps only its break."""
