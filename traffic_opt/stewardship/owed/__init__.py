"""Gets each spot of the site's order lines into one log, and follows it until it has aired."""
