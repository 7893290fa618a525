"""Shapes a result into small trades, and tells which of them still hold without the others."""
