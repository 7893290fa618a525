"""Prunes old logs, airings and uploads. The audit trail and the deals' totals are never pruned."""
