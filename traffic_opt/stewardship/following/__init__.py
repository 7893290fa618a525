"""Follows the order lines' spots through each day's exports, results and as-run files."""
