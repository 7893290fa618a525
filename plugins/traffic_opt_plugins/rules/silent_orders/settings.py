"""The `[plugins.silent_orders]` table."""

from pydantic import Field

from traffic_opt.api import Frozen


class Settings(Frozen):
    keep_daypart: bool = True
    """A spot whose order gives no times and no program stays in its daypart."""
    keep_program: bool = True
    """Such a spot also stays in its program, if it was sold at a fixed rate."""
    min_audience_share: float = Field(0.9, ge=0, le=1)
    """The share of its audience that a fixed-rate spot with a window keeps. 0 lets it take any break."""
    keep_booked_shows: bool = True
    """A booked plan's spot stays in the shows that were sold, unless its order names programs."""
    keep_sponsorships: bool = True
    """A billboard and its sponsor's spots in the same break stay as they are."""
    keep_locked_position: bool = True
    """A locked spot keeps its position and its time. If false, it keeps only its break."""
