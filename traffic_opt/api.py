"""The public API. Adapters and plugins import from here and from `traffic_opt.tables`, and nowhere else."""

from traffic_opt.base.clock import (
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
from traffic_opt.base.errors import InputError, SeveralLogsError, TrafficOptError, did_you_mean
from traffic_opt.base.files import decode_text, read_file, unicode_encoding
from traffic_opt.base.linear_program import LinearProgram, LinearSolution
from traffic_opt.model import (
    BIN,
    AiredCopy,
    Blackout,
    Break,
    Copy,
    CopyInstruction,
    CopyOrder,
    Deal,
    Filler,
    Finding,
    FixedItem,
    Frozen,
    Item,
    Lineup,
    Link,
    Log,
    OrderTable,
    Policy,
    Separation,
    Spot,
    Window,
    name_key,
)
from traffic_opt.model.as_run import Airing, AsRun
from traffic_opt.model.constraints import (
    Apart,
    AtMost,
    AudienceCurve,
    Constraint,
    Crowding,
    Linked,
    OnlyIn,
    Placed,
    Spread,
    Worth,
)
from traffic_opt.model.copy_validity import CopyValidity
from traffic_opt.model.flight_rules import FairRotation, FlightRule, Quota
from traffic_opt.model.make_goods import MakeGoodProblem
from traffic_opt.model.notes import Note
from traffic_opt.model.order_export import OrderFiles, SalesOrder, SoldLine
from traffic_opt.model.planning import Holding, Limit, Offer, PlanningJob, PlanningResult, PlanningTable
from traffic_opt.model.problem import Budget, LineupInTrades, Problem
from traffic_opt.model.proposal import Proposal
from traffic_opt.model.ratings import Ratings
from traffic_opt.model.rotation import Rotated, Rotation
from traffic_opt.model.source import Source
from traffic_opt.model.table_reading import TableReading
from traffic_opt.model.weighting import Avail, Lot, Need, Week, Weight
from traffic_opt.plugins.clock_hours import by_clock_hour
from traffic_opt.plugins.hookspecs import API_VERSION, hookimpl
from traffic_opt.settings.site import Site

__all__ = [
    "API_VERSION",
    "BIN",
    "DAY",
    "HOUR",
    "MINUTE",
    "SECOND",
    "AiredCopy",
    "Airing",
    "Apart",
    "AsRun",
    "AtMost",
    "AudienceCurve",
    "Avail",
    "Blackout",
    "Break",
    "BroadcastDay",
    "Budget",
    "ClockSetting",
    "Constraint",
    "Copy",
    "CopyInstruction",
    "CopyOrder",
    "CopyValidity",
    "Crowding",
    "Deal",
    "FairRotation",
    "Filler",
    "Finding",
    "FixedItem",
    "FlightRule",
    "Frozen",
    "Holding",
    "InputError",
    "Item",
    "Limit",
    "LinearProgram",
    "LinearSolution",
    "Lineup",
    "LineupInTrades",
    "Link",
    "Linked",
    "Log",
    "Lot",
    "MakeGoodProblem",
    "Need",
    "Note",
    "Offer",
    "OnlyIn",
    "OrderFiles",
    "OrderTable",
    "Placed",
    "PlanningJob",
    "PlanningResult",
    "PlanningTable",
    "Policy",
    "Problem",
    "Proposal",
    "Quota",
    "Ratings",
    "Rotated",
    "Rotation",
    "SalesOrder",
    "Separation",
    "SeveralLogsError",
    "Site",
    "SoldLine",
    "Source",
    "Spot",
    "Spread",
    "TableReading",
    "Ticks",
    "TrafficOptError",
    "Week",
    "Weight",
    "Window",
    "Worth",
    "by_clock_hour",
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
