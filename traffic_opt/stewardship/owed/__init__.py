"""Gets each spot of the site's order lines into the bin of one log."""
