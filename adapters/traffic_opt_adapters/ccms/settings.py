"""The format's name, and the table [plugins.ccms]."""

from typing import Annotated

from pydantic import Field

from traffic_opt.api import Frozen

FORMAT = "ccms"


class Settings(Frozen):
    year: Annotated[int, Field(ge=1990, le=2999)] | None = None
    """The files name no year, so give it here. The default is the year of --date, or the one that puts the
    file nearest to today."""
    channel: str = ""
    """Name the channel. The default is the channel and headend numbers in the file's name."""
    filler: tuple[str, ...] = ()
    """These spot ids mark unpaid items that may move. * and ? are wildcards."""
    fixed: tuple[str, ...] = ()
    """These spot ids mark items that never move."""
