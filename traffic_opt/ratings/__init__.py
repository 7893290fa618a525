"""Measured audiences: what was read from ratings files, and a site's history of them."""
