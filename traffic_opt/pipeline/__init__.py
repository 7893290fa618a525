"""The daily run: read, pre-check, optimize, verify, write."""

from traffic_opt.optimizer.proposing import optimize, verify
from traffic_opt.pipeline.daily_run import load, prepare
from traffic_opt.pipeline.steps import check, read, render, with_orders

__all__ = ["check", "load", "optimize", "prepare", "read", "render", "verify", "with_orders"]
