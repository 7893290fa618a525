"""What a day's earlier exports had and its latest lacks. It may only have been cut off."""

from collections.abc import Mapping

from pydantic import Field

from traffic_opt.model import Break, Filler, FixedItem, Frozen, Spot
from traffic_opt.model.trades import Decisions, Trade


class Missing(Frozen):
    """It is no part of the log. Its ids are distinct from the log's."""

    breaks: tuple[Break, ...] = ()
    """Without their items or audiences."""
    spots: tuple[Spot, ...] = ()
    fillers: tuple[Filler, ...] = ()
    fixed_items: tuple[FixedItem, ...] = ()
    homes: Mapping[str, str] = {}
    """Where its last export had each of the items."""
    targets: Mapping[str, str] = {}
    """Where the proposal had each of them, and each locked spot of the trades."""
    decisions: Decisions = Field(default_factory=Decisions)
    """Those about these breaks and items."""
    trades: tuple[Trade, ...] = ()
    """Those that need one of them, and that staff made, required or set aside."""
