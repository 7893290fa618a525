"""Figures that take seconds at a large site, and so are worked out before a page asks for them."""
