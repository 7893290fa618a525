"""The format's name, and the table [plugins.ccms]."""

from typing import Annotated

from pydantic import Field

from traffic_opt.api import Frozen

FORMAT = "ccms"


class Settings(Frozen):
    year: Annotated[int, Field(ge=1990, le=2999)] | None = None
    """The files have none. By default that of --date, or the one that puts the file nearest to today."""
    channel: str = ""
    """By default, the channel and headend numbers in the file's name."""
    filler: tuple[str, ...] = ()
    """Spot ids of unpaid items that may move. * and ? are wildcards."""
    fixed: tuple[str, ...] = ()
    """Spot ids of items that never move."""
