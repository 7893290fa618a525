"""Ratings learned from the history: each show's own strength, each slot's audience, and lead-in."""
