"""Plain Python that shares no code with the search, and has the last word on every result."""

from traffic_opt.checker.layout import Layout
from traffic_opt.checker.verdict import Verdict, judge, lineup_fault
from traffic_opt.checker.violations import Violation

__all__ = ["Layout", "Verdict", "Violation", "judge", "lineup_fault"]
