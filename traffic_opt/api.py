"""The public API. Adapters and plugins import from here and from `traffic_opt.tables`, and nowhere else."""

from traffic_opt.as_run import Airing, AsRun
from traffic_opt.clock import (
    DAY,
    HOUR,
    MINUTE,
    SECOND,
    BroadcastDay,
    ClockSetting,
    Ticks,
    format_clock,
    format_length,
    parse_clock,
)
from traffic_opt.constraints import Apart, AtMost, Constraint, Crowding, Linked, OnlyIn, Placed, Spread, Worth
from traffic_opt.errors import InputError, TrafficOptError, did_you_mean
from traffic_opt.files import decode_text, read_file, unicode_encoding
from traffic_opt.hooks import Source, hookimpl
from traffic_opt.jit import compiled
from traffic_opt.model import (
    BIN,
    Break,
    Deal,
    Filler,
    Finding,
    FixedItem,
    Frozen,
    Item,
    Lineup,
    Link,
    Log,
    Policy,
    Separation,
    Spot,
    Window,
    name_key,
)
from traffic_opt.problem import Budget, Problem
from traffic_opt.ratings.observations import Ratings
from traffic_opt.site import Site

__all__ = [
    "BIN",
    "DAY",
    "HOUR",
    "MINUTE",
    "SECOND",
    "Airing",
    "Apart",
    "AsRun",
    "AtMost",
    "Break",
    "BroadcastDay",
    "Budget",
    "ClockSetting",
    "Constraint",
    "Crowding",
    "Deal",
    "Filler",
    "Finding",
    "FixedItem",
    "Frozen",
    "InputError",
    "Item",
    "Lineup",
    "Link",
    "Linked",
    "Log",
    "OnlyIn",
    "Placed",
    "Policy",
    "Problem",
    "Ratings",
    "Separation",
    "Site",
    "Source",
    "Spot",
    "Spread",
    "Ticks",
    "TrafficOptError",
    "Window",
    "Worth",
    "compiled",
    "decode_text",
    "did_you_mean",
    "format_clock",
    "format_length",
    "hookimpl",
    "name_key",
    "parse_clock",
    "read_file",
    "unicode_encoding",
]
