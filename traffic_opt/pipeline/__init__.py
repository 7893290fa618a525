"""The daily run: read, pre-check, optimize, verify, write."""

from traffic_opt.optimizer.revision import revise
from traffic_opt.optimizer.run import optimize, verify
from traffic_opt.pipeline.steps import check, load, prepare, read, render, valued, with_orders

__all__ = [
    "check",
    "load",
    "optimize",
    "prepare",
    "read",
    "render",
    "revise",
    "valued",
    "verify",
    "with_orders",
]
