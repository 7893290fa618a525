"""Reasons, in words for staff, for what a proposal moves and what it leaves."""
