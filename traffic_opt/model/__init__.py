"""A commercial log and its contracts, in the trade's words. Every object is frozen."""

from traffic_opt.model.basics import (
    BIN,
    Amount,
    Demo,
    Frozen,
    Impressions,
    Lineup,
    LinkKind,
    NameField,
    name_key,
)
from traffic_opt.model.breaks import Break
from traffic_opt.model.copy import AiredCopy, Blackout, Copy, CopyInstruction, CopyOrder
from traffic_opt.model.deals import Deal
from traffic_opt.model.items import Filler, FixedItem, Item, Spot
from traffic_opt.model.log import Finding, Log, OrderTable
from traffic_opt.model.terms import Link, Policy, Separation, Window

__all__ = [
    "BIN",
    "AiredCopy",
    "Amount",
    "Blackout",
    "Break",
    "Copy",
    "CopyInstruction",
    "CopyOrder",
    "Deal",
    "Demo",
    "Filler",
    "Finding",
    "FixedItem",
    "Frozen",
    "Impressions",
    "Item",
    "Lineup",
    "Link",
    "LinkKind",
    "Log",
    "NameField",
    "OrderTable",
    "Policy",
    "Separation",
    "Spot",
    "Window",
    "name_key",
]
