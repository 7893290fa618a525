"""A site's `traffic-opt.toml`."""
